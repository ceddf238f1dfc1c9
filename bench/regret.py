"""Curves of value and bound against time, and the regret of the default against single methods.

A level is a value or a bound, signed so that higher is better, or the proof. The time to a level is
the median over the seeds. Regret is the default's time to its last level over the best method's
time to that level. If a method reaches a higher level within the limit, it is at least the limit
over that method's time. A run that ends in a proof is judged by the proof, and any other by the
worst of value, bound and proof.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import harness
from cases import Case

GOALS = ["value", "bound", "proof"]

# Shorter times count as this: a busy machine hands out its cores in slices of about that length.
RESOLUTION = 0.01

# Levels of a program that are this near are one. It is the default --gap.
GAP = 1e-6

# By goal: the seconds at which each higher level was reached, with that level.
Curve = dict[str, list[tuple[float, float]]]


def curve_of(turns: list[harness.Result], result: harness.Result) -> Curve:
    sign = 1 if result["problem"] == "clique" or result["maximize"] else -1
    proved = result["status"] == "optimal"
    points = {
        "value": [(result["seconds_to_best"], sign * result["value"])],
        "bound": [(result["seconds"], -sign * result["bound"])],
        "proof": [(result["seconds"], 1)] if proved else [],
    }
    for goal, factor in ("value", sign), ("bound", -sign):
        points[goal] += [(t["ended"], factor * t[goal]) for t in turns if t[goal] is not None]
    curve: Curve = {goal: [] for goal in GOALS}
    for goal, steps in curve.items():
        for seconds, level in sorted(points[goal]):
            if not steps or level > steps[-1][1]:
                steps.append((round(seconds, 5), level))
    return curve


def run(program: Path, case: Case, method: str, limit: float, seed: int) -> Curve:
    """On one thread. `bound` has no turns to trace."""
    command, *flags = method.split()
    with tempfile.NamedTemporaryFile("r") as trace:
        flags += [f"--time-limit={limit}", f"--seed={seed}", "--threads=1"]
        flags += [] if command == "bound" else [f"--trace={trace.name}", "--device=cpu"]
        result = harness.solve(program, command, *case.arguments, *flags)
        return curve_of([json.loads(line) for line in trace], result)


@contextmanager
def load(busy: bool) -> Iterator[None]:
    """A busy loop takes half of the core that this thread is bound to."""
    loop = subprocess.Popen([sys.executable, "-c", "while True: pass"]) if busy else None
    try:
        yield
    finally:
        if loop:
            loop.kill()
            loop.wait()


def bind_thread(cores: list[int]) -> None:
    """Takes a core for this thread, and for the processes that it starts."""
    os.sched_setaffinity(0, {cores.pop()})


def seconds_to(curves: list[Curve], goal: str, level: float) -> float:
    whole = float(level).is_integer()
    least = level if whole else level - GAP * abs(level)
    times = [next((t for t, at in curve[goal] if at >= least), math.inf) for curve in curves]
    return max(median(times), RESOLUTION)


def last_level(curves: list[Curve], goal: str, limit: float = math.inf) -> float:
    ends = [max([-math.inf, *(at for t, at in curve[goal] if t <= limit)]) for curve in curves]
    return sorted(ends)[(len(ends) - 1) // 2]


def leaders(curves: dict[str, Curve], limit: float) -> set[str]:
    """For each goal, the method that is highest at the limit, and of equals the first there."""
    found = set()
    for goal in GOALS:
        level = max(last_level([curve], goal, limit) for curve in curves.values())
        if level > -math.inf:
            found.add(min(curves, key=lambda name: seconds_to([curves[name]], goal, level)))
    return found


def regret(
    default: list[Curve], singles: dict[str, list[Curve]], limit: float
) -> tuple[float, str]:
    """The regret, and the goal and method that it is against. It is 0 if no method keeps up."""
    worst = (0.0, "")
    proved = last_level(default, "proof") > 0
    for goal in ["proof"] if proved else GOALS:
        own = last_level(default, goal)
        for method, curves in singles.items():
            higher = {at for curve in curves for _, at in curve[goal] if at > own}
            for level in higher | ({own} - {-math.inf}):
                ratio = min(seconds_to(default, goal, level), limit)
                ratio /= seconds_to(curves, goal, level)
                worst = max(worst, (ratio, f"{goal} by {method.split(maxsplit=1)[1]}"))
    return worst
