"""Python's many kinds of graph, as a count of vertices, an array of edges, and the labels."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ._labels import is_frame, square_by_labels


@dataclass(frozen=True)
class Edges:
    """Says that `pairs` are edges. `vertices` may list labels that have no edge."""

    pairs: Any
    vertices: Iterable[Hashable] = ()


@dataclass(frozen=True)
class Adjacency:
    """Says that `matrix` is an adjacency matrix."""

    matrix: Any


class Graph(NamedTuple):
    n: int
    ends: Any  # two indices for each edge; or with `degrees`, the neighbours of each vertex in turn
    labels: list[Any] | None = None  # without them, the indices
    attributes: Any = None  # from a name to its values by vertex, of which some may be None
    degrees: list[int] | None = None


@dataclass(frozen=True)
class Threshold:
    least: float | None
    absolute: bool

    def keeps(self, values: Any) -> Any:
        values = np.asarray(values)
        if values.dtype.kind not in "biuf" or not np.isfinite(values).all():
            raise ValueError("an entry or an edge's value is missing, or no finite number")
        if self.least is None:
            return values != 0
        return (abs(values) if self.absolute else values) >= self.least

    def select(self, ends: Any, values: Any) -> Any:
        """`values` is called only if there is a threshold."""
        return ends if self.least is None else np.reshape(ends, (-1, 2))[self.keeps(values())]


def _from_matrix(matrix: Any, threshold: Threshold) -> Graph:
    labels = None
    if is_frame(matrix):
        matrix, labels = square_by_labels(matrix, "the adjacency matrix")
    sparse = hasattr(matrix, "tocoo")
    matrix = matrix.tocsr().tocoo() if sparse else np.asarray(matrix)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix is square, not of shape {matrix.shape}")
    if sparse:
        ends = np.column_stack([matrix.row, matrix.col])[threshold.keeps(matrix.data)]
    else:
        ends = np.argwhere(threshold.keeps(matrix))
    return Graph(matrix.shape[0], ends, labels)


def _frame_columns(frame: Any) -> list[Any]:
    """The two ends, and the values if there are any."""
    named = {str(column).lower(): column for column in frame.columns}
    for first, second in ("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"):
        if first in named and second in named:
            values = [named[name] for name in ("weight", "value") if name in named]
            others = [c for c in frame.columns if c not in (named[first], named[second])]
            return [named[first], named[second], *(values or others)[:1]]
    if len(frame.columns) not in (2, 3):
        raise ValueError("the frame is not square, and has no columns 'source' and 'target'")
    return list(frame.columns)


def _from_edges(given: Edges, threshold: Threshold) -> Graph:
    pairs = given.pairs
    if is_frame(pairs):
        pairs = zip(*(pairs[column].tolist() for column in _frame_columns(pairs)), strict=True)
    rows = pairs.tolist() if hasattr(pairs, "tolist") else [tuple(row) for row in pairs]
    index = {label: k for k, label in enumerate(dict.fromkeys(given.vertices))}
    for row in rows:
        if len(row) not in (2, 3) or any(end is None or end != end for end in row[:2]):
            raise ValueError(f"{row!r} is no edge: it needs two ends, and may have a value")
    ends = [index.setdefault(end, len(index)) for row in rows for end in row[:2]]

    def values() -> list[Any]:
        thirds = (row[2] if len(row) > 2 else None for row in rows)
        return [third.get("weight") if isinstance(third, Mapping) else third for third in thirds]

    return Graph(len(index), threshold.select(ends, values), list(index))


def _is_matrix(rows: Any) -> bool:
    """Two pairs or three triples make a square too, so small squares are looked at closely."""
    try:
        array = np.asarray(rows)
    except ValueError:
        return False
    if array.ndim != 2 or array.shape[0] != array.shape[1] or array.dtype.kind not in "biuf":
        return False
    ends = array[:, :2]
    hollow = (array == array.T).all() and not array.diagonal().any()
    if len(array) not in (2, 3) or hollow or np.isin(array, (0, 1)).all() or (ends % 1).any():
        return True
    if isinstance(rows[0], tuple):
        return False
    if isinstance(rows, np.ndarray) and (len(array) == 3 or array.dtype.kind == "f"):
        return True
    raise ValueError("this may be a list of edges or a matrix: say Edges(...) or Adjacency(...)")


def _frame_is_matrix(frame: Any) -> bool:
    rows, columns = set(map(str, frame.index)), set(map(str, frame.columns))
    if frame.shape[0] != frame.shape[1] or {"source", "target"} <= columns - rows:
        return False
    numbered = columns == set(map(str, range(len(frame))))
    return (rows == columns and not numbered) or _is_matrix(frame.to_numpy().tolist())


def _from_array(array: Any, threshold: Threshold) -> Graph:
    """Rows of pairs, or two rows as in an edge index. The vertices count from 0."""
    if array.ndim != 2 or 2 not in array.shape or array.dtype.kind not in "iuUO":
        raise ValueError(
            f"an array of shape {array.shape} and type {array.dtype} is neither a square matrix "
            "nor pairs of integers; Edges(...) would take its rows for edges"
        )
    pairs = array if array.shape[1] == 2 else array.T
    counted = array.dtype.kind in "iu" and array.size and 0 <= array.min() <= array.max() < 2**27
    if not counted or threshold.least is not None:
        return _from_edges(Edges(pairs), threshold)
    return Graph(int(array.max()) + 1, pairs)


def _from_lists(
    lists: list[Any], labels: list[Any] | None, attributes: Any, index: Any = None
) -> Graph:
    """Python fills bytes several times faster than any other array."""
    listed = chain.from_iterable(lists)
    values = map(index.__getitem__, listed) if index else listed
    small = len(lists) <= 256
    ends = np.frombuffer(bytearray(values), np.uint8) if small else np.fromiter(values, np.intc)
    return Graph(len(lists), ends, labels, attributes, list(map(len, lists)))


def _from_networkx(source: Any, threshold: Threshold) -> Graph:
    def column(name: str) -> list[Any]:
        return [value for _, value in source.nodes(data=name)]

    nodes = list(source)
    lists = list(map(dict(source.adjacency()).__getitem__, nodes))
    if threshold.least is None and nodes == list(range(len(nodes))):
        with suppress(TypeError):  # 1.0 equals 1, but is no index
            return _from_lists(lists, nodes, column)
    index = {node: k for k, node in enumerate(nodes)}
    if threshold.least is None:
        return _from_lists(lists, nodes, column, index)
    ends = [index[end] for edge in source.edges() for end in edge]
    ends = threshold.select(ends, lambda: [value for *_, value in source.edges(data="weight")])
    return Graph(len(nodes), ends, nodes, column)


def _from_igraph(source: Any, threshold: Threshold) -> Graph:
    def column(items: Any, name: str) -> Any:
        return items[name] if name in items.attributes() else [None] * len(items)

    names = source.vs["name"] if "name" in source.vertex_attributes() else None
    if threshold.least is None:
        return _from_lists(source.neighborhood(), names, lambda name: column(source.vs, name))
    ends = threshold.select(source.get_edgelist(), lambda: column(source.es, "weight"))
    return Graph(source.vcount(), ends, names, lambda name: column(source.vs, name))


def _from_rustworkx(source: Any, threshold: Threshold) -> Graph:
    def column(name: str) -> list[Any]:
        return [node.get(name) if isinstance(node, Mapping) else None for node in source.nodes()]

    graph = _from_edges(Edges(source.weighted_edge_list(), source.node_indices()), threshold)
    return Graph(graph.n, graph.ends, graph.labels, column)


def graph_of(source: Any, threshold: Threshold) -> Graph:
    if hasattr(source, "adjacency") and hasattr(source, "nbunch_iter"):
        return _from_networkx(source, threshold)
    if hasattr(source, "get_edgelist"):
        return _from_igraph(source, threshold)
    if hasattr(source, "weighted_edge_list"):
        return _from_rustworkx(source, threshold)
    if isinstance(source, Edges):
        return _from_edges(source, threshold)
    if isinstance(source, Adjacency):
        return _from_matrix(source.matrix, threshold)
    if hasattr(source, "tocoo") or (is_frame(source) and _frame_is_matrix(source)):
        return _from_matrix(source, threshold)
    if is_frame(source):
        return _from_edges(Edges(source), threshold)
    if isinstance(source, dict):
        return _from_edges(Edges([(u, v) for u in source for v in source[u]], source), threshold)
    if not isinstance(source, Iterable) and not hasattr(source, "__array__"):
        raise TypeError(f"a graph cannot be made from {type(source).__name__}")
    rows = np.asarray(source) if hasattr(source, "__array__") else list(source)
    if _is_matrix(rows):
        return _from_matrix(rows, threshold)
    return (
        _from_edges(Edges(rows), threshold)
        if isinstance(rows, list)
        else _from_array(rows, threshold)
    )
