"""The cost of reading at two sizes, and a 50 MB DIMACS file against cliquer's reader.

Needs libcliquer-dev. Motzkin's time is that of the whole process, less its search.
"""

import tempfile
from pathlib import Path
from statistics import median

import harness

FORMATS = ["dimacs", "metis", "edges", "csv", "pajek", "mtx", "matrix", "graph6", "sparse6"]


def reading_seconds(program: Path, path: Path) -> float:
    results = (harness.solve(program, "clique", path, "--time-limit=0") for _ in range(3))
    return float(median(result["wall"] - result["seconds"] for result in results))


def main() -> None:
    program = harness.parser(__doc__, data=False).parse_args().program
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        harness.header("Format", "Edges", "File MB", "Seconds", "Peak MB")
        for n in [1310, 4150]:
            graph = harness.generate(program, folder / "graph", "gnp", n, 0.5)
            for form in FORMATS:
                path = folder / form
                harness.run(program, "convert", graph, path, "--to", form, "--force", "--quiet")
                memory = harness.peak_megabytes(program, "clique", path, "--time-limit=0")
                size = path.stat().st_size / 1e6
                harness.row(form, n * (n - 1) // 4, size, reading_seconds(program, path), memory)
        peer = folder / "cliquer"
        harness.run("cc", "-O2", harness.ROOT / "bench/peers/cliquer.c", "-lcliquer", "-o", peer)
        theirs = median(float(harness.run(peer, folder / "dimacs")) for _ in range(3))
        ours = reading_seconds(program, folder / "dimacs")
        print(f"\ncliquer {theirs:.3g} s, Motzkin {ours:.3g} s: {theirs / ours:.3g} times")


if __name__ == "__main__":
    main()
