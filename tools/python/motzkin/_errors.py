"""What the package raises and warns of."""

import re
from typing import Any


class MotzkinError(RuntimeError):
    """A device or a library failed. Bad input is a ValueError instead."""


class MotzkinWarning(UserWarning):
    """Something was odd about an input."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solver. `result` is what it would have returned: the best so far."""

    def __init__(self, result: Any) -> None:
        super().__init__("the attribute `result` holds the best answer so far")
        self.result = result


class UnknownOption(TypeError, ValueError):
    """A keyword that the function does not take."""


class MissingFile(FileNotFoundError, ValueError):
    """A path that leads nowhere."""


def in_python_terms(message: str) -> str:
    """The library speaks of `--time-limit`, and callers of `time_limit`."""
    message = message.replace("--start-vertices", "--start-from")
    return re.sub(r"(?<![\w/-])--([a-z][a-z-]*)", lambda flag: flag[1].replace("-", "_"), message)


def failure(code: int, message: str) -> Exception:
    """For an mz_code."""
    kinds = {1: ValueError, 2: ValueError, 3: MemoryError, 6: ValueError}
    missing = code == 2 and message.endswith("No such file or directory")
    return (MissingFile if missing else kinds.get(code, MotzkinError))(in_python_terms(message))
