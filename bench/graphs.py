"""Graphs as applications bring them. A function that takes a path writes one there as DIMACS, and
returns the arguments of `motzkin clique` that solve it."""

from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
import scipy.spatial

Arguments = list[object]


class Graph:
    def __init__(self, n: int, first: Any, second: Any, weights: Any = ()) -> None:
        """Loops and repeated edges are left out."""
        kept = first != second
        ends = first[kept], second[kept]
        arcs = scipy.sparse.csr_array((np.ones(kept.sum(), bool), ends), shape=(n, n))
        self.n, self.weights = n, weights
        self.arcs = (arcs + arcs.T).tocsr()
        self.arcs.sort_indices()

    def lists(self) -> Any:
        """Numbered from 1."""
        return np.split(self.arcs.indices + 1, self.arcs.indptr[1:-1])

    def write_dimacs(self, path: Path) -> None:
        with path.open("w") as file:
            file.write(f"p edge {self.n} {self.arcs.nnz // 2}\n")
            file.writelines(f"n {v} {weight}\n" for v, weight in enumerate(self.weights, 1))
            for u, others in enumerate(self.lists(), 1):
                file.writelines(f"e {u} {v}\n" for v in others[others > u].tolist())

    def write_metis(self, path: Path) -> None:
        with path.open("w") as file:
            file.write(f"{self.n} {self.arcs.nnz // 2}{' 10' if len(self.weights) else ''}\n")
            for v, others in enumerate(self.lists()):
                file.write(" ".join(map(str, [*self.weights[v : v + 1], *others.tolist()])) + "\n")

    def write_degrees_and_lists(self, folder: Path) -> None:
        """The binary form that MC-BRB reads."""
        header = [4, self.n, self.arcs.nnz]
        np.r_[header, np.diff(self.arcs.indptr)].astype(np.int32).tofile(folder / "b_degree.bin")
        self.arcs.indices.astype(np.int32).tofile(folder / "b_adj.bin")


def regular_graph(n: int, degree: int, seed: int) -> Graph:
    """The pairing model: each vertex has `degree` ends, which are matched at random."""
    ends = np.random.default_rng(seed).permutation(n * degree // 2 * 2) // degree
    return Graph(n, *ends.reshape(2, -1))


def mesh_graph(n: int, seed: int) -> Graph:
    """The Delaunay triangulation of random points, which are numbered in no order."""
    corners = scipy.spatial.Delaunay(np.random.default_rng(seed).uniform(size=(n, 2))).simplices
    return Graph(n, corners.ravel(), np.roll(corners, 1, axis=1).ravel())


def cloud_graph(matches: int, true_share: float, seed: int) -> Graph:
    """Matches between two scans of a unit cube, joined if they agree on their distance."""
    random = np.random.default_rng(seed)
    before, after = random.uniform(size=(2, matches, 3))
    true = random.uniform(size=matches) < true_share
    after[true] = before[true] + 0.01 * random.normal(size=(true.sum(), 3))
    stretch = scipy.spatial.distance.cdist(before, before)
    stretch -= scipy.spatial.distance.cdist(after, after)
    return Graph(matches, *np.nonzero(np.triu(abs(stretch) < 0.05)))


def regular(path: Path, n: int, degree: int, seed: int) -> Arguments:
    regular_graph(n, degree, seed).write_dimacs(path)
    return [path, "--complement"]


def mesh(path: Path, n: int, seed: int) -> Arguments:
    mesh_graph(n, seed).write_dimacs(path)
    return [path, "--complement"]


def cloud(path: Path, matches: int, true_share: float, seed: int) -> Arguments:
    cloud_graph(matches, true_share, seed).write_dimacs(path)
    return [path]


def random_clique(path: Path, n: int, density: float, seed: int) -> Arguments:
    """G(n, p), by the geometric gaps between the entries of its matrix."""
    expected = density * n * n
    gaps = np.random.default_rng(seed).geometric(density, int(expected + 8 * expected**0.5) + 64)
    first, second = np.divmod(np.cumsum(gaps) - 1, n)
    Graph(n, first[first < second], second[first < second]).write_dimacs(path)
    return [path]


def random_independent_set(path: Path, n: int, density: float, seed: int) -> Arguments:
    return [*random_clique(path, n, density, seed), "--complement"]
