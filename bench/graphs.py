"""Graphs as applications bring them. Each function writes one as DIMACS, and returns the arguments
of `motzkin clique` that solve it."""

from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
import scipy.spatial

Arguments = list[object]


def write(path: Path, n: int, first: Any, second: Any, weights: Any = ()) -> None:
    """Loops and repeated edges are left out."""
    keys = np.minimum(first, second).astype(np.int64) * n + np.maximum(first, second)
    keys = np.unique(keys[first != second])
    pairs = zip((keys // n + 1).tolist(), (keys % n + 1).tolist(), strict=True)
    with path.open("w") as file:
        file.write(f"p edge {n} {len(keys)}\n")
        file.writelines(f"n {v + 1} {int(weight)}\n" for v, weight in enumerate(weights))
        file.writelines(f"e {u} {v}\n" for u, v in pairs)


def write_packing(path: Path, bundles: list[Any], weights: Any) -> Arguments:
    """Bundles conflict if they have an item in common."""
    starts = np.cumsum([0, *map(len, bundles)])
    holds = scipy.sparse.csr_array((np.ones(starts[-1]), np.concatenate(bundles), starts))
    first, second = (holds @ holds.T).nonzero()
    write(path, len(bundles), first, second, weights)
    return [path, "--complement", "--weighted"]


def auction(path: Path, bids: int, goods: int, seed: int) -> Arguments:
    """Each bid is for two to seven goods, at 80% to 160% of their list prices."""
    random = np.random.default_rng(seed)
    prices = random.integers(100, 1500, goods)
    bundles = [random.permutation(goods)[:size] for size in random.integers(2, 8, bids)]
    markups = random.uniform(0.8, 1.6, bids)
    return write_packing(path, bundles, markups * [prices[each].sum() for each in bundles])


def routing(path: Path, routes: int, stops: int, seed: int) -> Arguments:
    """Each route serves four to ten of the 24 stops around a depot, for about 1000 a stop."""
    random = np.random.default_rng(seed)
    tree = scipy.spatial.KDTree(random.uniform(size=(stops, 2)))
    _, around = tree.query(random.uniform(size=(routes, 2)), k=24)
    lengths = random.integers(4, 11, routes)
    bundles = [random.permutation(near)[:k] for near, k in zip(around, lengths, strict=True)]
    return write_packing(path, bundles, lengths * random.uniform(900, 1100, routes))


def regular(path: Path, n: int, degree: int, seed: int) -> Arguments:
    """The pairing model: each vertex has `degree` ends, which are matched at random."""
    ends = np.random.default_rng(seed).permutation(n * degree // 2 * 2) // degree
    write(path, n, *ends.reshape(2, -1))
    return [path, "--complement"]


def random_clique(path: Path, n: int, density: float, seed: int) -> Arguments:
    """G(n, p), by the geometric gaps between the entries of its matrix."""
    expected = density * n * n
    gaps = np.random.default_rng(seed).geometric(density, int(expected + 8 * expected**0.5) + 64)
    first, second = np.divmod(np.cumsum(gaps) - 1, n)
    write(path, n, first[first < second], second[first < second])
    return [path]


def random_independent_set(path: Path, n: int, density: float, seed: int) -> Arguments:
    return [*random_clique(path, n, density, seed), "--complement"]


def cloud(path: Path, matches: int, true_share: float, seed: int) -> Arguments:
    """Matches between two scans of a unit cube, joined if they agree on their distance."""
    random = np.random.default_rng(seed)
    before, after = random.uniform(size=(2, matches, 3))
    true = random.uniform(size=matches) < true_share
    after[true] = before[true] + 0.01 * random.normal(size=(true.sum(), 3))
    stretch = scipy.spatial.distance.cdist(before, before)
    stretch -= scipy.spatial.distance.cdist(after, after)
    write(path, matches, *np.nonzero(np.triu(abs(stretch) < 0.05)))
    return [path]
