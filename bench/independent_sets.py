"""Mean independent set of graphs G(700 to 800, 0.15), one thread, against KaMIS and CHILS."""

import os
import random
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import mean

import chils
import chszlablib

import harness

Edges = list[tuple[int, int]]


def kamis(n: int, edges: Edges, seconds: float) -> int:
    graph = chszlablib.Graph.from_edge_list(edges, n)
    return int(chszlablib.IndependenceProblems.redumis(graph, time_limit=seconds, seed=1).size)


def concurrent_search(n: int, edges: Edges, seconds: float) -> int:
    solver = chils.CHILS()
    for _ in range(n):
        solver.add_vertex(1)
    for u, v in edges:
        solver.add_edge(u, v)
    solver.run_full(seconds, 16, 1)
    return int(solver.get_solution_size())


PEERS: dict[str, Callable[[int, Edges, float], int]] = {"KaMIS": kamis, "CHILS": concurrent_search}


def main() -> None:
    parser = harness.parser(__doc__, data=False)
    parser.add_argument("--graphs", type=int, default=128)
    parser.add_argument("--seconds", type=float, default=0.2)
    parser.add_argument("--peer-seconds", type=float, default=5)
    parser.add_argument("--peers", nargs="*", choices=list(PEERS), default=list(PEERS))
    given = parser.parse_args()
    if os.environ.get("OMP_NUM_THREADS") != "1":
        raise SystemExit("set OMP_NUM_THREADS=1, so that the peers keep to one thread")

    sizes: dict[str, list[int]] = {name: [] for name in ["Motzkin", *given.peers]}
    settings = ["--complement", "--threads=1", "--time-limit", given.seconds]
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(1, given.graphs + 1):
            n = random.Random(seed).randint(700, 800)
            path = harness.generate(
                given.program, Path(folder) / "g", "gnp", n, 0.15, "--seed", seed
            )
            rows = [line.split() for line in path.read_text().splitlines() if line[0] == "e"]
            edges = [(int(u) - 1, int(v) - 1) for _, u, v in rows]
            sizes["Motzkin"].append(
                harness.solve(given.program, "clique", path, *settings)["value"]
            )
            for name in given.peers:
                sizes[name].append(PEERS[name](n, edges, given.peer_seconds))

    harness.header("Solver", "Mean size", "Larger than Motzkin's", "Smaller")
    for name, found in sizes.items():
        leads = [theirs - ours for theirs, ours in zip(found, sizes["Motzkin"], strict=True)]
        harness.row(
            name, f"{mean(found):.2f}", sum(d > 0 for d in leads), sum(d < 0 for d in leads)
        )


if __name__ == "__main__":
    main()
