"""Python's many kinds of graph, as a count of vertices, an array of edges, and the labels."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ._labels import is_frame, row_labels, square_by_labels
from ._tables import Columns, Reading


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
    ordered: bool = True  # false if the vertices are only as the edges happened to name them
    read_as: str | None = None


def _from_matrix(matrix: Any, reading: Reading) -> Graph:
    labels = None
    if is_frame(matrix):
        matrix, labels = square_by_labels(matrix, "the adjacency matrix")
    sparse = hasattr(matrix, "tocoo")
    matrix = matrix.tocsr().tocoo() if sparse else np.asarray(matrix)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix is square, not of shape {matrix.shape}")
    if sparse:
        ends = np.column_stack([matrix.row, matrix.col])[reading.keeps(matrix.data)]
    else:
        ends = np.argwhere(reading.keeps(matrix))
    # As in a file, a full diagonal only says that each thing is like itself.
    loops = ends[:, 0] == ends[:, 1]
    if reading.threshold is not None or loops.sum() == matrix.shape[0]:
        ends = ends[~loops]
    return Graph(matrix.shape[0], ends, labels)


def _from_rows(rows: list[Any], columns: Columns, vertices: Any, reading: Reading) -> Graph:
    index = {label: k for k, label in enumerate(dict.fromkeys(vertices))}
    listed = len(index)
    ends = []
    for row in rows:
        for end in row[columns.source], row[columns.target]:
            if end is None or end != end:
                raise ValueError(f"{row!r} is no edge: one of its ends is missing")
            ends.append(index.setdefault(end, len(index)))

    def values() -> list[Any]:
        k = columns.value
        cells = (row[k] if k is not None and k < len(row) else None for row in rows)
        return [cell.get("weight") if isinstance(cell, Mapping) else cell for cell in cells]

    kept = reading.select(ends, values)
    return Graph(len(index), kept, list(index), None, None, listed == len(index), columns.read_as)


def _from_frame(frame: Any, vertices: Any, reading: Reading) -> Graph:
    names = list(frame.columns)
    numbered = names == list(range(len(names)))
    rows = list(zip(*(frame[name].to_list() for name in names), strict=True))
    columns = reading.columns(rows, None if numbered and rows else names)
    return _from_rows(rows, columns, vertices, reading)


def _from_edges(given: Edges, reading: Reading) -> Graph:
    pairs = given.pairs
    if is_frame(pairs):
        return _from_frame(pairs, given.vertices, reading)
    if getattr(pairs, "ndim", 0) == 2 and len(pairs) == 2 and not reading.names_columns:
        pairs = pairs.T if pairs.shape[1] not in (2, 3) else pairs
    rows = pairs.tolist() if hasattr(pairs, "tolist") else [tuple(row) for row in pairs]
    widths = set(map(len, rows))
    has_data = any(isinstance(row[-1], Mapping) for row in rows[:1] if row)
    if len(widths) == 1 and (reading.names_columns or (min(widths) > 2 and not has_data)):
        return _from_rows(rows, reading.columns(rows, None), given.vertices, reading)
    for row in rows:
        if len(row) not in (2, 3):
            raise ValueError(f"{row!r} is no edge: it needs two ends, and may have a value")
    return _from_rows(rows, Columns(0, 1, 2), given.vertices, reading)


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


def _resembles_adjacency(square: Any) -> bool:
    """A table of edges may happen to have as many rows as columns."""
    is_even_on_diagonal = len(set(square.diagonal().tolist())) == 1
    has_fractions_first = (square[:, :2] % 1).any()
    is_binary = np.isin(square, (0, 1)).all()
    return bool(
        (square == square.T).all() or is_even_on_diagonal or has_fractions_first or is_binary
    )


def _frame_is_matrix(frame: Any) -> bool:
    rows, columns = set(map(str, row_labels(frame))), set(map(str, frame.columns))
    if frame.shape[0] != frame.shape[1] or {"source", "target"} <= columns - rows:
        return False
    numbered = columns == set(map(str, range(len(frame))))
    if rows == columns and not numbered:
        return True
    entries = frame.to_numpy()
    return _is_matrix(entries.tolist()) and (
        numbered or _resembles_adjacency(entries.astype(float))
    )


def _from_array(array: Any, reading: Reading) -> Graph:
    """Rows of pairs, or two rows as in an edge index."""
    if array.ndim == 2 and reading.names_columns:
        return _from_edges(Edges(array), reading)
    if array.ndim != 2 or 2 not in array.shape or array.dtype.kind not in "iuUO":
        raise ValueError(
            f"an array of shape {array.shape} and type {array.dtype} is neither a square matrix "
            "nor pairs of integers; Edges(...) would take its rows for edges"
        )
    pairs = array if array.shape[1] == 2 else array.T
    counted = array.dtype.kind in "iu" and array.size and 0 <= array.min() <= array.max() < 2**27
    if not counted or reading.threshold is not None:
        return _from_edges(Edges(pairs), reading)
    named = np.zeros(int(array.max()) + 1, bool)
    named[pairs] = True
    if named.all():
        return Graph(len(named), pairs)
    labels = np.flatnonzero(named).tolist()
    return Graph(len(labels), (np.cumsum(named) - 1)[pairs], labels, ordered=False)


def in_order_of_weights(graph: Graph, count: int) -> Graph:
    """A list of weights goes by the vertices' numbers. Edges alone give names no order."""
    labels = graph.labels
    if graph.ordered or labels is None:
        return graph
    if all(isinstance(label, Integral) and 0 <= int(label) < count for label in labels):
        ends = np.asarray(labels, np.intc)[np.asarray(graph.ends, np.intc)]
        return Graph(count, ends, read_as=graph.read_as)
    with suppress(TypeError):
        if count != graph.n or labels == sorted(labels):
            return graph
    raise ValueError("edges give their vertices no order, so weights should be a mapping from them")


