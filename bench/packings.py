"""Packing problems: bundles of items, each with a worth. Bundles that share an item conflict."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
import scipy.spatial

import graphs


@dataclass(frozen=True)
class Packing:
    bundles: list[Any]
    worths: Any

    @property
    def holds(self) -> Any:
        """A row for each bundle, and a column for each item."""
        starts = np.cumsum([0, *map(len, self.bundles)])
        ones = np.ones(starts[-1], np.int16)
        return scipy.sparse.csr_array((ones, np.concatenate(self.bundles), starts))

    @property
    def conflicts(self) -> graphs.Graph:
        first, second = (self.holds @ self.holds.T).nonzero()
        return graphs.Graph(len(self.bundles), first, second, np.asarray(self.worths, np.int64))

    def write_cliques(self, path: Path) -> None:
        """The counts of bundles and cliques, the worths, and each clique's size and bundles."""
        by_item = self.holds.T.tocsr()
        cliques = [each for each in np.split(by_item.indices, by_item.indptr[1:-1]) if len(each)]
        with path.open("w") as file:
            print(len(self.bundles), len(cliques), file=file)
            print(*map(int, self.worths), file=file)
            for clique in cliques:
                print(len(clique), *np.sort(clique), file=file)


def auction(bids: int, goods: int, seed: int) -> Packing:
    """Each bid is for two to seven goods, at 80% to 160% of their list prices."""
    random = np.random.default_rng(seed)
    prices = random.integers(100, 1500, goods)
    bundles = [random.permutation(goods)[:size] for size in random.integers(2, 8, bids)]
    markups = random.uniform(0.8, 1.6, bids)
    return Packing(bundles, markups * [prices[each].sum() for each in bundles])


def alternatives(bidders: int, goods: int, seed: int) -> Packing:
    """An auction with popular goods, in which each bidder wins at most one of a few like bids."""
    random = np.random.default_rng(seed)
    prices = random.integers(10, 1000, goods)
    popularity = np.arange(10, goods + 10) ** -0.7
    popularity /= popularity.sum()
    bundles, worths = [], []
    for bidder in range(bidders):
        size, means = 1 + random.geometric(0.25), random.uniform(0.5, 1.5)
        core = random.choice(goods, (size + 1) // 2, p=popularity)
        for _ in range(random.integers(1, 5)):
            bundle = np.union1d(core, random.choice(goods, size // 2, p=popularity))
            bundles.append([*bundle, goods + bidder])
            worths.append(means * prices[bundle].sum() + 100 * len(bundle) ** 1.2)
    return Packing(bundles, worths)


def routing(routes: int, stops: int, seed: int) -> Packing:
    """Each route serves four to ten of the 24 stops around a depot, for about 1000 a stop."""
    random = np.random.default_rng(seed)
    tree = scipy.spatial.KDTree(random.uniform(size=(stops, 2)))
    _, around = tree.query(random.uniform(size=(routes, 2)), k=24)
    lengths = random.integers(4, 11, routes)
    bundles = [random.permutation(near)[:k] for near, k in zip(around, lengths, strict=True)]
    return Packing(bundles, lengths * random.uniform(900, 1100, routes))


def intervals(jobs: int, machines: int, seed: int) -> Packing:
    """Each job can run at one of five times and machines, and is worth less the later it begins."""
    random = np.random.default_rng(seed)
    horizon = 5 * jobs // machines
    bundles, worths = [], []
    for job in range(jobs):
        length, release = random.integers(3, 30), random.integers(horizon - 60)
        rate = random.integers(60, 150)
        for delay in random.integers(30, size=5):
            first = jobs + random.integers(machines) * horizon + release + delay
            bundles.append([job, *range(first, first + length)])
            worths.append(rate * length - 5 * delay)
    return Packing(bundles, worths)


def labels(places: int, cells_a_place: int, seed: int) -> Packing:
    """Each place on a map's grid can have its label at one of four corners, the first preferred."""
    random = np.random.default_rng(seed)
    side = int((places * cells_a_place) ** 0.5) + 12
    bundles, worths = [], []
    for place in range(places):
        x, y = random.integers(6, side - 6, 2)
        width, importance = random.integers(2, 6), random.integers(1, 200)
        for corner in range(4):
            columns = x - width * (corner % 2) + np.arange(width)
            rows = y - 2 * (corner // 2) + np.arange(2)
            bundles.append([place, *(places + np.add.outer(side * rows, columns).ravel())])
            worths.append(10 * importance - corner)
    return Packing(bundles, worths)


def as_file(draw: Callable[[int, int, int], Packing]) -> Callable[..., graphs.Arguments]:
    """A generator like those of graphs.py."""

    def write(path: Path, bundles: int, items: int, seed: int) -> graphs.Arguments:
        draw(bundles, items, seed).conflicts.write_dimacs(path)
        return [path, "--complement", "--weighted"]

    return write
