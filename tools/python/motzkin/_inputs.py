"""From Python's graphs and arrays to the library's. The run frees what is made."""

import csv
import json
import os
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._graphs import graph_of, in_order_of_weights
from ._labels import by_labels, is_frame, is_labelled, row_labels, square_by_labels
from ._library import ENTRY_END, ENTRY_PASSED_OVER, Entry, call, library, take_string
from ._run import Run


def _reals(values: Any, name: str, shape: tuple[int, ...] | None = None) -> NDArray[np.float64]:
    """Without a shape, a square matrix."""
    entries = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
    if np.iscomplexobj(entries):
        raise ValueError(f"{name} is complex, not real")
    _check_shape(entries.shape, name, shape)
    return np.ascontiguousarray(entries, dtype=np.float64)


def _check_shape(actual: tuple[int, ...], name: str, shape: tuple[int, ...] | None = None) -> None:
    if actual != shape if shape is not None else len(actual) != 2 or actual[0] != actual[1]:
        raise ValueError(f"{name} should be {shape or 'a square matrix'}, not of shape {actual}")


def _set_weights(handle: c_void_p, weights: Any) -> None:
    entries = np.asarray(weights)
    _check_shape(entries.shape, "weights", (library.mz_graph_order(handle),))
    if entries.dtype.kind in "iub" and entries.max(initial=0) < 2**63:
        call("graph_set_weights", handle, np.ascontiguousarray(entries, np.int64).ctypes, None)
    else:
        call("graph_set_weights", handle, None, _reals(entries, "weights", entries.shape).ctypes)


def _attribute(values: list[Any], labels: Any, name: str) -> list[Any]:
    for label, value in zip(labels, values, strict=True):
        if value is None:
            raise ValueError(f"node {label!r} has no attribute {name!r}")
    return values


def labels_of(handle: c_void_p) -> list[Any]:
    """As results give them."""
    order = library.mz_graph_order(handle)
    texts = [take_string(library.mz_graph_written_label(handle, v, True)) for v in range(order)]
    labels: list[Any] = json.loads(f"[{','.join(texts)}]")
    return labels


class MadeGraph(NamedTuple):
    """The library's graph, and what the library does not know of it."""

    handle: c_void_p
    labels: list[Any] | None = None
    read_as: str | None = None


def is_path(source: Any) -> bool:
    return isinstance(source, str) or hasattr(source, "__fspath__")


def graphs_at(run: Run, path: Any) -> Iterator[MadeGraph]:
    """Each graph of a file, a folder, an archive or a data set, as `motzkin batch` finds them."""
    paths = (c_char_p * 1)(os.fsencode(path))
    source, entry = c_void_p(), Entry()
    call("source_open", paths, c_int64(1), run.options, byref(source))
    try:
        while True:
            call("source_next", source, byref(entry))
            if entry.kind == ENTRY_END:
                return
            if entry.kind != ENTRY_PASSED_OVER:
                handle = run.own("graph")
                call("entry_read", byref(entry), run.options, byref(handle), byref(c_void_p()))
                yield MadeGraph(handle)
    finally:
        library.mz_source_free(source)


