"""`stqp` against general solvers on Nowak's instances, one thread each, in seconds after reading.

HiGHS and SCIP get the exported MILP2. Gurobi gets it too, where its size-limited licence allows.
A time after ">" is the limit, reached without a proof.
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import gurobipy
import highspy
import pyscipopt

import harness

INSTANCES = [
    f"Problem_{n}x{n}({name}"
    for n, name in [(100, "0.25)_3"), (100, "0.5)"), (100, "0.75)"), (200, "0.25)"), (200, "0.5)")]
]
GAP = 1e-6

# A peer loads the model, and returns a function that solves it: to its optimum, or to None.
Solver = Callable[[], float | None]


def highs(model: Path, limit: float) -> Solver:
    solver = highspy.Highs()
    for name, value in [
        ("output_flag", False),
        ("threads", 1),
        ("time_limit", limit),
        ("mip_rel_gap", GAP),
    ]:
        solver.setOptionValue(name, value)
    solver.readModel(str(model))

    def solve() -> float | None:
        solver.run()
        proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return float(solver.getObjectiveValue()) if proved else None

    return solve


def gurobi(model: Path, limit: float) -> Solver:
    settings = {"OutputFlag": 0, "Threads": 1, "TimeLimit": limit, "MIPGap": GAP}
    solver = gurobipy.read(str(model), gurobipy.Env(params=settings))

    def solve() -> float | None:
        solver.optimize()
        return float(solver.ObjVal) if solver.Status == gurobipy.GRB.OPTIMAL else None

    return solve


def scip(model: Path, limit: float) -> Solver:
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(model))
    solver.setParams({"limits/time": limit, "limits/gap": GAP})

    def solve() -> float | None:
        solver.optimize()
        return float(solver.getObjVal()) if solver.getStatus() in ("optimal", "gaplimit") else None

    return solve


def time_peer(solve: Solver, optimum: float, limit: float) -> tuple[float, str]:
    began = time.perf_counter()
    value = solve()
    seconds = time.perf_counter() - began
    if value is None:
        return limit, f">{limit:g}"
    return seconds, f"{seconds:.3g}" + ("" if abs(value - optimum) < 1e-4 else " (wrong)")


def compare(program: Path, problem: harness.Instance, model: Path, limit: float) -> None:
    command = ["stqp", problem.path, "--threads", 1, "--time-limit", limit]
    harness.solve(program, *command, "--export", model)
    ours = median(harness.solve(program, *command, "--seed", seed)["seconds"] for seed in range(5))
    baseline, text = time_peer(highs(model, limit), problem.best, limit)
    cells = [f"{ours:.2g}", text, f"{'>' * text.startswith('>')}{baseline / ours:,.0f}"]
    for peer in (gurobi, scip):
        try:
            cells.append(time_peer(peer(model, limit), problem.best, limit)[1])
        except gurobipy.GurobiError:
            cells.append("no licence")
    for method in ("kkt", "milp1", "milp2"):
        result = harness.solve(program, *command, "--method", method)
        seconds = f"{result['seconds']:.3g}" if result["status"] == "optimal" else f">{limit:g}"
        cells.append(f"{seconds} ({result['nodes']})")
    harness.row(problem.name.removeprefix("Problem_"), *cells)


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--time-limit", type=float, default=60)
    given = parser.parse_args()
    harness.header(
        "Instance",
        "auto",
        "HiGHS",
        "Ratio",
        "Gurobi",
        "SCIP",
        "kkt (nodes)",
        "milp1 (nodes)",
        "milp2 (nodes)",
    )
    with tempfile.TemporaryDirectory() as folder:
        for problem in harness.instances(given.data, ["stqp"], INSTANCES):
            compare(given.program, problem, Path(folder) / "model.lp", given.time_limit)


if __name__ == "__main__":
    main()
