"""Many small graphs against a loop over igraph, and two MPI ranks against one."""

import shlex
import tempfile
import time
from pathlib import Path
from statistics import median

import igraph
import numpy as np

import harness

ORDER, CHARACTERS = 50, 205  # of a graph6 line, after the order


def timed(*command: object) -> float:
    began = time.perf_counter()
    harness.run(*command)
    return time.perf_counter() - began


def igraph_seconds(sixes: np.ndarray) -> float:
    """For building each graph from its edges and finding its clique number; decoding is free."""
    pairs = np.array([(u, v) for v in range(ORDER) for u in range(v)])
    seconds = 0.0
    for line in sixes:
        bits = np.unpackbits(line[:, None], axis=1)[:, 2:].ravel()[: len(pairs)]
        edges = pairs[bits == 1].tolist()
        began = time.perf_counter()
        igraph.Graph(ORDER, edges).clique_number()
        seconds += time.perf_counter() - began
    return seconds


def small_graphs(program: Path, folder: Path, count: int) -> None:
    sixes = np.random.default_rng(1).integers(0, 64, (count, CHARACTERS), dtype=np.uint8)
    sixes[:, -1] &= 32
    theirs = igraph_seconds(sixes)
    harness.header("Graphs", "Threads", "Seconds", "MB", "igraph's seconds", "Ratio")
    for size, threads in [(count // 10, 2), (count, 1), (count, 2)]:
        lines = (bytes([ORDER + 63]) + (line + 63).tobytes() + b"\n" for line in sixes[:size])
        (folder / "many.g6").write_bytes(b"".join(lines))
        batch = [program, "batch", folder / "many.g6", "--out", folder / "out", "--force"]
        batch += ["--quiet", f"--threads={threads}"]
        ours, peer = median(timed(*batch) for _ in range(3)), theirs * size / count
        harness.row(size, threads, ours, harness.peak_megabytes(*batch), peer, peer / ours)


def ranks(program: Path, folder: Path, launcher: list[str]) -> None:
    (folder / "graphs").mkdir()
    for seed in range(300):
        harness.generate(program, folder / f"graphs/{seed}", "gnp", 400, 0.9, "--seed", seed)
    batch = [program, "batch", folder / "graphs", "--starts=64", "--threads=1", "--quiet"]
    harness.header("One process", "Two ranks", "Ratio")
    for _ in range(3):
        one, two = timed(*batch), timed(*launcher, "-n", 2, *batch)
        harness.row(one, two, one / two)


def main() -> None:
    parser = harness.parser(__doc__, data=False)
    parser.add_argument("--graphs", type=int, default=100_000)
    parser.add_argument("--launcher", type=shlex.split, default=["mpirun"])
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        small_graphs(given.program, Path(folder), given.graphs)
        print()
        ranks(given.program, Path(folder), given.launcher)


if __name__ == "__main__":
    main()
