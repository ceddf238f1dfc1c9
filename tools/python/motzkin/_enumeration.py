"""Every maximal clique, as a stream."""

import atexit
import ctypes
import os
import queue
import threading
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack
from ctypes import byref
from itertools import chain, islice, repeat
from typing import Any

from . import _inputs
from ._library import CliqueSink, Enumeration
from ._run import Option, Run

Clique = tuple[Any, ...]

# The search waits while so many batches of cliques are unread.
WAITING_BATCHES = 8
COMPLETE, TIME_LIMIT = 0, 2  # of mz_status


class Cliques(Iterator[Clique]):
    """An iterator over cliques, which are found while it is read.

    When it has ended, `complete` says whether it gave all. Dropping it stops the search.
    """

    def __init__(self, run: Run, graph: ctypes.c_void_p, labels: list[Any] | None) -> None:
        self._outcome = Enumeration(status=-1)
        self._batches = _batches(run, graph, labels, self._outcome)
        next(self._batches)  # from here on, it ends the run when it is dropped
        self._cliques = chain.from_iterable(self._batches)

    def __iter__(self) -> Iterator[Clique]:
        return self._cliques

    def __next__(self) -> Clique:
        return next(self._cliques)

    @property
    def complete(self) -> bool:
        return bool(self._outcome.status == COMPLETE)

    def close(self) -> None:
        self._batches.close()


def _batches(
    run: Run, graph: ctypes.c_void_p, labels: list[Any] | None, outcome: Enumeration
) -> Generator[Iterable[Clique], None, None]:
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    room = threading.Semaphore(WAITING_BATCHES)

    def receive(cliques: int, length: int, _: object) -> bool:
        while not room.acquire(timeout=0.05):
            if run.stopped:
                return False
        waiting.put(ctypes.string_at(cliques, 4 * length))
        return True

    with run, ExitStack() as ending:
        atexit.register(run.halt)  # while its threads can still call Python
        ending.callback(atexit.unregister, run.halt)
        yield []
        sink = CliqueSink(receive)
        run.start(
            "enumerate",
            graph,
            run.options,
            sink,
            None,
            byref(outcome),
            then=lambda: waiting.put(b""),
        )
        while batch := _take(waiting):
            room.release()
            numbers = iter(memoryview(batch).cast("i").tolist())
            vertices = numbers if labels is None else map(labels.__getitem__, numbers)
            yield map(tuple, map(islice, repeat(vertices), numbers))  # each size, then its vertices
        run.wait()


def _take(waiting: queue.SimpleQueue[bytes]) -> bytes:
    """An endless wait would miss an interrupt without a signal."""
    while True:
        try:
            return waiting.get(timeout=0.05)
        except queue.Empty:
            continue


def _prepare(
    graph: Any, weights: Any, named: dict[str, Iterable[Any] | None], options: dict[str, Option]
) -> tuple[Run, ctypes.c_void_p, list[Any] | None]:
    if weights is not None:
        options.setdefault("weighted", True)
    run = Run("enumerate")
    try:
        run.set(options)
        handle, labels, _ = _inputs.graph(run, graph, weights)
        _inputs.set_vertices(run, labels, named)
    except BaseException:
        with run:
            raise
    return (
        run,
        handle,
        _inputs.labels_of(handle) if isinstance(graph, str | os.PathLike) else labels,
    )


def maximal_cliques(
    graph: Any,
    weights: Any = None,
    *,
    complement: bool | None = None,
    min_size: int | None = None,
    maximum: bool | None = None,
    limit: int | None = None,
    include: Iterable[Any] | None = None,
    exclude: Iterable[Any] | None = None,
    threshold: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    **options: Option,
) -> Cliques:
    """Each maximal clique once, in no fixed order; with `complement`, each independent set.

    `min_size` leaves out the smaller ones, and `maximum` all but the largest or, with weights, the
    heaviest. It ends early after `limit` cliques or `time_limit` seconds. The other arguments are
    those of `max_clique`.
    """
    options |= {"complement": complement, "min_size": min_size, "maximum": maximum, "limit": limit}
    options |= {"threshold": threshold, "time_limit": time_limit, "threads": threads}
    return Cliques(*_prepare(graph, weights, {"include": include, "exclude": exclude}, options))


def count_cliques(
    graph: Any,
    weights: Any = None,
    *,
    complement: bool | None = None,
    min_size: int | None = None,
    maximum: bool | None = None,
    include: Iterable[Any] | None = None,
    exclude: Iterable[Any] | None = None,
    threshold: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    **options: Option,
) -> int:
    """The number of cliques that `maximal_cliques` gives. Raises TimeoutError at the time limit."""
    options |= {"complement": complement, "min_size": min_size, "maximum": maximum}
    options |= {"threshold": threshold, "time_limit": time_limit, "threads": threads}
    run, handle, _ = _prepare(graph, weights, {"include": include, "exclude": exclude}, options)
    outcome = Enumeration()
    with run:
        run.start("enumerate", handle, run.options, None, None, byref(outcome))
        run.wait()
    if outcome.status == TIME_LIMIT:
        raise TimeoutError(f"the time limit was reached after {outcome.count} cliques")
    return run.delivered(int(outcome.count))
