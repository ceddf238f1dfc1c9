"""How often, and how soon, the default settings reach the best-known cliques."""

from statistics import median

import harness


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--family", default="dimacs", choices=["dimacs", "bhoslib", "weighted"])
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    given, passed_on = parser.parse_known_args()

    graphs = harness.instances(given.data, [given.family], given.only)
    reached = [0] * given.seeds
    harness.header("Graph", "Best known", "Found", "Successes", "Median seconds")
    for graph in graphs:
        settings = ["--time-limit", given.time_limit, "--threads", given.threads, *passed_on]
        settings += ["--target", int(graph.best), *graph.flags]
        results = [
            harness.solve(given.program, "clique", graph.path, *settings, "--seed", seed + 1)
            for seed in range(given.seeds)
        ]
        hits = [result["value"] >= graph.best for result in results]
        reached = [count + hit for count, hit in zip(reached, hits, strict=True)]
        values = sorted({result["value"] for result in results})
        harness.row(
            graph.name,
            int(graph.best),
            ", ".join(map(str, values)),
            f"{sum(hits)}/{given.seeds}",
            float(median(result["seconds"] for result in results)),
        )
    print(f"\nBest known reached, of {len(graphs)}, by seed: {reached}")


if __name__ == "__main__":
    main()
