"""Tables of edges. The library decides what their columns are, as it does for a file."""

from collections.abc import Sequence
from ctypes import byref, c_char_p, c_int, c_void_p
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ._library import call, library, take_string

EVIDENCE_ROWS = 16384  # the library looks at no more


class Columns(NamedTuple):
    source: int
    target: int
    value: int | None
    read_as: str | None = None


def _texts(cells: Sequence[Any]) -> Any:
    texts = (b"" if cell is None else str(cell).encode(errors="replace") for cell in cells)
    return (c_char_p * len(cells))(*texts)


@dataclass(frozen=True)
class Reading:
    """The options that say how a graph is read."""

    options: c_void_p
    threshold: float | None
    absolute: bool

    def keeps(self, values: Any) -> Any:
        values = np.asarray(values)
        if values.dtype.kind not in "biuf" or not np.isfinite(values).all():
            raise ValueError("an entry or an edge's value is missing, or no finite number")
        if self.threshold is None:
            return values != 0
        return (abs(values) if self.absolute else values) >= self.threshold

    def select(self, ends: Any, values: Any) -> Any:
        """`values` is called only if there is a threshold."""
        if self.threshold is None:
            return ends
        return np.reshape(ends, (-1, 2))[self.keeps(values())]

    @property
    def names_columns(self) -> bool:
        names = b"ends", b"value-column"
        return any(library.mz_options_get(self.options, name) for name in names)

    def columns(self, rows: Sequence[Sequence[Any]], header: Sequence[Any] | None) -> Columns:
        """The rows all have one length."""
        sample = rows[:EVIDENCE_ROWS]
        width = len(header or rows[0])
        cells = _texts([cell for row in sample for cell in row])
        found, sentence = (c_int * 3)(), c_void_p()
        names = header and _texts(header)
        call(
            "choose_columns", names, cells, len(sample), width, self.options, found, byref(sentence)
        )
        value = found[2] if found[2] >= 0 else None
        return Columns(found[0], found[1], value, take_string(sentence.value))
