"""One call of a solver: its options, its notes and progress, and the thread that it runs on."""

import ctypes
import difflib
import json
import math
import os
import sys
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from ctypes import byref, c_void_p
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeVar

from ._errors import Interrupted, MotzkinWarning, UnknownOption, in_python_terms
from ._library import FORK_GUARD, HOME, Listener, OptionInfo, call, library, take_string
from ._tables import Reading

T = TypeVar("T")
Option = bool | int | float | str | os.PathLike[str] | Sequence[str | int] | None


@dataclass(frozen=True)
class Progress:
    """The state of a search. A value or a bound that is not known yet is None."""

    seconds: float
    value: float | None
    bound: float | None
    starts: int
    nodes: int


ProgressCallback = Callable[[Progress], object]


@cache
def _choices(command: str) -> dict[str, list[str]]:
    """Each option of the command, with its choices if it has any."""
    info, choices = OptionInfo(), dict[str, list[str]]()
    while library.mz_option_describe(command.encode(), len(choices), byref(info)):
        choices[info.name.decode().replace("-", "_")] = (
            info.choices.decode().replace("|", " ").split()
        )
    return choices


def _hint(word: str, words: Any) -> str:
    return "".join(
        f"; did you mean {near!r}?" for near in difflib.get_close_matches(word, words, 1)
    )


class Run:
    """Leaving it stops the solver, waits for it, frees what was made, and gives the notes."""

    def __init__(self, command: str, progress: ProgressCallback | None = None) -> None:
        self.command, self.progress = command, progress
        self.options = c_void_p(library.mz_options_create())
        self.interrupted = False
        self._made: list[tuple[str, c_void_p]] = []
        self._notes: list[str] = []
        self._latest: Progress | None = None
        self._stop = ctypes.c_ubyte()
        self._listener = Listener(self._listen)
        self._over = threading.Event()
        self._over.set()
        self._failure: Exception | None = None
        if not self.options:
            raise MemoryError
        self._made.append(("mz_options_free", self.options))
        library.mz_options_listen(self.options, self._listener, None)
        library.mz_options_stop_when(self.options, library.mz_stop_if_set, byref(self._stop))
        library.mz_options_guard_forks(self.options, FORK_GUARD)

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *details: Any) -> None:
        self.halt()
        quiet = library.mz_options_flag(self.options, b"quiet")
        for free, handle in self._made:
            getattr(library, free)(handle)
        self._listener = Listener()  # it refers to this run
        for note in [] if quiet or details[0] else self._notes:
            if not note.startswith("running on the CPU"):
                warnings.warn(in_python_terms(note), MotzkinWarning, stacklevel=_callers_depth())

    def set(self, given: Mapping[str, Any]) -> None:
        choices = _choices(self.command)
        for name, value in given.items():
            name = name.replace("-", "_")
            if value is None:
                continue
            if name not in choices:
                raise UnknownOption(f"there is no option {name!r} here{_hint(name, choices)}")
            text = str(value).lower() if type(value).__name__.startswith("bool") else str(value)
            if name == "ends" and not isinstance(value, str):
                text = ",".join(f'"{column}"' for column in value)
            if choices[name] and text not in choices[name]:
                offered = ", ".join(map(repr, choices[name]))
                raise ValueError(
                    f"{name} takes {offered}, not {text!r}{_hint(text, choices[name])}"
                )
            call("options_set", self.options, name.replace("_", "-").encode(), os.fsencode(text))

    @cached_property
    def weighted(self) -> bool:
        return bool(library.mz_options_flag(self.options, b"weighted"))

    @cached_property
    def reading(self) -> Reading:
        least = library.mz_options_get(self.options, b"threshold")
        absolute = library.mz_options_flag(self.options, b"absolute")
        return Reading(self.options, float(least) if least else None, absolute)

    def own(self, kind: str) -> c_void_p:
        """A place for an object of the library, which lasts as long as the run."""
        handle = c_void_p()
        self._made.append((f"mz_{kind}_free", handle))
        return handle

    def make(self, kind: str, maker: str, *arguments: object) -> c_void_p:
        handle = self.own(kind)
        call(maker, *arguments, byref(handle))
        return handle

    def start(self, function: str, *arguments: object, then: Callable[[], object] = tuple) -> None:
        """Calls the library on another thread, so that this one hears Ctrl-C."""

        def work() -> None:
            try:
                call(function, *arguments)
            except Exception as error:
                self._failure = error
            finally:
                self._over.set()
                then()

        thread = threading.Thread(target=work, daemon=True)
        self._over.clear()
        try:
            thread.start()
        except RuntimeError:
            self._over.set()
            raise

    def stop(self) -> None:
        self._stop.value = 1

    @property
    def stopped(self) -> bool:
        return bool(self._stop.value)

    def delivered(self, result: T) -> T:
        if self.interrupted:
            raise Interrupted(result)
        return result

    def wait(self) -> None:
        """Until the call has ended, perhaps early because of Ctrl-C. Raises its failure."""
        try:
            while not self._over.wait(0.05):  # an endless wait misses an interrupt without a signal
                latest, self._latest = self._latest, None
                if latest and self.progress and self.progress(latest) is True:
                    self.stop()
        except KeyboardInterrupt:
            self.interrupted = True
            self.halt()
        if self._failure:
            raise self._failure

    def solve(self, solver: str, problem: c_void_p) -> dict[str, Any]:
        result = self.own("result")
        self.start(solver, problem, self.options, byref(result))
        self.wait()
        keys: dict[str, Any] = json.loads(take_string(library.mz_result_json(result)))
        return keys

    def solve_graphs(self, graphs: list[c_void_p]) -> str:
        """The results as a JSON array."""
        places = c_void_p * len(graphs)
        results = places()
        try:
            self.start("cliques", places(*graphs), len(graphs), self.options, results)
            self.wait()
            texts = [take_string(library.mz_result_json(c_void_p(each))) for each in results]
        finally:
            self.halt()
            for each in results:
                library.mz_result_free(c_void_p(each))
        return f"[{','.join(texts)}]"

    def _listen(self, pointer: Any, _: object) -> None:
        event = pointer.contents
        if event.kind == 0:
            self._notes.append(event.message.decode(errors="replace"))
        elif self.progress:
            value, bound = (None if math.isnan(x) else x for x in (event.value, event.bound))
            self._latest = Progress(event.seconds, value, bound, event.starts, event.nodes)

    def halt(self) -> None:
        """Stops the solver and waits. It reads memory that is to be freed, so Ctrl-C waits too."""
        self.stop()
        while not self._over.is_set():
            try:
                self._over.wait()
            except KeyboardInterrupt:
                continue


def _callers_depth() -> int:
    """The stack level of the first frame outside this package."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back and frame.f_code.co_filename.startswith(f"{HOME}{os.sep}"):
        frame, depth = frame.f_back, depth + 1
    return depth
