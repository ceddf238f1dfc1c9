"""Series and DataFrames are aligned by their labels, never by position."""

from collections.abc import Mapping, Sequence
from typing import Any


def is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


def row_labels(frame: Any) -> list[Any]:
    """Polars has no index."""
    return list(frame.index.tolist() if hasattr(frame, "index") else range(len(frame)))


def _column_labels(frame: Any) -> list[Any]:
    return list(frame.columns.tolist() if hasattr(frame.columns, "tolist") else frame.columns)


def is_labelled(value: Any) -> bool:
    return isinstance(value, Mapping) or (hasattr(value, "to_numpy") and hasattr(value, "items"))


def _places(keys: Sequence[Any], labels: Sequence[Any], name: str) -> list[int]:
    """Where each label stands among the keys. CSV turns the numbers of a header into text."""
    if not set(labels) & set(keys):
        keys, labels = list(map(str, keys)), list(map(str, labels))
    place = {key: k for k, key in enumerate(keys)}
    if len(place) < len(keys):
        raise ValueError(f"the labels of {name} are not distinct")
    for label in labels:
        if label not in place:
            raise ValueError(f"{name} has nothing for {label!r}; pass an array to go by position")
    return [place[label] for label in labels]


def by_labels(values: Any, labels: Sequence[Any], name: str) -> list[Any]:
    """The values of a mapping, a Series or a frame of one column, in the order of `labels`."""
    if is_frame(values):
        if values.shape[1] != 1:
            raise ValueError(f"{name} should have one column, not {values.shape[1]}")
        values = values.iloc[:, 0]
    items = list(values.items())
    return [items[k][1] for k in _places([key for key, _ in items], labels, name)]


def square_by_labels(
    frame: Any, name: str, labels: list[Any] | None = None
) -> tuple[Any, list[Any]]:
    """The entries and the labels. A side that pandas merely numbered takes the other's labels."""
    rows, columns = row_labels(frame), _column_labels(frame)
    if len(rows) != len(columns):
        raise ValueError(f"{name} should be a square matrix, not of shape {frame.shape}")
    counting = list(range(len(rows)))
    if set(map(str, rows)) != set(map(str, columns)) and counting in (rows, columns):
        rows = columns = columns if rows == counting else rows
    labels = labels or rows
    return frame.to_numpy()[_places(rows, labels, name)][:, _places(columns, labels, name)], labels