def graph(run: Run, source: Any, weights: Any) -> MadeGraph:
    if is_path(source):
        if isinstance(weights, str | os.PathLike):
            call("options_set", run.options, b"weights", os.fsencode(weights))
            weights = None
        handle = run.make("graph", "graph_read", os.fsencode(source), run.options)
        if is_labelled(weights):
            weights = by_labels(weights, [str(label) for label in labels_of(handle)], "weights")
        if weights is not None:
            _set_weights(handle, weights)
        return MadeGraph(handle)

    given = graph_of(source, run.reading)
    labels = range(given.n) if given.labels is None else given.labels
    if weights is None and given.attributes and run.weighted:
        weights = "weight"
    if isinstance(weights, str):
        if not given.attributes:
            raise ValueError(f"this kind of graph has no attributes, such as {weights!r}")
        weights = _attribute(given.attributes(weights), labels, weights)
    elif weights is not None and is_labelled(weights):
        weights = by_labels(weights, labels, "weights")
    elif weights is not None:
        given = in_order_of_weights(given, np.size(weights))
    ends, n = np.asarray(given.ends, dtype=np.intc).tobytes(), min(given.n, 2**31 - 1)
    if given.degrees is None:
        handle = run.make("graph", "graph_from_edges", n, c_size_t(len(ends) // 8), ends)
    else:
        handle = run.make("graph", "graph_from_lists", n, array("i", given.degrees).tobytes(), ends)
    if weights is not None:
        _set_weights(handle, weights)
    return MadeGraph(handle, given.labels, given.read_as)


def set_vertices(
    run: Run, labels: list[Any] | None, given: dict[str, Iterable[Any] | None]
) -> None:
    """Sets options that name vertices. The library knows a graph from Python by its indices."""
    for name, vertices in given.items():
        if vertices is None:
            continue
        if isinstance(vertices, str) or not isinstance(vertices, Iterable):
            raise TypeError(f"{name} takes a list of vertices, such as [{vertices!r}]")
        vertices = list(vertices)
        if labels is not None:
            index = {label: k for k, label in enumerate(labels)}
            for vertex in vertices:
                if vertex not in index:
                    raise ValueError(f"{name}: {vertex!r} is not in the graph")
            vertices = [index[vertex] for vertex in vertices]
        text = ",".join(json.dumps(str(vertex)) for vertex in vertices)
        run.set({name.replace("start_from", "start_vertices"): text or None})


@contextmanager
def _as_file(linear: Any) -> Iterator[str | os.PathLike[str] | None]:
    """Beside a matrix in a file, the library reads the linear term too, and matches their names."""
    if linear is None or isinstance(linear, str | os.PathLike):
        yield linear
        return
    import tempfile  # which loads the libraries of compression, and so only when it is needed

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "linear")
        with path.open("w", encoding="utf-8", newline="") as file:
            table = csv.writer(file)
            if is_labelled(linear):
                table.writerow(["", "linear"])
                keys = row_labels(linear) if hasattr(linear, "index") else list(linear)
                table.writerows(
                    zip(keys, map(float, by_labels(linear, keys, "linear")), strict=True)
                )
            else:
                table.writerows(
                    [entry] for entry in _reals(linear, "linear", (len(linear),)).tolist()
                )
        yield path


def matrix(run: Run, reader: str, q: Any, linear: Any) -> tuple[c_void_p, list[Any] | None]:
    """The matrix, and its labels if the library does not know them."""
    labels = None
    if isinstance(q, str | os.PathLike):
        with _as_file(linear) as path:
            if path is not None:
                call("options_set", run.options, b"linear", os.fsencode(path))
            return run.make("matrix", reader, os.fsencode(q), run.options), None
    if isinstance(linear, str | os.PathLike):
        raise ValueError("linear is a path, so Q must be one too: give both as paths, or read it")
    if is_frame(q):
        q, labels = square_by_labels(q, "Q")
    q = _reals(q, "Q")
    if is_labelled(linear):
        keys = linear.index.tolist() if hasattr(linear, "index") else list(linear)
        counted = set(keys) == set(range(len(q)))
        labels = labels or (None if counted else keys)
        linear = by_labels(linear, labels or range(len(q)), "linear")
    c = None if linear is None else _reals(linear, "linear", (len(q),)).ctypes
    return run.make("matrix", "matrix_from_array", len(q), q.ctypes, c, run.options), labels


def program(run: Run, c: Any, a: Any, b: Any) -> c_void_p:
    if isinstance(c, str | os.PathLike):
        return run.make("cp", "cp_read", os.fsencode(c), run.options)
    if a is None or b is None:
        raise ValueError("a program given by C also needs A and b")
    c, labels = square_by_labels(c, "C") if is_frame(c) else (c, None)
    a = [square_by_labels(each, "each A", labels)[0] if is_frame(each) else each for each in a]
    c = _reals(c, "C")
    b = _reals(b, "b", (len(a),))
    a = _reals([_reals(each, "each A", c.shape) for each in a], "A", (len(b), *c.shape))
    return run.make("cp", "cp_from_arrays", len(c), len(b), c.ctypes, a.ctypes, b.ctypes)
