"""What a solver returns."""

from typing import Any


class Result:
    """The keys of the JSON result, as attributes. Those below are in every result."""

    status: str
    value: float
    bound: float | None
    seconds: float

    def __init__(self, keys: dict[str, Any]) -> None:
        self.__dict__.update(keys)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this result has no {name!r}; it has {', '.join(self.__dict__)}")

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, value={self.value!r}, bound={self.bound!r})"

    def to_dict(self) -> dict[str, Any]:
        return dict(self.__dict__)
