"""Looks for cliffs in the default: across each threshold of order and density, and as the time
limit grows. Regret is as in regret.py, on one thread of a quiet core. Less than 1 counts as 1.
"""

import argparse
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import packings

import cases
import graphs
import harness
import judge
import programs
import regret

# By threshold: the generator, and its arguments on both sides.
CLIQUE, INDEPENDENT = graphs.random_clique, graphs.random_independent_set
SWEEPS: dict[str, tuple[cases.Generator, list[tuple[Any, ...]]]] = {
    "brief proof": (CLIQUE, [(n, 0.9) for n in (112, 128, 129, 144)]),
    "reductions": (INDEPENDENT, [(1000, p) for p in (0.04, 0.048, 0.052, 0.06)]),
    "conflicts as lists": (INDEPENDENT, [(3000, p) for p in (0.012, 0.015, 0.016, 0.02)]),
    "edges as lists": (CLIQUE, [(8000, p) for p in (0.012, 0.015, 0.016, 0.02)]),
    "always a matrix": (graphs.regular, [(n, 10) for n in (900, 1024, 1026, 1150)]),
    "largest matrix": (graphs.regular, [(n, 10) for n in (7000, 8192, 8200, 9500)]),
    "most listed conflicts": (CLIQUE, [(n, 0.1) for n in (4000, 4300, 4340, 4700)]),
    "threads of a program": (programs.nowak(0.9), [(n,) for n in (112, 128, 144, 256)]),
}
SWEEP_LIMIT = 1.0

LIMITS = [0.05, 0.1, 0.2, 0.5, 1, 2, 3.5, 5, 8]
OVER_TIME: list[tuple[str, str, cases.Generator, tuple[Any, ...]]] = [
    ("regular", "clique", graphs.regular, (1_000_000, 3)),
    ("regular", "clique", graphs.regular, (100_000, 10)),
    ("random", "clique", INDEPENDENT, (9000, 0.02)),
    ("random", "clique", CLIQUE, (3000, 0.25)),
    ("auction", "clique", packings.as_file(packings.auction), (3000, 500)),
    ("game", "stqp", programs.uniform_game, (1000,)),
]


def sweep_sizes(given: argparse.Namespace) -> None:
    harness.header("Threshold", "Sizes", "Regrets", "Largest step")
    for title, (write, sizes) in SWEEPS.items():
        command = "clique" if write.__module__ == graphs.__name__ else "stqp"
        chosen = [cases.generated(given.store, title, command, write, size) for size in sizes]
        cells = judge.judge(given, chosen, [SWEEP_LIMIT], [False], SWEEP_LIMIT)
        regrets = [max(own[0].regret, 1) for own in cells]
        steps = [max(pair) / min(pair) for pair in pairwise(regrets)]
        shown = ", ".join(f"{each:.1f}" for each in regrets)
        harness.row(title, "; ".join(map(str, sizes)), shown, max(steps, default=1.0))


def sweep_limit(given: argparse.Namespace, case: cases.Case) -> list[object]:
    """A fall is a longer limit whose best seed is behind the worst seed of a shorter one."""
    seeds = range(1, given.seeds + 1)
    runs = [[regret.run(given.program, case, case.command, t, s) for s in seeds] for t in LIMITS]
    cells: list[object] = [case.name]
    falls = 0
    for goal in "value", "bound":
        ends = [sorted(regret.last_level([curve], goal) for curve in curves) for curves in runs]
        falls += sum(b[-1] < a[0] - regret.GAP for k, a in enumerate(ends) for b in ends[k + 1 :])
        cells.append(", ".join(f"{abs(each[len(each) // 2]):.7g}" for each in ends))
    return [*cells, falls]


def sweep_limits(given: argparse.Namespace) -> None:
    harness.header("Instance", f"Median value at {LIMITS} s", "Median bound", "Falls")
    chosen = [cases.generated(given.store, *each) for each in OVER_TIME]
    cores = sorted(os.sched_getaffinity(0))
    with ThreadPoolExecutor(min(given.jobs, len(cores)), "", regret.bind_thread, (cores,)) as pool:
        for cells in pool.map(lambda case: sweep_limit(given, case), chosen):
            harness.row(*cells)


def main() -> None:
    sweeps: dict[str, Callable[[argparse.Namespace], None]]
    sweeps = {"sizes": sweep_sizes, "limits": sweep_limits}
    parser = judge.parser(__doc__, data=False)
    parser.add_argument("sweep", choices=list(sweeps))
    given = parser.parse_args()
    given.store.mkdir(parents=True, exist_ok=True)
    sweeps[given.sweep](given)


if __name__ == "__main__":
    main()
