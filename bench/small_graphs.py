"""Lists of small graphs against nauty's countg, which counts graphs by their clique number.

Needs nauty, whose geng and genrang also make the graphs. Times are the processor time of the whole
process. Motzkin writes every result to a file. Each figure is the median over the rounds, in which
the programs take turns on fresh graphs.
"""

import json
import re
import resource
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import median

import harness

RANDOM_GRAPHS = {20: 200_000, 50: 50_000, 100: 4000, 200: 200}


def seconds_of(*command: object) -> tuple[float, float, str]:
    """Processor time, wall time and output."""
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    output = harness.run(*command)
    after, wall = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter() - began
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, wall, output


def check_agreement(results: Path, table: str) -> None:
    theirs = re.findall(r"(\d+) graphs : maxclique=(\d+)", table)
    with results.open() as lines:
        ours = Counter(json.loads(line)["value"] for line in lines)
    if ours != {int(value): int(count) for count, value in theirs}:
        raise SystemExit(f"the counts differ: {ours} against {table}")


def one_round(program: Path, prefix: str, graphs: Path) -> tuple[float, float, float]:
    """Our time, countg's, and what a second thread gains."""
    out = graphs.with_name("results")
    batch = [program, "batch", graphs, "--out", out, "--quiet"]
    theirs, _, table = seconds_of(f"{prefix}countg", "-q", "--k", graphs)
    ours, one_thread, _ = seconds_of(*batch, "--threads=1")
    out.unlink()
    _, two_threads, _ = seconds_of(*batch, "--threads=2")
    check_agreement(out, table)
    out.unlink()
    return ours, theirs, one_thread / two_threads


def main() -> None:
    parser = harness.parser(__doc__, data=False)
    parser.add_argument("--prefix", default="nauty-", help="of the names of nauty's programs")
    parser.add_argument("--rounds", type=int, default=7)
    given = parser.parse_args()
    titles = ["Microseconds a graph", "countg's", "Our time over countg's", "Its range"]
    harness.header("Graphs", *titles, "Two threads over one")
    with tempfile.TemporaryDirectory() as folder:
        graphs = Path(folder, "graphs.g6")
        for order in [9, *RANDOM_GRAPHS]:
            rounds = []
            for seed in range(1, given.rounds + 1):
                recipe = ["genrang", "-g", "-P1/2", f"-S{seed}", order, RANDOM_GRAPHS.get(order)]
                maker, *words = ["geng", order] if order == 9 else recipe
                graphs.write_text(harness.run(f"{given.prefix}{maker}", "-q", *words))
                rounds.append(one_round(given.program, given.prefix, graphs))
            scale = 1e6 / graphs.read_text().count("\n")
            ours, theirs, gain = map(median, zip(*rounds, strict=True))
            ratios = [own / peer for own, peer, _ in rounds]
            name = "All of order 9" if order == 9 else f"G({order}, 0.5)"
            spread = f"{min(ratios):.3g} to {max(ratios):.3g}"
            harness.row(name, ours * scale, theirs * scale, median(ratios), spread, gain)


if __name__ == "__main__":
    main()
