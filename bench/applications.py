"""The graphs that applications bring, against the peers that are made for them, on one thread each.

  packing  auctions, routes, intervals and map labels: values, and the bound against the LP
  proofs   point clouds and two networks of Wikipedia pages
  large    a million vertices: values, bounds, memory and reading, and their growth

Each seed draws a new instance. A peer is a shell command, in which {graph} stands for a METIS file,
{cliques} for that of Packing.write_cliques, {folder} for MC-BRB's files, and {seconds} and {seed}
for those. The last number that a heuristic prints must be its value.
"""

import argparse
import gzip
import math
import re
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean, median

import highspy
import numpy as np
import packings

import graphs
import harness

LIMITS = [1, 10]

PACKINGS = [
    (packings.auction, 500, 150),
    (packings.auction, 3000, 500),
    (packings.auction, 20_000, 2000),
    (packings.auction, 20_000, 250),
    (packings.routing, 50_000, 2000),
    (packings.alternatives, 8000, 3000),
    (packings.intervals, 4000, 10),
    (packings.labels, 10_000, 4),
]

CLOUDS = [(1000, 0.01), (1000, 0.05), (1000, 0.5), (2000, 0.1), (5000, 0.01), (5000, 0.05)]
CLOUDS += [(5000, 0.5), (10_000, 0.01), (10_000, 0.02), (10_000, 0.2), (10_000, 0.5)]

