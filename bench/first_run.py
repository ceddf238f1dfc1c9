"""The time of the first `tools/run` in a fresh clone, against that of an earlier commit. The Debian
packages should be installed already."""

import argparse
import tempfile
import time
from pathlib import Path

import harness


def first_run(commit: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        harness.run("git", "clone", "--quiet", harness.ROOT, folder)
        harness.run("git", "-C", folder, "checkout", "--quiet", commit)
        began = time.perf_counter()
        harness.run(Path(folder) / "tools/run", "clique", Path(folder) / "data/planted-200.clq")
        return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlier", metavar="COMMIT")
    earlier = parser.parse_args().earlier
    now, before = first_run("HEAD"), first_run(earlier)
    harness.header("Now, s", f"At {earlier}, s", "Ratio")
    harness.row(now, before, now / before)


if __name__ == "__main__":
    main()
