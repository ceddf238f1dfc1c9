"""Two MPI ranks against one process, on a batch of graphs."""

import shlex
import tempfile
import time
from pathlib import Path

import harness


def timed(*command: object) -> float:
    began = time.perf_counter()
    harness.run(*command)
    return time.perf_counter() - began


def ranks(program: Path, folder: Path, launcher: list[str]) -> None:
    (folder / "graphs").mkdir()
    for seed in range(300):
        harness.generate(program, folder / f"graphs/{seed}", "gnp", 400, 0.9, "--seed", seed)
    batch = [program, "batch", folder / "graphs", "--starts=64", "--threads=1", "--quiet"]
    harness.header("One process", "Two ranks", "Ratio")
    for _ in range(3):
        one, two = timed(*batch), timed(*launcher, "-n", 2, *batch)
        harness.row(one, two, one / two)


def main() -> None:
    parser = harness.parser(__doc__, data=False)
    parser.add_argument("--launcher", type=shlex.split, default=["mpirun"])
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        ranks(given.program, Path(folder), given.launcher)


if __name__ == "__main__":
    main()