# Each takes the order and the seed.
LARGE: dict[str, tuple[int, Callable[[int, int], graphs.Graph]]] = {
    "regular, degree 3": (10**6, lambda n, seed: graphs.regular_graph(n, 3, seed)),
    "regular, degree 10": (10**6, lambda n, seed: graphs.regular_graph(n, 10, seed)),
    "mesh": (10**6, graphs.mesh_graph),
    "auction": (20_000, lambda n, seed: packings.auction(n, n // 10, seed).conflicts),
    "routing": (50_000, lambda n, seed: packings.routing(n, n // 25, seed).conflicts),
}


def solve(
    given: argparse.Namespace, path: Path, seed: int, limit: float, *flags: object
) -> harness.Result:
    settings = ["--threads=1", "--seed", seed, "--time-limit", limit]
    return harness.solve(given.program, "clique", path, *settings, *flags)


def peer_value(command: str, **fields: object) -> float:
    _, output = harness.run_shell(command.format(**fields), limit=120)
    return float(re.findall(r"\d+", output)[-1]) if output.strip() else math.nan


def lp_value(packing: packings.Packing, seconds: float) -> float:
    """By HiGHS, over the generator's own cliques; NaN if that takes too long."""
    holds = packing.holds
    bundles, items = holds.shape
    model = highspy.Highs()
    options = {"output_flag": False, "solver": "ipm", "run_crossover": "off", "threads": 1}
    for name, value in {**options, "time_limit": seconds}.items():
        model.setOptionValue(name, value)
    model.addRows(items, np.zeros(items), np.ones(items), 0, [], [], [])
    costs = -np.floor(packing.worths)
    columns = holds.nnz, holds.indptr[:-1], holds.indices, np.ones(holds.nnz)
    model.addCols(bundles, costs, np.zeros(bundles), np.ones(bundles), *columns)
    model.run()
    solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return -model.getObjectiveValue() if solved else math.nan


def leads(ours: list[float], theirs: list[float]) -> str:
    """The mean over the seeds, and the least."""
    each = [one / other - 1 for one, other in zip(ours, theirs, strict=True)]
    return f"{mean(each):+.2%} ({min(each):+.2%})"


def measure_packing(
    given: argparse.Namespace, draw: Callable[[int], packings.Packing], seed: int
) -> dict[str, float]:
    packing = draw(seed)
    found = {"lp": lp_value(packing, given.lp_seconds)}
    with tempfile.TemporaryDirectory() as folder:
        files = {"graph": Path(folder) / "packing.graph", "cliques": Path(folder) / "cliques"}
        packing.conflicts.write_metis(files["graph"])
        packing.write_cliques(files["cliques"])
        for limit in LIMITS:
            result = solve(given, files["graph"], seed, limit, "--complement", "--weighted")
            found |= {f"value {limit}": result["value"], f"bound {limit}": result["bound"]}
            for name, command in given.peer:
                found[f"{name} {limit}"] = peer_value(command, **files, seconds=limit, seed=seed)
    return found


def print_packing(given: argparse.Namespace, pool: ThreadPoolExecutor) -> None:
    peers = [f"Lead on {name}" for name, _ in given.peer]
    harness.header("Problem", "Seconds", "Value", *peers, "Bound over value", "Most over the LP")
    draws = {f"{draw.__name__} {a} {b}": partial(draw, a, b) for draw, a, b in PACKINGS}
    pending = {
        title: [pool.submit(measure_packing, given, draw, seed) for seed in given.seeds]
        for title, draw in draws.items()
        if not given.only or title.split()[0] in given.only
    }
    for title, futures in pending.items():
        runs = [future.result() for future in futures]
        column = {key: [run[key] for run in runs] for key in runs[0]}
        for limit in LIMITS:
            values, bounds = column[f"value {limit}"], column[f"bound {limit}"]
            cells = [leads(values, column[f"{name} {limit}"]) for name, _ in given.peer]
            cells.append(f"{sum(bounds) / sum(values) - 1:.1%}")
            cells.append(f"{np.max(np.divide(bounds, column['lp'])) - 1:+.2%}")
            harness.row(title, limit, f"{mean(values):,.0f}", *cells)


def network(data: Path, name: str, seed: int) -> graphs.Graph:
    """Renumbered by the seed."""
    with gzip.open(next(data.rglob(f"{name}.csv.gz"))) as file:
        ends = np.loadtxt(file, int, delimiter=",", skiprows=1)
    numbers = np.random.default_rng(seed).permutation(ends.max() + 1)
    return graphs.Graph(len(numbers), *numbers[ends].T)


def time_proofs(given: argparse.Namespace, graph: graphs.Graph, seed: int) -> list[float]:
    """Our search, the whole process, the search on two threads, and the peer's process."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.clq"
        graph.write_dimacs(path)
        graph.write_degrees_and_lists(Path(folder))
        one, two = (solve(given, path, seed, 60, f"--threads={count}") for count in (1, 2))
        peer, _ = harness.run_shell(given.peer[0][1].format(folder=folder), limit=60)
    if {one["status"], two["status"]} != {"optimal"} or one["value"] != two["value"]:
        raise SystemExit("a proof did not end, or two disagree")
    return [one["seconds"], one["wall"], two["seconds"], min(peer, 60)]


def print_proofs(given: argparse.Namespace) -> None:
    draws = {f"cloud {n} {share}": partial(graphs.cloud_graph, n, share) for n, share in CLOUDS}
    draws |= {
        name: partial(network, given.data, name) for name in ("wiki-squirrel", "wiki-chameleon")
    }
    titles = ["Search s", "With reading s", f"{given.peer[0][0]} s", "Ratio", "With reading"]
    harness.header("Graph", *titles, "Two threads over one")
    ratios = []
    for title, draw in draws.items():
        runs = [time_proofs(given, draw(seed), seed) for seed in given.seeds]
        search, whole, parallel, peer = map(median, zip(*runs, strict=True))
        ratios.append((peer / search, peer / whole, search / parallel))
        harness.row(title, search, whole, peer, *ratios[-1])
    harness.row(
        "Geometric mean", "", "", "", *map(harness.geometric_mean, zip(*ratios, strict=True))
    )


def measure_large(given: argparse.Namespace, graph: graphs.Graph, seed: int) -> dict[str, float]:
    """The first answer's time includes the reading."""
    flags = ["--complement", *["--weighted"] * bool(len(graph.weights))]
    found: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as folder:
        path, peak = Path(folder) / "large.graph", Path(folder) / "peak"
        graph.write_metis(path)
        measured = f"/usr/bin/time --format=%M --output={peak} "
        for limit in LIMITS:
            ours = f"{given.program} clique {path} {' '.join(flags)} --threads=1 --seed={seed}"
            result = harness.solve_in_shell(f"{measured} {ours} --time-limit={limit}")
            found |= {f"value {limit}": result["value"], f"bound {limit}": result["bound"]}
            found |= {
                "reading": result["wall"] - result["seconds"],
                "memory": int(peak.read_text()),
            }
            began = time.perf_counter()
            fields = {"graph": path, "seconds": limit, "seed": seed}
            found[f"peer {limit}"] = peer_value(measured + given.peer[0][1], **fields)
            found["peer's reading"] = time.perf_counter() - began - limit
            found["peer's memory"] = int(peak.read_text())
        found["first answer"] = solve(given, path, seed, 60, *flags, "--target=1")["wall"]
    return found


def measure_tenth(given: argparse.Namespace, graph: graphs.Graph, seed: int) -> tuple[float, float]:
    """The seconds to a first answer, and the kilobytes of a run of a second."""
    flags = ["--complement", *["--weighted"] * bool(len(graph.weights))]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tenth.graph"
        graph.write_metis(path)
        settings = [*flags, "--threads=1", "--time-limit=1", "--quiet"]
        memory = harness.peak_megabytes(given.program, "clique", path, *settings)
        return solve(given, path, seed, 60, *flags, "--target=1")["wall"], 1024 * memory


def print_large(given: argparse.Namespace) -> None:
    harness.header(
        *["Graph", *(f"Lead at {limit} s" for limit in LIMITS), "Bound over value"],
        *["MB, and the peer's", "Reading s, and the peer's", "From a tenth: time, memory"],
    )
    for title, (n, draw) in LARGE.items():
        if given.only and title.split()[0].rstrip(",") not in given.only:
            continue
        runs = [measure_large(given, draw(n, seed), seed) for seed in given.seeds]
        column = {key: [run[key] for run in runs] for key in runs[0]}
        usual = {key: median(values) for key, values in column.items()}
        seconds, memory = measure_tenth(given, draw(n // 10, given.seeds[0]), given.seeds[0])
        gaps = (usual[f"bound {limit}"] / usual[f"value {limit}"] - 1 for limit in LIMITS)
        pairs = [
            (usual["memory"] / 1024, usual["peer's memory"] / 1024),
            (usual["reading"], usual["peer's reading"]),
            (usual["first answer"] / seconds, usual["memory"] / memory),
        ]
        harness.row(
            title,
            *(leads(column[f"value {limit}"], column[f"peer {limit}"]) for limit in LIMITS),
            ", ".join(f"{gap:.1%}" for gap in gaps),
            *(f"{ours:.3g}, {other:.3g}" for ours, other in pairs),
        )


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("table", choices=["packing", "proofs", "large"])
    parser.add_argument(
        "--peer", nargs=2, action="append", required=True, metavar=("NAME", "COMMAND")
    )
    parser.add_argument("--seeds", type=int, nargs="+", default=[11, 12, 13])
    parser.add_argument("--only", nargs="+", metavar="KIND")
    parser.add_argument("--lp-seconds", type=float, default=120)
    parser.add_argument("--jobs", type=int, default=1, help="packing problems at a time")
    given = parser.parse_args()
    if given.table == "packing":
        with ThreadPoolExecutor(given.jobs) as pool:
            print_packing(given, pool)
    else:
        (print_proofs if given.table == "proofs" else print_large)(given)


if __name__ == "__main__":
    main()
