"""Proves every StQP and decides every copositivity instance in a folder, with default settings."""

import harness


def main() -> None:
    given = harness.parser(__doc__).parse_args()
    harness.header("Set", "Instances", "Right and proved", "Slowest", "Seconds, whole process")
    for title, families in [("stqp", ["stqp", "stqp-max"]), ("copositive", ["copositive"])]:
        problems = harness.instances(given.data, families)
        right, times = 0, {}
        for problem in problems:
            result = harness.solve(given.program, title, problem.path, *problem.flags)
            if title == "stqp":
                close = abs(result["value"] - problem.best) <= 1e-8 * max(1, abs(problem.best))
                good = close and result["status"] == "optimal"
            else:
                good = result["exact"] and result["copositive"] == bool(problem.best)
            if not good:
                print(f"{problem.name}: {result['status']}, {result['value']} for {problem.best}")
            right += good
            times[problem.name] = result["wall"]
        slowest = max(times, key=times.__getitem__)
        harness.row(title, len(problems), right, slowest, times[slowest])


if __name__ == "__main__":
    main()
