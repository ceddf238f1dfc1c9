"""Proofs on Nowak's distribution and on a covariance matrix. With --largest, finds the largest n
that is proved within a minute at each density."""

import tempfile
from pathlib import Path
from statistics import median

import numpy as np

import harness

SIZES = [(500, 0.5), (1000, 0.25), (2000, 0.25), (500, 0.9)]
MINUTE = 60

# Where to begin, and about how the time grows with n.
LADDERS = {0.25: (8000, 3.3), 0.5: (3000, 4.0), 0.75: (1400, 4.7), 0.9: (800, 5.2)}


def prove(program: Path, path: Path, *settings: object) -> harness.Result:
    return harness.solve(program, "stqp", path, "--time-limit", MINUTE, *settings)


def report(title: str, program: Path, paths: list[Path]) -> None:
    results = [prove(program, path) for path in paths]
    memory = harness.peak_megabytes(program, "stqp", paths[0], "--quiet")
    harness.row(
        title,
        sum(result["status"] == "optimal" for result in results),
        float(median(result["wall"] for result in results)),
        max(result["wall"] for result in results),
        round(median(result["nodes"] for result in results)),
        f"{memory:.0f} ({8 * results[0]['n'] ** 2 / 2**20:.0f})",
    )


def covariance(path: Path, seed: int) -> Path:
    """Returns of 500 assets on 1000 days, with five common factors."""
    random = np.random.default_rng(seed)
    returns = random.normal(size=(1000, 5)) @ random.normal(size=(5, 500)) * 0.3
    np.save(path, np.cov(returns + random.normal(size=(1000, 500)), rowvar=False))
    return path


def climb(program: Path, path: Path, density: float) -> None:
    n, power = LADDERS[density]
    best = (0, 0.0)
    for _ in range(3):
        result = prove(
            program, harness.generate(program, path, "nowak", n, density), "--method=faces"
        )
        if result["status"] != "optimal":
            n = (n + best[0]) // 100 * 50 if best[0] else n * 4 // 5
            continue
        best = max(best, (n, result["seconds"]))
        n = int(n * (0.85 * MINUTE / result["seconds"]) ** (1 / power)) // 50 * 50
        if n <= 1.04 * best[0]:
            break
    harness.row(density, *best)


def main() -> None:
    parser = harness.parser(__doc__, data=False)
    parser.add_argument("--largest", action="store_true")
    given = parser.parse_args()
    program, seeds = given.program, range(1, 4)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if given.largest:
            harness.header("Density", "Largest n proved", "Seconds")
            for density in LADDERS:
                climb(program, folder / "q.txt", density)
            return
        harness.header("Instance", "Proved of 3", "Median s", "Slowest s", "Nodes", "Peak MB (Q)")
        for n, density in SIZES:
            recipe = ["nowak", n, density, "--seed"]
            paths = [harness.generate(program, folder / str(seed), *recipe, seed) for seed in seeds]
            report(f"Nowak ({n}, {density})", program, paths)
        report("Covariance, 500", program, [covariance(folder / f"{s}.npy", s) for s in seeds])


if __name__ == "__main__":
    main()