def _from_lists(
    lists: list[Any], labels: list[Any] | None, attributes: Any, index: Any = None
) -> Graph:
    """Python fills bytes several times faster than any other array."""
    listed = chain.from_iterable(lists)
    values = map(index.__getitem__, listed) if index else listed
    small = len(lists) <= 256
    ends = np.frombuffer(bytearray(values), np.uint8) if small else np.fromiter(values, np.intc)
    return Graph(len(lists), ends, labels, attributes, list(map(len, lists)))


def _from_networkx(source: Any, reading: Reading) -> Graph:
    def column(name: str) -> list[Any]:
        return [value for _, value in source.nodes(data=name)]

    nodes = list(source)
    lists = list(map(dict(source.adjacency()).__getitem__, nodes))
    if reading.threshold is None and nodes == list(range(len(nodes))):
        with suppress(TypeError):  # 1.0 equals 1, but is no index
            return _from_lists(lists, nodes, column)
    index = {node: k for k, node in enumerate(nodes)}
    if reading.threshold is None:
        return _from_lists(lists, nodes, column, index)
    ends = [index[end] for edge in source.edges() for end in edge]
    ends = reading.select(ends, lambda: [value for *_, value in source.edges(data="weight")])
    return Graph(len(nodes), ends, nodes, column)


def _from_igraph(source: Any, reading: Reading) -> Graph:
    def column(items: Any, name: str) -> Any:
        return items[name] if name in items.attributes() else [None] * len(items)

    names = source.vs["name"] if "name" in source.vertex_attributes() else None
    if reading.threshold is None:
        lists = source.neighborhood(mindist=1) if source.is_simple() else source.get_adjlist()
        return _from_lists(lists, names, lambda name: column(source.vs, name))
    ends = reading.select(source.get_edgelist(), lambda: column(source.es, "weight"))
    return Graph(source.vcount(), ends, names, lambda name: column(source.vs, name))


def _from_rustworkx(source: Any, reading: Reading) -> Graph:
    def column(name: str) -> list[Any]:
        return [node.get(name) if isinstance(node, Mapping) else None for node in source.nodes()]

    rows = list(source.weighted_edge_list())
    graph = _from_rows(rows, Columns(0, 1, 2), source.node_indices(), reading)
    return Graph(graph.n, graph.ends, graph.labels, column)


def graph_of(source: Any, reading: Reading) -> Graph:
    if hasattr(source, "adjacency") and hasattr(source, "nbunch_iter"):
        return _from_networkx(source, reading)
    if hasattr(source, "get_edgelist"):
        return _from_igraph(source, reading)
    if hasattr(source, "weighted_edge_list"):
        return _from_rustworkx(source, reading)
    if isinstance(source, Edges):
        return _from_edges(source, reading)
    if isinstance(source, Adjacency):
        return _from_matrix(source.matrix, reading)
    if reading.names_columns and is_frame(source):
        return _from_frame(source, (), reading)
    if hasattr(source, "tocoo") or (is_frame(source) and _frame_is_matrix(source)):
        return _from_matrix(source, reading)
    if is_frame(source):
        return _from_edges(Edges(source), reading)
    if isinstance(source, dict):
        return _from_edges(Edges([(u, v) for u in source for v in source[u]], source), reading)
    if not isinstance(source, Iterable) and not hasattr(source, "__array__"):
        raise TypeError(f"a graph cannot be made from {type(source).__name__}")
    rows = np.asarray(source) if hasattr(source, "__array__") else list(source)
    if not reading.names_columns and _is_matrix(rows):
        return _from_matrix(rows, reading)
    return (
        _from_edges(Edges(rows), reading) if isinstance(rows, list) else _from_array(rows, reading)
    )
