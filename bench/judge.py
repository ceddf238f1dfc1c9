"""Measures the cells of one instance, and stores the curves of its single methods.

Every method that applies runs once, to the longest limit. Those that lead at a limit then run at
that limit with fresh seeds, so that none is chosen for its luck, on a quiet core and on a busy one.
"""

import argparse
import json
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import cases
import harness
import regret
from regret import Curve

SCREENING_SEED = 99


@dataclass(frozen=True)
class Cell:
    case: cases.Case
    limit: float
    busy: bool
    regret: float
    against: str
    curves: list[Curve]  # of the default


def parser(description: str | None, *, data: bool) -> argparse.ArgumentParser:
    arguments = harness.parser(description, data=data)
    arguments.add_argument("--store", type=Path, default=harness.ROOT / "build" / "scorecard")
    arguments.add_argument("--remeasure", action="store_true", help="the single methods too")
    arguments.add_argument("--only", nargs="+", metavar="NAME", help="of instances or families")
    arguments.add_argument("--seeds", type=int, default=3, help="for limits up to a second")
    arguments.add_argument("--long-seeds", type=int, default=1, help="for longer limits")
    arguments.add_argument("--jobs", type=int, default=1, help="instances at a time, a core each")
    return arguments


class Judge:
    def __init__(self, given: argparse.Namespace, case: cases.Case):
        self.given, self.case = given, case
        self.path = given.store / f"{case.name}.curves"
        stored = self.path.exists() and not given.remeasure
        self.curves: dict[str, Curve] = json.loads(self.path.read_text()) if stored else {}

    def stored(self, method: str, limit: float, seed: int, busy: bool) -> Curve:
        key = f"{method}; {limit:g} s; seed {seed}; {'busy' if busy else 'quiet'}"
        if key not in self.curves:
            self.curves[key] = regret.run(self.given.program, self.case, method, limit, seed)
            self.path.write_text(json.dumps(self.curves))
        return self.curves[key]

    def screen(self, limit: float) -> dict[str, Curve]:
        """Once one method has a proof, what the others do later is of no account."""
        curves = {}
        for method in cases.single_methods(self.given.program, self.case):
            curves[method] = self.stored(method, limit, SCREENING_SEED, busy=False)
            limit = min(limit, 0.05 + regret.seconds_to([curves[method]], "proof", 1))
        return curves

    def cell(self, methods: set[str], limit: float, busy: bool) -> Cell:
        seeds = range(1, 1 + (self.given.seeds if limit <= 1 else self.given.long_seeds))
        program, case = self.given.program, self.case
        with regret.load(busy):
            singles = {m: [self.stored(m, limit, seed, busy) for seed in seeds] for m in methods}
            default = [regret.run(program, case, case.command, limit, seed) for seed in seeds]
        return Cell(case, limit, busy, *regret.regret(default, singles, limit), default)

    def cells(self, limits: list[float], loads: list[bool], longest: float) -> list[Cell]:
        screened = self.screen(longest)
        untraced = {method for method in screened if method.startswith("bound")}
        return [
            self.cell(regret.leaders(screened, limit) | untraced, limit, busy)
            for busy in loads
            for limit in limits
        ]


def judge(
    given: argparse.Namespace,
    chosen: list[cases.Case],
    limits: list[float],
    loads: list[bool],
    longest: float,
) -> Iterator[list[Cell]]:
    """The cells of each instance, in order."""
    cores = sorted(os.sched_getaffinity(0))
    chosen = [case for case in chosen if not given.only or {case.name, case.family} & {*given.only}]
    jobs = min(given.jobs, len(cores))
    with ThreadPoolExecutor(jobs, initializer=regret.bind_thread, initargs=(cores,)) as pool:
        yield from pool.map(lambda case: Judge(given, case).cells(limits, loads, longest), chosen)
