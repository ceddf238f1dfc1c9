"""The descents alone, best of 150, against the tables of Bomze, Grippo and Palagi."""

import json
from statistics import mean

import harness


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    paper = json.loads((harness.ROOT / "bench/reference/descents.json").read_text())["best_of_150"]
    graphs = harness.instances(given.data, ["dimacs"], paper)

    harness.header("Form", "Seed", "Mean % of the paper's column", "Better", "Worse", "Seconds")
    # The paper has no column for the penalty form, so that is set against the quotient's.
    for form, column in [("quotient", 0), ("quartic", 1), ("penalty", 0)]:
        for seed in range(1, given.seeds + 1):
            settings = ["--method", form, "--no-polish", "--starts", 150, "--seed", seed]
            results = [harness.solve(given.program, "clique", g.path, *settings) for g in graphs]
            ratios = [
                result["value"] / paper[graph.name][column]
                for graph, result in zip(graphs, results, strict=True)
            ]
            harness.row(
                form,
                seed,
                f"{100 * mean(ratios):.1f}",
                sum(ratio > 1 for ratio in ratios),
                sum(ratio < 1 for ratio in ratios),
                sum(result["seconds"] for result in results),
            )


if __name__ == "__main__":
    main()
