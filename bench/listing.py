"""Lists of maximal cliques on one thread, against igraph's `maximal_cliques`; and the memory of a
long list. Both are timed from a graph in memory to a file. This needs the Python package, for the
column in which both end in Python's lists."""

import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import igraph
import motzkin

import harness

DENSE = [(100, 0.7), (200, 0.5), (500, 0.3), (2000, 0.1)]
MOST = 10**7  # a longer list is left out


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def compare(program: Path, name: str, path: Path) -> None:
    rows = [
        line.split()
        for line in harness.run(program, "convert", path, "--to=dimacs", "--quiet").splitlines()
    ]
    order = next(int(row[2]) for row in rows if row[0] == "p")
    graph = igraph.Graph(
        order, [(int(row[1]) - 1, int(row[2]) - 1) for row in rows if row[0] == "e"]
    )
    count = int(harness.run(program, "enumerate", path, "--count", "--quiet", "--limit", MOST))
    if count == MOST:
        return
    if len(graph.maximal_cliques()) != count:
        raise SystemExit(f"the counts differ on {name}")

    def by_program() -> float:
        """The time that it reports, which leaves out the reading."""
        verdict = harness.run_shell(
            f"{program} enumerate {path} --threads 1 2>&1 >{os.devnull}", 600
        )[1]
        return float(verdict.rpartition(" in ")[2].split()[0])

    ours = median(by_program() for _ in range(3))
    theirs = median(seconds(lambda: graph.maximal_cliques(file=os.devnull)) for _ in range(3))
    our_lists = median(
        seconds(lambda: list(motzkin.maximal_cliques(graph, threads=1))) for _ in range(3)
    )
    their_lists = median(seconds(graph.maximal_cliques) for _ in range(3))
    harness.row(name, count, ours, theirs, theirs / ours, their_lists / our_lists)


def main() -> None:
    given = harness.parser(__doc__).parse_args()
    harness.header("Graph", "Cliques", "Motzkin s", "igraph s", "Ratio", "Ratio in Python")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.clq"
        for n, density in DENSE:
            compare(
                given.program,
                f"G({n}, {density})",
                harness.generate(given.program, path, "gnp", n, density),
            )
        for network in harness.instances(given.data, ["sparse"]):
            compare(given.program, network.name, network.path)
        harness.generate(given.program, path, "gnp", 300, 0.7)
        memory = harness.peak_megabytes(given.program, "enumerate", path, "--limit", MOST)
        print(f"\nTen million cliques of G(300, 0.7) stream in {memory:.1f} MB")


if __name__ == "__main__":
    main()
