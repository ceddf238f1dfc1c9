"""The C library, through ctypes, which releases the GIL for each call."""

import ctypes
import os
from ctypes import byref, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from pathlib import Path

from ._errors import failure

HOME = Path(__file__).parent


class _Error(ctypes.Structure):
    _fields_ = (("code", c_int), ("message", ctypes.c_char * 1020))


class Event(ctypes.Structure):
    _fields_ = (
        ("kind", c_int),
        ("message", c_char_p),
        *((name, c_double) for name in ("seconds", "time_limit", "value", "bound")),
        ("starts", c_int64),
        ("nodes", c_int64),
    )


class OptionInfo(ctypes.Structure):
    _fields_ = (
        *((name, c_char_p) for name in ("name", "placeholder", "fallback", "help")),
        ("choices", ctypes.c_char * 224),
    )


class Enumeration(ctypes.Structure):
    _fields_ = (("count", c_int64), ("status", c_int), ("seconds", c_double))


class Entry(ctypes.Structure):
    _fields_ = (
        ("kind", c_int),
        ("input", c_char_p),
        ("index", c_int64),
        ("key", ctypes.c_uint64),
        ("file_bytes", c_int64),
        ("has_follower", ctypes.c_bool),
        ("suspicion", c_int),
        ("line", c_int64),
        ("warnings", c_char_p),
        ("bytes", c_void_p),
        ("length", c_size_t),
    )


ENTRY_END, ENTRY_PASSED_OVER = 0, 1

Listener = ctypes.CFUNCTYPE(None, ctypes.POINTER(Event), c_void_p)
CliqueSink = ctypes.CFUNCTYPE(ctypes.c_bool, c_void_p, c_size_t, c_void_p)

library = ctypes.CDLL(str(HOME / "lib" / "libmotzkin.so"))
library.mz_version.restype = library.mz_options_get.restype = c_char_p
library.mz_options_flag.restype = library.mz_option_describe.restype = ctypes.c_bool
library.mz_graph_written_label.restype = c_void_p
library.mz_options_create.restype = library.mz_result_json.restype = c_void_p
library.mz_fork_guard_create.restype = c_void_p

FORK_GUARD = c_void_p(library.mz_fork_guard_create())
if not FORK_GUARD:
    raise MemoryError
os.register_at_fork(
    before=lambda: library.mz_before_fork(FORK_GUARD),
    after_in_parent=lambda: library.mz_after_fork(FORK_GUARD, False),
    after_in_child=lambda: library.mz_after_fork(FORK_GUARD, True),
)


def version() -> str:
    return str(library.mz_version().decode())


def take_string(address: int | None) -> str:
    if not address:
        raise MemoryError
    text = ctypes.string_at(address).decode()
    library.mz_string_free(c_void_p(address))
    return text


def call(name: str, *arguments: object) -> None:
    """Calls a function that ends in an error argument, and raises its failure."""
    error = _Error()
    code = getattr(library, f"mz_{name}")(*arguments, byref(error))
    if code:
        raise failure(code, error.message.decode(errors="replace"))
