"""The factorization heuristic against Tables 3, 4 and 5 of Bomze, Jarre and Rendl, and on
stable sets as completely positive programs; and the bounds on box QPs."""

import random
import tempfile
from itertools import combinations
from pathlib import Path
from statistics import median

import harness

# Table 3's sizes, Table 4's values, and the best of Table 5's three columns.
SIZES = [(n, m) for n, half in [(50, 25), (75, 40), (100, 50)] for m in (half, n, 2 * n)]
BOXES = {
    "spar020-100-1": 706.41, "spar020-100-2": 855.49, "spar020-100-3": 772.00,
    "spar030-060-1": 705.76, "spar030-060-2": 1376.59, "spar030-060-3": 1288.41,
    "spar030-080-1": 952.70, "spar030-080-2": 1597.00, "spar030-080-3": 1808.34,
    "spar040-030-1": 824.58, "spar040-030-2": 1427.94, "spar040-030-3": 1084.37,
}  # fmt: skip
CLIQUES = {
    "brock200_1": 20, "brock200_2": 11, "brock200_3": 14, "brock200_4": 16,
    "brock400_1": 24, "brock400_2": 23, "brock400_3": 23, "brock400_4": 23,
    "c-fat200-1": 12, "c-fat200-2": 24, "c-fat200-5": 58,
    "p_hat300-1": 8, "p_hat300-2": 25, "p_hat300-3": 34,
    "san200_0.7_1": 30, "san200_0.7_2": 16, "san200_0.9_1": 70, "san200_0.9_2": 60,
    "san200_0.9_3": 36, "san400_0.5_1": 13, "san400_0.7_1": 22, "san400_0.7_2": 30,
    "san400_0.7_3": 16, "san400_0.9_1": 56, "sanr400_0.5": 12, "sanr400_0.7": 20,
}  # fmt: skip


def programs(program: Path, passed_on: list[str]) -> None:
    harness.header("n", "m", "Optimum", "Relative error", "Residual", "Seconds to the best")
    errors = []
    with tempfile.TemporaryDirectory() as folder:
        for n, m in SIZES:
            path = harness.generate(program, Path(folder) / "program.dat-s", "cp", n, m)
            optimum = float(path.read_text().splitlines()[1].split()[-1])
            result = harness.solve(program, "cp", path, *passed_on)
            errors.append(abs(result["value"] / optimum - 1) if result["feasible"] else 1.0)
            harness.row(
                n, m, optimum, errors[-1], float(result["residual"]), result["seconds_to_best"]
            )
    print(f"\nMedian relative error: {median(errors):.1e}")


def boxes(program: Path, data: Path, passed_on: list[str]) -> None:
    harness.header("Instance", "Optimum", "The paper", "--no-polish", "Seconds")
    for box in harness.instances(data, ["boxqp"], BOXES):
        settings = ["--no-polish", "--target", box.best - 1e-4, *passed_on]
        result = harness.solve(program, "boxqp", box.path, *settings)
        values = (f"{value:.2f}" for value in (box.best, BOXES[box.name], result["value"]))
        harness.row(box.name, *values, result["seconds_to_best"])
    everything = harness.instances(data, ["boxqp"])
    results = [
        harness.solve(program, "boxqp", box.path, "--time-limit", 1, "--target", box.best - 1e-4)
        for box in everything
    ]
    reached = sum(result["status"] in ("target", "optimal") for result in results)
    slowest = max(result["seconds"] for result in results)
    print(
        f"\nThe default reaches {reached} of {len(everything)} optima, the slowest in {slowest} s"
    )


def box_bounds(program: Path, data: Path, passed_on: list[str]) -> None:
    harness.header("Instance", "Status", "Bound above the optimum, %", "Seconds")
    proved = 0
    for box in harness.instances(data, ["boxqp"]):
        result = harness.solve(program, "boxqp", box.path, *passed_on)
        proved += result["status"] == "optimal"
        harness.row(
            box.name, result["status"], 100 * (result["bound"] / box.best - 1), result["seconds"]
        )
    print(f"\n{proved} are proved")


def stable_sets(program: Path, passed_on: list[str]) -> None:
    """max sum X with trace 1 and X_ij = 0 on the edges, against the proved stability number."""
    harness.header("n", "Density", "Stability number", "Found", "Seconds")
    with tempfile.TemporaryDirectory() as folder:
        graph, path = Path(folder) / "graph.clq", Path(folder) / "program.dat-s"
        for seed in range(20):
            n, density, draw = (
                30 + seed * 50 // 19,
                (0.1, 0.2, 0.3, 0.5)[seed % 4],
                random.Random(seed),
            )
            vertices = range(1, n + 1)
            edges = [pair for pair in combinations(vertices, 2) if draw.random() < density]
            graph.write_text(
                f"p edge {n} {len(edges)}\n" + "".join(f"e {u} {v}\n" for u, v in edges)
            )
            lines = [f"{len(edges) + 1}\n1\n{n}\n1" + " 0" * len(edges)]
            lines += [f"0 1 {u} {v} 1" for u in vertices for v in vertices if u <= v]
            lines += [f"1 1 {v} {v} 1" for v in vertices]
            lines += [f"{k + 2} 1 {u} {v} 1" for k, (u, v) in enumerate(edges)]
            path.write_text("\n".join(lines) + "\n")
            truth = harness.solve(program, "clique", graph, "--complement", "--prove")["value"]
            result = harness.solve(program, "cp", path, "--target", truth - 1e-6, *passed_on)
            harness.row(n, density, truth, f"{result['value']:.6f}", result["seconds"])


def cliques(program: Path, data: Path, passed_on: list[str]) -> None:
    harness.header("Graph", "The paper's best", "--method factor", "Seconds")
    graphs, matched = harness.instances(data, ["dimacs"], CLIQUES), 0
    for graph in graphs:
        settings = ["--method", "factor", "--no-polish", "--target", CLIQUES[graph.name]]
        result = harness.solve(program, "clique", graph.path, *settings, *passed_on)
        matched += result["value"] >= CLIQUES[graph.name]
        harness.row(graph.name, CLIQUES[graph.name], result["value"], result["seconds_to_best"])
    print(f"\nAt least the paper's best on {matched} of {len(graphs)}")


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument(
        "table", choices=["programs", "stable-sets", "boxes", "box-bounds", "cliques"]
    )
    given, passed_on = parser.parse_known_args()
    if given.table in ("programs", "stable-sets"):
        (programs if given.table == "programs" else stable_sets)(given.program, passed_on)
    else:
        tables = {"boxes": boxes, "box-bounds": box_bounds, "cliques": cliques}
        tables[given.table](given.program, given.data, passed_on)


if __name__ == "__main__":
    main()
