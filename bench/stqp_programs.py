"""The default on the programs of programs.py, on two threads, with Clarabel and OSQP on the convex
ones. A peer that is not done within the limit is shown as inf."""

import multiprocessing
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import clarabel
import numpy as np
import osqp
import scipy.sparse

import harness
import programs

CASES: dict[str, tuple[programs.Generator, int]] = {
    "Factor model": (programs.factor_model, 5000),
    "Long only": (programs.long_only, 5000),
    "Rounded covariance, small": (programs.rounded_covariance, 500),
    "Rounded covariance": (programs.rounded_covariance, 2000),
    "Dominant set, small": (programs.dominant_set, 300),
    "Dominant set": (programs.dominant_set, 1000),
    "18 negative eigenvalues": (programs.shifted_covariance(18), 200),
    "Uniform game": (programs.uniform_game, 1000),
}
CONVEX = (programs.factor_model, programs.long_only)


def simplex_rows(n: int) -> Any:
    return scipy.sparse.vstack([np.ones((1, n)), -scipy.sparse.identity(n)], format="csc")


def by_clarabel(upper: Any, n: int) -> Any:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    cones = [clarabel.ZeroConeT(1), clarabel.NonnegativeConeT(n)]
    side = np.eye(1, n + 1)[0]
    return clarabel.DefaultSolver(
        upper, np.zeros(n), simplex_rows(n), side, cones, settings
    ).solve()


def by_osqp(upper: Any, n: int) -> Any:
    solver, most = osqp.OSQP(), np.eye(1, n + 1)[0]
    least = np.where(most > 0, 1, -np.inf)
    solver.setup(
        upper, np.zeros(n), simplex_rows(n), least, most, eps_abs=1e-6, eps_rel=1e-6, verbose=False
    )
    return solver.solve()


def run_peer(peer: Callable[[Any, int], Any], path: Path) -> tuple[float, float]:
    q = np.load(path)
    upper = scipy.sparse.csc_matrix(np.triu(2 * q))
    began = time.perf_counter()
    x = np.maximum(peer(upper, len(q)).x, 0)
    return time.perf_counter() - began, float(x @ q @ x / x.sum() ** 2)


def against_peers(program: Path, path: Path, limit: float) -> None:
    harness.header("Program", "n", "Motzkin s", "Peer", "Peer s", "Peer's relative excess")
    for generator, n in [(each, n) for n in (2000, 5000) for each in CONVEX]:
        ours = harness.solve(program, "stqp", *generator(path, n, 1), "--threads", 2)
        for peer in (by_clarabel, by_osqp):
            with multiprocessing.Pool(1) as pool:
                try:
                    seconds, value = pool.apply_async(run_peer, (peer, path)).get(limit)
                except multiprocessing.TimeoutError:
                    seconds, value = np.inf, np.nan
            cells = [ours["seconds"], peer.__name__[3:], seconds, value / ours["value"] - 1]
            harness.row(generator.__name__, n, *cells)


def measure(program: Path, arguments: programs.Arguments) -> tuple[float, float, bool, float]:
    """Seconds to the end and to a value within 1% of the last; whether proved; and the gap."""
    result = harness.solve(program, "stqp", *arguments, "--threads", 2)
    value = result["value"]
    near = value + abs(value) * (-0.01 if result["maximize"] else 0.01)
    early = harness.solve(program, "stqp", *arguments, "--threads", 2, f"--target={near}")
    proved = result["status"] == "optimal"
    return result["seconds"], early["seconds_to_best"], proved, result["gap"] / abs(value)


def main() -> None:
    parser = harness.parser(__doc__, data=False)
    parser.add_argument("--peer-limit", type=float, help="compare with the peers, for so long each")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "q.npy"
        if given.peer_limit:
            against_peers(given.program, path, given.peer_limit)
            return
        harness.header(
            "Program", "n", "Proved of 3", "Median s", "Slowest s", "Slowest s to 1%", "Largest gap"
        )
        for title, (generator, n) in CASES.items():
            runs = [measure(given.program, generator(path, n, seed)) for seed in (1, 2, 3)]
            seconds, early, proved, gaps = zip(*runs, strict=True)
            harness.row(title, n, sum(proved), median(seconds), max(seconds), max(early), max(gaps))


if __name__ == "__main__":
    main()
