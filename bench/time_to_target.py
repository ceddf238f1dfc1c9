"""Seconds to the best-known size on one thread, against LEMON's GrossoLocatelliPullanMc.

Needs liblemon-dev. Neither side is charged for reading the graph, and a miss counts as the limit.
"""

import subprocess
import tempfile
from pathlib import Path
from statistics import median

import harness

GRAPHS = [
    "brock400_2",
    "C1000.9",
    "DSJC1000.5",
    "frb45-21-1",
    "keller6",
    "MANN_a45",
    "p_hat1500-1",
    "san1000",
]


def build_lemon(folder: Path, program: Path) -> Path:
    library = program.resolve().parent
    harness.run(
        *["c++", "-O3", "-march=native", "-DNDEBUG", harness.ROOT / "bench/peers/lemon.cpp"],
        *[f"-I{harness.ROOT}/include", f"-L{library}", f"-Wl,-rpath,{library}"],
        *["-lmotzkin", "-llemon", "-o", folder / "lemon"],
    )
    return folder / "lemon"


def time_lemon(lemon: Path, graph: harness.Instance, seed: int, limit: float) -> float:
    orientation = "complement" if graph.flags else "clique"
    command = [str(word) for word in (lemon, graph.path, int(graph.best), seed, orientation)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        if process.stdout is None or process.stdout.readline() != "ready\n":
            raise SystemExit(f"the LEMON adapter could not load {graph.path}")
        try:
            process.wait(limit)
        except subprocess.TimeoutExpired:
            process.kill()
            return limit
        return min(limit, float(process.stdout.read().split()[1]))


def time_motzkin(program: Path, graph: harness.Instance, seed: int, limit: float) -> float:
    settings = ["--target", graph.best, "--seed", seed, "--time-limit", limit, "--threads", 1]
    result = harness.solve(program, "clique", graph.path, *graph.flags, *settings, "--device=cpu")
    return float(result["seconds"]) if result["value"] >= graph.best else limit


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--time-limit", type=float, default=8)
    given = parser.parse_args()
    seeds, limit = range(1, given.seeds + 1), given.time_limit

    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        lemon = build_lemon(Path(folder), given.program)
        harness.header("Graph", "Motzkin", "Misses", "LEMON", "Misses", "Ratio")
        for graph in harness.instances(given.data, ["dimacs", "bhoslib"], GRAPHS):
            ours = [time_motzkin(given.program, graph, seed, limit) for seed in seeds]
            theirs = [time_lemon(lemon, graph, seed, limit) for seed in seeds]
            ratios.append(median(theirs) / median(ours))
            shown = [
                f">{limit:g}" if median(each) == limit else median(each) for each in (ours, theirs)
            ]
            cells = [shown[0], ours.count(limit), shown[1], theirs.count(limit)]
            harness.row(graph.name, *cells, f"{ratios[-1]:.1f}")
    print(f"\nGeometric mean of the ratios of medians: {harness.geometric_mean(ratios):.0f}")


if __name__ == "__main__":
    main()
