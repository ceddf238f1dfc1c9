"""Proofs on real sparse networks, and the growth of time and memory with the number of edges."""

import tempfile
from pathlib import Path

import numpy as np

import harness


def power_law(path: Path, n: int, edges: int) -> Path:
    """A Chung-Lu graph whose degrees have the exponent 2.5, as an edge list."""
    ends = (np.random.default_rng(1).random((edges, 2)) ** 3 * n).astype(int)
    path.write_text("".join(f"{u} {v}\n" for u, v in ends.tolist()))
    return path


def main() -> None:
    given = harness.parser(__doc__).parse_args()
    harness.header("Graph", "Vertices", "Edges", "Clique", "Status", "Seconds with reading", "MB")

    def measure(name: str, path: Path) -> None:
        result = harness.solve(given.program, "clique", path)
        memory = harness.peak_megabytes(given.program, "clique", path)
        harness.row(
            name, *(result[key] for key in ["n", "edges", "value", "status", "wall"]), memory
        )

    for graph in harness.instances(given.data, ["sparse"]):
        measure(graph.name, graph.path)
    with tempfile.TemporaryDirectory() as folder:
        for n in [100_000, 1_000_000]:
            measure("power law", power_law(Path(folder) / "edges", n, 5 * n))


if __name__ == "__main__":
    main()
