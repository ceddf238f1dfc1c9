"""Checks that the folders of host/ form no circle: each may use only those before it, whether by an
include or by a call through the public header.

usage: layers.py [HOST]
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

PROBLEMS = ["factor", "clique", "stqp"]  # others reach these only through their top headers
BELOW = ["base", "problem", "io", "verify", "backend", "cpu", "schedule", "relax"]
LAYERS = [*BELOW, *PROBLEMS, "bulk", "measure", "api"]

COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|"(?:\\.|[^"\\\n])*"', re.DOTALL)
DEFINITION = re.compile(r"^(?!static|typedef)\w[^;{}()]*\b(mz_\w+)\([^;{}]*\) \{", re.MULTILINE)


def may_use(folder: str, other: str) -> bool:
    return other in LAYERS[: LAYERS.index(folder) + 1]


def may_include(folder: str, header: str) -> bool:
    other = header.partition("/")[0]
    is_inner = other in PROBLEMS and other != folder and header != f"{other}/{other}.h"
    return header == "motzkin.h" or (may_use(folder, other) and not is_inner)


def faults(host: Path) -> Iterator[str]:
    texts = {path.relative_to(host): path.read_text() for path in sorted(host.glob("*/**/*.[ch]"))}
    code = {path: COMMENT_OR_STRING.sub("", text) for path, text in texts.items()}
    homes = {name: path.parts[0] for path in code for name in DEFINITION.findall(code[path])}
    for path, text in texts.items():
        folder = path.parts[0]
        for header in re.findall(r'^#include "(.*)"', text, re.MULTILINE):
            if not may_include(folder, header):
                yield f"host/{path} may not include {header}"
        for name in sorted(set(re.findall(r"\bmz_\w+", code[path]))):
            if not may_use(folder, homes.get(name, folder)):
                yield f"host/{path} may not use {name}, which is in {homes[name]}/"


if __name__ == "__main__":
    given = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parent.parent / "host"
    sys.exit("\n".join(faults(given)) or None)
