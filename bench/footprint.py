"""The gain from a second thread, the memory of a large graph, and the cost of a small run."""

import tempfile
from pathlib import Path
from statistics import median

import harness


def speedup(program: Path, graph: Path, seed: int) -> float:
    settings = ["--starts", 400, "--seed", seed, "--threads"]
    one, two = (harness.solve(program, "clique", graph, *settings, count) for count in (1, 2))
    return float(one["seconds"] / two["seconds"])


def main() -> None:
    given = harness.parser(__doc__).parse_args()
    program = given.program
    medium, large = harness.instances(given.data, ["dimacs"], ["C1000.9", "C4000.5"])
    harness.header("Measure", "Figure")
    gain = median(speedup(program, medium.path, seed) for seed in range(1, 8))
    harness.row(f"Two threads against one: {medium.name}, 400 starts, median of 7 seeds", gain)
    memory = harness.peak_megabytes(program, "clique", large.path, "--time-limit", 3, "--quiet")
    harness.row(f"Peak memory on {large.name}, MB", memory)
    with tempfile.TemporaryDirectory() as folder:
        small = harness.generate(program, Path(folder) / "small.clq", "gnp", 100, 0.9)
        target = harness.solve(program, "clique", small, "--starts", 100)["value"]
        walls = [
            harness.solve(program, "clique", small, "--target", target, "--seed", seed)["wall"]
            for seed in range(1, 52)
        ]
    harness.row("Whole process on G(100, 0.9) with --target, median ms", 1000 * median(walls))


if __name__ == "__main__":
    main()
