"""The program `motzkin`, which the package brings."""

import os
import sys

from ._library import HOME


def main() -> None:
    os.environ["LD_ORIGIN_PATH"] = str(HOME / "bin")  # for a root without /proc
    os.execv(HOME / "bin" / "motzkin", ["motzkin", *sys.argv[1:]])


if __name__ == "__main__":
    main()
