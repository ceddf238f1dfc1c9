"""What the solvers return."""

from typing import TYPE_CHECKING, Any, Literal

Status = Literal[
    "optimal", "target", "repeated", "time_limit", "work_limit", "interrupted", "error"
]


class Result:
    """The keys of the JSON result, as attributes. Those below are in every result."""

    status: Status
    value: float
    bound: float | None
    n: int
    seconds: float
    seconds_to_best: float
    found_by: str | None
    bound_by: str | None
    bound_certain: bool | None
    """False if the bound holds only with high probability."""
    read_as: str | None
    """How a file or a table was read."""
    input: str | None
    index: int
    """The place of the graph in a file or a data set of several."""
    digest: str
    warnings: list[str]
    starts: int
    nodes: int
    seed: int
    threads: int
    device: str
    version: str

    def __init__(self, keys: dict[str, Any]) -> None:
        self.__dict__ = keys

    if not TYPE_CHECKING:  # so that a type checker finds a misspelt attribute

        def __getattr__(self, name: str) -> Any:
            raise AttributeError(f"this result has no {name!r}; it has {', '.join(self.__dict__)}")

    def __repr__(self) -> str:
        shown = f"status={self.status!r}, value={self.value!r}, bound={self.bound!r}"
        return f"{type(self).__name__}({shown})"

    def to_dict(self) -> dict[str, Any]:
        return dict(self.__dict__)


class CliqueResult(Result):
    vertices: list[Any]
    """The clique or the independent set, in the graph's own labels."""
    edges: int
    complement: bool
    weighted: bool
    repeats: int | None
    cover: list[Any]
    """With `cover=True`: all the other vertices."""
    solutions: list[list[Any]]
    """With `top`: distinct maximal cliques, best first."""
    solution_values: list[float]
    solutions_proved: bool
    """With `top`: whether no other maximal clique is better than the last."""


class PointResult(Result):
    x: list[float]
    gap: float
    maximize: bool
    labels: list[Any]
    """The names of the variables, if the matrix has them."""


class CliqueBoundResult(CliqueResult):
    kind: str
    converged: bool


class PointBoundResult(PointResult):
    kind: str
    converged: bool


class CopositiveResult(Result):
    copositive: bool | None
    """None if it is undecided."""
    exact: bool
    x: list[float] | None
    """A witness with x'Qx < 0."""

    def __bool__(self) -> bool:
        if self.copositive is None:
            raise ValueError("it is undecided whether the matrix is copositive")
        return self.copositive


class FactorResult(Result):
    V: list[list[float]] | None
    """By rows."""
    feasible: bool
    residual: float
    constraints: int
    maximize: bool
