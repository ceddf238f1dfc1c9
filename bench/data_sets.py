"""The totals of the data sets of graph learning, the memory for sets many times their size, and the
cost of reports on a million results.

DATA holds the sets, and COUNTS.tsv with a row for each: its name, its graphs, vertices and edges,
and the sum and the largest of its clique numbers.
"""

import csv
import json
import random
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import harness

Edges = list[tuple[int, int]]
ORDER = 40


def check_totals(program: Path, data: Path, folder: Path) -> None:
    harness.header("Set", "From", "Graphs", "Totals agree", "Lines that verify", "Peak MB")
    table = data / "COUNTS.tsv"
    for name, *totals in list(csv.reader(table.open(), delimiter="\t"))[1:]:
        packed = shutil.make_archive(str(folder / name), "zip", table.parent, name)
        for form, path in ("as it is", table.parent / name), ("a zip", packed):
            out = folder / "results"
            memory = harness.peak_megabytes(program, "batch", path, "--out", out, "--force")
            results = [json.loads(line) for line in out.read_text().splitlines()]
            sums = [sum(result[key] for result in results) for key in ("n", "edges", "value")]
            ours = [len(results), *sums, max(result["value"] for result in results)]
            held = json.loads(harness.run(program, "verify", out, "--json"))["hold"]
            harness.row(name, form, len(results), ours == list(map(int, totals)), held, memory)


def write_tu(folder: Path, graphs: list[Edges]) -> None:
    firsts = range(1, ORDER * len(graphs), ORDER)
    arcs = ((at + u, at + v) for at, edges in zip(firsts, graphs, strict=True) for u, v in edges)
    (folder / "S_A.txt").write_text("".join(f"{u}, {v}\n{v}, {u}\n" for u, v in arcs))
    numbers = (f"{k + 1}\n" * ORDER for k in range(len(graphs)))
    (folder / "S_graph_indicator.txt").write_text("".join(numbers))


def write_ogb(folder: Path, graphs: list[Edges]) -> None:
    (folder / "edge.csv").write_text("".join(f"{u},{v}\n" for edges in graphs for u, v in edges))
    (folder / "num-node-list.csv").write_text(f"{ORDER}\n" * len(graphs))
    (folder / "num-edge-list.csv").write_text("".join(f"{len(edges)}\n" for edges in graphs))


def write_one_file(folder: Path, graphs: list[Edges]) -> None:
    with (folder / "set.txt").open("w") as file:
        print(len(graphs), file=file)
        for edges in graphs:
            print(ORDER, 0, file=file)
            for vertex in range(ORDER):
                neighbours = [v for u, v in edges if u == vertex]
                print(0, len(neighbours), *neighbours, file=file)


def measure_memory(program: Path, folder: Path) -> None:
    pairs = [(u, v) for v in range(ORDER) for u in range(v)]
    writers: dict[str, Callable[[Path, list[Edges]], None]] = {
        "TUDataset": write_tu,
        "OGB": write_ogb,
        "One file": write_one_file,
    }
    harness.header("Form", "Graphs", "Peak MB", "From a zip")
    for count in [1500, 15_000, 60_000]:
        graphs = [random.Random(seed).sample(pairs, 100) for seed in range(count)]
        for form, write in writers.items():
            path = Path(tempfile.mkdtemp(dir=folder))
            write(path, graphs)
            paths = [path, shutil.make_archive(str(path), "zip", path)]
            harness.row(form, count, *(harness.peak_megabytes(program, "batch", p) for p in paths))


def measure_reports(program: Path, folder: Path, results: Path) -> None:
    harness.header("Of a million results", "Seconds", "Peak MB", "Output MB")
    commands: dict[str, list[object]] = {
        "summary.txt": ["report", results, "--summary"],
        "table.csv": ["report", results],
        "page.html": ["report", results],
        "verdict.txt": ["verify", results],
    }
    for name, words in commands.items():
        began = time.perf_counter()
        memory = harness.peak_megabytes(program, *words, "--out", folder / name, "--force")
        harness.row(name, time.perf_counter() - began, memory, (folder / name).stat().st_size / 1e6)


def a_million_results(program: Path, folder: Path) -> Path:
    """Of G(16, 0.5), whose 120 pairs fill 20 characters of graph6."""
    rows = (random.Random(seed).choices(range(63, 127), k=20) for seed in range(10**6))
    (folder / "many.g6").write_bytes(b"".join(b"O%s\n" % bytes(row) for row in rows))
    harness.run(program, "batch", folder / "many.g6", "--out", folder / "many.jsonl", "--quiet")
    return folder / "many.jsonl"


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the reports")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        check_totals(given.program, given.data, folder)
        print()
        measure_memory(given.program, folder)
        print()
        measure_reports(
            given.program, given.keep or folder, a_million_results(given.program, folder)
        )


if __name__ == "__main__":
    main()
