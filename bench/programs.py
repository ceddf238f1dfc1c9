"""Standard quadratic programs as users bring them. Each function writes one, and returns the
arguments of `motzkin stqp` that solve it."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

Arguments = list[object]
Generator = Callable[[Path, int, int], Arguments]


def factor_model(path: Path, n: int, seed: int) -> Arguments:
    """The convex BB' + D, with B of rank 5."""
    random = np.random.default_rng(seed)
    loadings = random.normal(size=(n, 5))
    np.save(path, loadings @ loadings.T + np.diag(random.uniform(0.1, 1, n)))
    return [path]


def long_only(path: Path, n: int, seed: int) -> Arguments:
    """The same with a market factor, which keeps many assets out of the portfolio."""
    random = np.random.default_rng(seed)
    loadings = random.normal(size=(n, 5)) * 0.3 + [0.5, 0, 0, 0, 0]
    np.save(path, loadings @ loadings.T + np.diag(random.uniform(0.1, 1, n)))
    return [path]


def rounded_covariance(path: Path, n: int, seed: int) -> Arguments:
    """Risk less return over n/2 days, with five common factors. Rounding the singular covariance
    to six decimals makes a quarter of its eigenvalues negative."""
    random = np.random.default_rng(seed)
    common = random.normal(size=(n // 2, 5)) @ random.normal(size=(5, n))
    returns = 0.01 * common + 0.02 * random.normal(size=(n // 2, n))
    np.save(path, np.cov(returns, rowvar=False).round(6))
    np.savetxt(path.with_suffix(".linear"), -0.2 * returns.mean(axis=0))
    return [path, "--linear", path.with_suffix(".linear")]


def dominant_set(path: Path, n: int, seed: int) -> Arguments:
    """The Gaussian affinities of normal points in the plane, with a zero diagonal."""
    points = np.random.default_rng(seed).normal(size=(n, 2))
    np.save(path, np.exp(-((points[:, None] - points) ** 2).sum(axis=2)) - np.eye(n))
    return [path, "--maximize"]


def shifted_covariance(negative: int) -> Generator:
    """A sample covariance less the multiple of I that makes so many eigenvalues negative."""

    def write(path: Path, n: int, seed: int) -> Arguments:
        samples = np.random.default_rng(seed).normal(size=(2 * n, n))
        q = samples.T @ samples / (2 * n)
        np.save(path, q - np.linalg.eigvalsh(q)[negative - 1 : negative + 1].mean() * np.eye(n))
        return [path]

    return write


def uniform_game(path: Path, n: int, seed: int) -> Arguments:
    """(U + U')/2 with a zero diagonal, for U uniform on [0, 1]."""
    payoffs = np.random.default_rng(seed).random((n, n))
    np.save(path, (payoffs + payoffs.T) / 2 - np.diag(payoffs.diagonal()))
    return [path, "--maximize"]


def nowak(density: float) -> Generator:
    """Nowak's programs, in which that share of the edges of the simplex is convex."""

    def write(path: Path, n: int, seed: int) -> Arguments:
        random = np.random.default_rng(seed)
        diagonal = random.uniform(0, 2, n)
        signs = np.where(random.uniform(size=(n, n)) < density, -1, 1)
        bends = np.triu(signs * random.uniform(0, 10, (n, n)), 1)
        np.save(path, (diagonal[:, None] + diagonal) / 2 + bends + bends.T)
        return [path]

    return write
