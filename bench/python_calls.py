"""The Python package on graphs G(50, 0.5): one call, and 10,000 graphs against igraph's
`largest_cliques`. Each solver is given graphs of NetworkX, and then graphs of igraph."""

import time
from collections.abc import Callable
from statistics import median
from typing import Any

import igraph
import motzkin
import networkx as nx

import harness


def timed(work: Callable[..., Any], *arguments: object) -> tuple[float, Any]:
    began = time.perf_counter()
    answer = work(*arguments)
    return time.perf_counter() - began, answer


def by_igraph(graphs: list[Any]) -> list[int]:
    own = (
        g if isinstance(g, igraph.Graph) else igraph.Graph(len(g), list(g.edges)) for g in graphs
    )
    return [len(graph.largest_cliques()[0]) for graph in own]


def main() -> None:
    graphs = [nx.gnp_random_graph(50, 0.5, seed) for seed in range(10_000)]
    single = median(timed(motzkin.max_clique, graph)[0] for graph in graphs[:1000])
    print(f"One call takes {1000 * single:.2f} ms\n")
    harness.header("Graphs from", "Motzkin s", "igraph s", "Ratio")
    converted = [igraph.Graph(50, list(graph.edges)) for graph in graphs]
    for name, given in ("NetworkX", graphs), ("igraph", converted):
        ours, results = sorted(
            (timed(motzkin.max_cliques, given) for _ in range(3)), key=lambda run: run[0]
        )[1]
        theirs, sizes = timed(by_igraph, given)
        if [result.value for result in results] != sizes:
            raise SystemExit("the sizes differ")
        harness.row(name, ours, theirs, theirs / ours)


if __name__ == "__main__":
    main()
