"""The regret of the default against the best single method, on one thread; see regret.py.

The curves of the single methods are stored, so that a rerun measures only the default. Remeasure
them on another machine, or after a change to a method.
"""

import cases
import harness
import judge

LIMITS = [0.1, 1.0, 10.0]
LOADS = {"quiet": False, "busy": True}


def summarise(cells: list[judge.Cell]) -> None:
    harness.header("Families", "Machine", "Cells", "At most 3", "At most 10", "Worst")
    for held_out in False, True:
        for load, busy in LOADS.items():
            regrets = [
                cell.regret
                for cell in cells
                if cell.busy == busy and (cell.case.family in cases.HELD_OUT) == held_out
            ]
            if regrets:
                shares = [sum(r <= most for r in regrets) / len(regrets) for most in (3, 10)]
                title = "Held out" if held_out else "Tuned on"
                harness.row(title, load, len(regrets), *(f"{s:.0%}" for s in shares), max(regrets))


def main() -> None:
    parser = judge.parser(__doc__, data=True)
    parser.add_argument("--limits", nargs="+", type=float, default=LIMITS)
    parser.add_argument("--loads", nargs="+", choices=list(LOADS), default=list(LOADS))
    parser.add_argument("--tuning", action="store_true", help="leave out the held-out families")
    given = parser.parse_args()
    given.store.mkdir(parents=True, exist_ok=True)
    chosen = cases.scorecard_cases(given.data, given.store)
    chosen = [case for case in chosen if not given.tuning or case.family not in cases.HELD_OUT]
    loads = [LOADS[name] for name in given.loads]

    titles = [f"{name} {limit:g} s" for name in given.loads for limit in given.limits]
    harness.header("Instance", *titles, "The worst is against")
    cells = []
    for own in judge.judge(given, chosen, given.limits, loads, max(LIMITS)):
        worst = max(own, key=lambda cell: cell.regret)
        harness.row(worst.case.name, *(cell.regret for cell in own), worst.against)
        cells += own
    print()
    summarise(cells)


if __name__ == "__main__":
    main()
