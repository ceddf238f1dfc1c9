"""The best cliques of one graph, or of many."""

import gc
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from ctypes import c_void_p
from itertools import repeat
from typing import Any

from . import _inputs
from ._library import call
from ._result import CliqueBoundResult, CliqueResult
from ._run import Option, ProgressCallback, Run


def _in_labels(keys: dict[str, Any], made: _inputs.MadeGraph) -> dict[str, Any]:
    labels = made.labels
    if made.read_as:
        keys["read_as"] = made.read_as
    if labels is not None:
        for key in keys.keys() & ("vertices", "cover", "include", "exclude"):
            keys[key] = [labels[v] for v in keys[key]]
        if "solutions" in keys:
            keys["solutions"] = [[labels[v] for v in each] for each in keys["solutions"]]
    return keys


def max_clique(
    graph: Any,
    weights: Any = None,
    *,
    complement: bool | None = None,
    cover: bool | None = None,
    top: int | None = None,
    include: Iterable[Any] | None = None,
    exclude: Iterable[Any] | None = None,
    start_from: CliqueResult | Iterable[Any] | os.PathLike[str] | None = None,
    threshold: float | None = None,
    absolute: bool | None = None,
    prove: bool | None = None,
    target: float | None = None,
    time_limit: float | None = None,
    starts: int | None = None,
    repeats: int | None = None,
    method: str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    device: str | None = None,
    progress: ProgressCallback | None = None,
    **options: Option,
) -> CliqueResult:
    """A maximum clique; with `complement`, a maximum independent set.

    `graph` is from NetworkX, igraph or rustworkx, or is a list, frame or array of edges, an
    adjacency matrix, or a path. `weights` has a number for each vertex, or is a mapping from
    vertices or the name of their attribute; beside a path, it may be a path too.

    `cover` also gives the minimum vertex cover, and `top` that many distinct cliques. `include`
    and `exclude` force vertices in or out, and `start_from` is a first answer. With `threshold`,
    an entry or an edge's weight must be at least that large to count as an edge.

    The search ends at a proof, at `target`, or after `time_limit` seconds, which is 10 unless
    `prove` or a budget of `starts` is given. `progress` is called about twenty times a second, and
    may return True to stop it.
    """
    options |= {"complement": complement, "cover": cover, "top": top, "threshold": threshold}
    options |= {"absolute": absolute, "prove": prove, "target": target, "time_limit": time_limit}
    options |= {"starts": starts, "repeats": repeats, "method": method, "seed": seed}
    options |= {"threads": threads, "device": device}
    if weights is not None:
        options.setdefault("weighted", True)
    if isinstance(start_from, str | os.PathLike):
        options["start_from"], start_from = start_from, None
    with Run("clique", progress) as run:
        run.set(options)
        made = _inputs.graph(run, graph, weights)
        handle, labels = made.handle, made.labels
        if isinstance(start_from, CliqueResult):
            inside = start_from.vertices
            start_from = _others(handle, labels, inside) if cover else inside
        named = {"include": include, "exclude": exclude, "start_from": start_from}
        _inputs.set_vertices(run, labels, named)
        keys = run.solve("clique", handle)
    return run.delivered(CliqueResult(_in_labels(keys, made)))


def _others(handle: c_void_p, labels: list[Any] | None, vertices: list[Any]) -> list[Any]:
    inside = set(vertices)
    return [label for label in labels or _inputs.labels_of(handle) if label not in inside]


@contextmanager
def _without_collection() -> Iterator[None]:
    """Python's collector would go through all the caller's graphs again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def max_cliques(
    graphs: Iterable[Any] | os.PathLike[str],
    weights: str | Iterable[Any] | None = None,
    *,
    match: str | Iterable[str] | None = None,
    complement: bool | None = None,
    cover: bool | None = None,
    top: int | None = None,
    threshold: float | None = None,
    prove: bool | None = None,
    time_limit: float | None = None,
    starts: int | None = None,
    repeats: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    device: str | None = None,
    progress: ProgressCallback | None = None,
    **options: Option,
) -> list[CliqueResult]:
    """`max_clique` for each graph, many at once on the cores and the GPUs.

    A path, alone or among the graphs, stands for every graph that `motzkin batch` finds there: in a
    folder, an archive, a data set or a graph6 file. `match` has shell patterns for the files to
    take. Each result tells its graph by `input` and `index`. With `weights` or `index`, a path is
    one graph.

    Limits apply to each graph. `weights` is the name of an attribute, or has the weights of each
    graph. After Ctrl-C, the `result` of the exception is the list, with the best so far for each.
    """
    options |= {"complement": complement, "cover": cover, "top": top, "threshold": threshold}
    options |= {"prove": prove, "time_limit": time_limit, "starts": starts, "repeats": repeats}
    options |= {"seed": seed, "threads": threads, "device": device}
    if weights is not None:
        options.setdefault("weighted", True)
    given: Any = [graphs] if _inputs.is_path(graphs) else graphs
    shared = weights is None or isinstance(weights, str)
    pairs = zip(given, repeat(weights) if shared else weights, strict=not shared)  # type: ignore[arg-type]
    expands_paths = weights is None and options.get("index") is None
    with Run("clique", progress) as run:
        run.set(options)
        for pattern in [match] if isinstance(match, str) else match or []:
            call("options_set", run.options, b"match", os.fsencode(pattern))
        made: list[_inputs.MadeGraph] = []
        with _without_collection():
            for graph, its in pairs:
                if expands_paths and _inputs.is_path(graph):
                    made += _inputs.graphs_at(run, graph)
                else:
                    made.append(_inputs.graph(run, graph, its))
        found = run.solve_graphs([each.handle for each in made])
    with _without_collection():
        answers = [
            CliqueResult(_in_labels(keys, each))
            for keys, each in zip(json.loads(found), made, strict=True)
        ]
        del made
    return run.delivered(answers)


def clique_bound(
    graph: Any,
    *,
    kind: str | None = None,
    complement: bool | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    **options: Option,
) -> CliqueBoundResult:
    """The upper bound on the clique number that `kind` names, such as "theta"."""
    options |= {"kind": kind, "complement": complement, "gap": gap, "time_limit": time_limit}
    with Run("bound", progress) as run:
        run.set(options | {"threads": threads})
        made = _inputs.graph(run, graph, None)
        keys = run.solve("bound_graph", made.handle)
    return run.delivered(CliqueBoundResult(_in_labels(keys, made)))
