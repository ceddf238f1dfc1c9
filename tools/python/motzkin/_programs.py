"""Quadratic and copositive programs."""

from typing import Any, TypeVar

from . import _inputs
from ._result import CopositiveResult, FactorResult, PointBoundResult, PointResult, Result
from ._run import Option, ProgressCallback, Run

R = TypeVar("R", bound=Result)


def _solve(
    kind: type[R],
    solver: str,
    q: Any,
    linear: Any,
    options: dict[str, Option],
    progress: ProgressCallback | None,
) -> R:
    with Run(solver.removesuffix("_matrix"), progress) as run:
        run.set(options)
        reader = "boxqp_read" if solver == "boxqp" else "matrix_read"
        handle, labels = _inputs.matrix(run, reader, q, linear)
        keys = run.solve(solver, handle)
    return run.delivered(kind(keys if labels is None else keys | {"labels": labels}))


def solve_stqp(
    q: Any,
    linear: Any = None,
    *,
    maximize: bool | None = None,
    gap: float | None = None,
    prove: bool | None = None,
    target: float | None = None,
    time_limit: float | None = None,
    starts: int | None = None,
    method: str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    device: str | None = None,
    progress: ProgressCallback | None = None,
    **options: Option,
) -> PointResult:
    """The minimum of x'Qx + linear'x over x >= 0 with sum x = 1.

    `q` is an array, a DataFrame or a path. The status is "optimal" once the bound is within `gap`
    times the value. The limits are those of `max_clique`.
    """
    options |= {"maximize": maximize, "gap": gap, "prove": prove, "target": target}
    options |= {"time_limit": time_limit, "starts": starts, "method": method, "seed": seed}
    options |= {"threads": threads, "device": device}
    return _solve(PointResult, "stqp", q, linear, options, progress)


def stqp_bound(
    q: Any,
    linear: Any = None,
    *,
    kind: str | None = None,
    maximize: bool | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    **options: Option,
) -> PointBoundResult:
    """The bound on that minimum that `kind` names, such as "dnn"."""
    options |= {"kind": kind, "maximize": maximize, "gap": gap, "time_limit": time_limit}
    options |= {"threads": threads}
    return _solve(PointBoundResult, "bound_matrix", q, linear, options, progress)


def copositive(
    q: Any,
    *,
    prove: bool | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    **options: Option,
) -> CopositiveResult:
    """Whether x'Qx >= 0 for all x >= 0; if not, `x` is a witness."""
    options |= {"prove": prove, "time_limit": time_limit, "threads": threads}
    return _solve(CopositiveResult, "copositive", q, None, options, progress)


def solve_boxqp(
    q: Any,
    linear: Any = None,
    *,
    minimize: bool | None = None,
    gap: float | None = None,
    target: float | None = None,
    time_limit: float | None = None,
    starts: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    device: str | None = None,
    progress: ProgressCallback | None = None,
    **options: Option,
) -> PointResult:
    """The maximum of x'Qx/2 + linear'x over 0 <= x <= 1."""
    options |= {"minimize": minimize, "gap": gap, "target": target, "time_limit": time_limit}
    options |= {"starts": starts, "seed": seed, "threads": threads, "device": device}
    return _solve(PointResult, "boxqp", q, linear, options, progress)


def solve_cp(
    c: Any,
    a: Any = None,
    b: Any = None,
    *,
    minimize: bool | None = None,
    target: float | None = None,
    time_limit: float | None = None,
    starts: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    device: str | None = None,
    progress: ProgressCallback | None = None,
    **options: Option,
) -> FactorResult:
    """A factor V >= 0 with a large <C, VV'>, subject to <A[i], VV'> = b[i]."""
    options |= {"minimize": minimize, "target": target, "time_limit": time_limit, "starts": starts}
    options |= {"seed": seed, "threads": threads, "device": device}
    with Run("cp", progress) as run:
        run.set(options)
        keys = run.solve("cp", _inputs.program(run, c, a, b))
    return run.delivered(FactorResult(keys))
