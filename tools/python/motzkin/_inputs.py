"""From Python's graphs and arrays to the library's. The stack frees what is made."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from ctypes import byref, c_size_t, c_void_p
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import call, library


def _make(stack: ExitStack, kind: str, maker: str, *arguments: object) -> c_void_p:
    handle = c_void_p()
    stack.callback(getattr(library, f"mz_{kind}_free"), handle)
    call(maker, *arguments, byref(handle))
    return handle


def _reals(values: Any, name: str, shape: tuple[int, ...] | None = None) -> NDArray[np.float64]:
    """Without a shape, a square matrix."""
    array = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
    if np.iscomplexobj(array):
        raise ValueError(f"{name} is complex, not real")
    _check_shape(array.shape, name, shape)
    return np.ascontiguousarray(array, dtype=np.float64)


def _check_shape(actual: tuple[int, ...], name: str, shape: tuple[int, ...] | None = None) -> None:
    if actual != shape if shape is not None else len(actual) != 2 or actual[0] != actual[1]:
        raise ValueError(f"{name} should be {shape or 'a square matrix'}, not of shape {actual}")


def _adjacent_pairs(matrix: Any) -> tuple[int, Any]:
    matrix = matrix.tocoo() if hasattr(matrix, "tocoo") else np.asarray(matrix)
    _check_shape(matrix.shape, "the adjacency matrix")
    entries = matrix if isinstance(matrix, np.ndarray) else matrix.data
    if not np.isfinite(entries).all():
        raise ValueError("the adjacency matrix has an entry that is not finite")
    return matrix.shape[0], np.column_stack(matrix.nonzero())


def _set_weights(handle: c_void_p, weights: Any) -> None:
    array = np.asarray(weights)
    _check_shape(array.shape, "weights", (library.mz_graph_order(handle),))
    if array.dtype.kind in "iub":
        call("graph_set_weights", handle, np.ascontiguousarray(array, np.int64).ctypes, None)
    else:
        call("graph_set_weights", handle, None, _reals(array, "weights", array.shape).ctypes)


def graph(
    stack: ExitStack, source: Any, weights: Any, options: c_void_p
) -> tuple[c_void_p, list[Any] | None]:
    """The graph, and its nodes if it has any of its own."""
    nodes = None
    if isinstance(source, str | os.PathLike):
        handle = _make(stack, "graph", "graph_read", os.fsencode(source), options)
    else:
        if hasattr(source, "nodes") and hasattr(source, "edges"):
            nodes = list(source.nodes)
            index = {node: k for k, node in enumerate(nodes)}
            n, pairs = len(nodes), [(index[u], index[v]) for u, v in source.edges()]
            if weights is None and library.mz_options_flag(options, b"weighted") & 1:
                weights = "weight"
            if isinstance(weights, str):
                weights = {node: source.nodes[node][weights] for node in nodes}
        else:
            n, pairs = _adjacent_pairs(source)
        if isinstance(weights, Mapping):
            weights = [weights[node] for node in nodes or range(n)]
        ends = np.ascontiguousarray(pairs, dtype=np.intc)
        count = c_size_t(len(ends))
        handle = _make(stack, "graph", "graph_from_edges", min(n, 2**31 - 1), count, ends.ctypes)
    if weights is not None:
        _set_weights(handle, weights)
    return handle, nodes


def matrix(stack: ExitStack, reader: str, q: Any, linear: Any, options: c_void_p) -> c_void_p:
    if isinstance(q, str | os.PathLike):
        if linear is not None:
            call("options_set", options, b"linear", os.fsencode(linear))
        return _make(stack, "matrix", reader, os.fsencode(q), options)
    q = _reals(q, "Q")
    c = None if linear is None else _reals(linear, "linear", (len(q),)).ctypes
    return _make(stack, "matrix", "matrix_from_array", len(q), q.ctypes, c, options)


def program(stack: ExitStack, c: Any, a: Any, b: Any, options: c_void_p) -> c_void_p:
    if isinstance(c, str | os.PathLike):
        return _make(stack, "cp", "cp_read", os.fsencode(c), options)
    if a is None or b is None:
        raise ValueError("a program given by C also needs A and b")
    c = _reals(c, "C")
    b = _reals(b, "b", (len(a),))
    a = _reals([_reals(each, "each A", c.shape) for each in a], "A", (len(b), *c.shape))
    return _make(stack, "cp", "cp_from_arrays", len(c), len(b), c.ctypes, a.ctypes, b.ctypes)
