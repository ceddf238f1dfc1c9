"""Inputs that broke other solvers. Faults of GPUs are in tests/cuda."""

import itertools
import json
import signal

import pytest


def dimacs(n, edges, weights=()):
    edges = list(edges)
    lines = [f"p edge {n} {len(edges)}", *(f"n {v + 1} {w}" for v, w in enumerate(weights))]
    return "\n".join([*lines, *(f"e {u} {v}" for u, v in edges)]) + "\n"


def complete(n):
    return list(itertools.combinations(range(1, n + 1), 2))


def loops(n):
    return [(v, v) for v in range(1, n + 1)]


MARKET_K4 = "%%MatrixMarket matrix coordinate pattern symmetric\n 4 4 6 \n" + "".join(
    f"  {v} {u}  \n" for u, v in complete(4)
)
CYCLE = dimacs(5, [(v, v % 5 + 1) for v in range(1, 6)])
GRAPHS = {
    "triangle with a loop": (dimacs(3, complete(3) + loops(1)), [], 3),
    "only loops": (dimacs(3, loops(3)), [], 1),
    **{
        f"K{n} less an edge, looped {flags}": (dimacs(n, complete(n)[:-1] + loops(n)), flags, size)
        for n in [6, 63, 64, 65]
        for flags, size in [([], n - 1), (["--complement"], 2)]
    },
    "all arcs": (dimacs(11, itertools.permutations(range(1, 12), 2)), [], 11),
    "no vertex": (dimacs(0, []), [], 0),
    "no edge": (dimacs(5, []), [], 1),
    "indented Matrix Market": (MARKET_K4, [], 4),
    "graph6": ("C~\n", [], 4),
    "n squared overflows": (dimacs(100000, [(1, 100000)]), [], 2),
    "its complement": (dimacs(100000, [(1, 100000)]), ["--complement"], 99999),
    "an absurd header": ("p edge 3 3000000000\ne 1 2\n", [], 2),
    "equal weights": (dimacs(2, complete(2), [5, 5]), ["--weighted"], 10),
    "a weighted triangle": (dimacs(3, complete(3), [3, 3, 3]), ["--weighted"], 9),
    "decimal weights": (dimacs(2, [], [1.2, 1.9]), ["--weighted"], 1.9),
    "64-bit weights": (dimacs(2, [], [2**61, 2**61 + 1]), ["--weighted"], 2**61 + 1),
    "K5 ends at once": (dimacs(5, complete(5)), ["--time-limit=1000"], 5),
    "one edge": (dimacs(2, complete(2)), [], 2),
    **{f"{count} threads": (CYCLE, ["--threads", count], 2) for count in [1, 2, 64]},
}


@pytest.mark.parametrize("name", GRAPHS)
def test_graphs(motzkin, name):
    text, flags, value = GRAPHS[name]
    result = motzkin.json("clique", "-", *flags, stdin=text)
    assert (result["status"], result["value"], result["bound"]) == ("optimal", value, value)
    assert len(set(result["vertices"])) == len(result["vertices"])


def test_notes_and_wording(motzkin, hard_graph):
    done = motzkin.run("clique", "-", stdin=dimacs(3, complete(3) + loops(1), [2]))
    assert "dropped 1 loop" in done.stderr
    assert "--weighted" in done.stderr
    assert "proved optimal" in done.stdout
    assert "1 2 3" in done.stdout
    assert "best found" in motzkin.run("clique", hard_graph, "--time-limit=0.05").stdout


def test_a_large_dense_graph_shows_progress_and_stops(motzkin, tmp_path):
    path = tmp_path / "dense.clq"
    path.write_text(motzkin.run("generate", "gnp", 3000, 0.35).stdout)
    limited = motzkin.json("clique", path, "--time-limit=0.3")
    assert limited["status"] == "time_limit"
    assert limited["bound"] > limited["value"] > 0
    with motzkin.start("clique", path, "--time-limit=1000", "--json", "--device=cpu") as process:
        assert "of 1000 s" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    assert (process.returncode, result["status"]) == (130, "interrupted")
    assert result["bound"] > result["value"] == len(result["vertices"])


@pytest.mark.parametrize(
    ("text", "flags", "value"),
    [
        ("0 1\n1 0\n", [], 0),
        ("2 -2\n0 2\n", [], 0.5),
        ("0 0\n0 0\n", [], 0),
        *[(f"{s} 0\n0 {2 * s}\n", [], 2 * s / 3) for s in [1e-12, 1, 1e12]],
        *[(f"{s} 0\n0 {2 * s}\n", ["--maximize"], 2 * s) for s in [1e-12, 1, 1e12]],
    ],
)
def test_programs(motzkin, text, flags, value):
    result = motzkin.json("stqp", "-", *flags, stdin=text)
    assert result["status"] == "optimal"
    assert result["value"] == pytest.approx(value, rel=1e-9, abs=0)
    stopped = motzkin.json("stqp", "-", *flags, "--time-limit=0", stdin=text)
    assert (stopped["bound"] - value) * (1 if flags else -1) >= -1e-15 * value


@pytest.mark.parametrize("entry", ["nan", "inf", "1e999"])
def test_numbers_that_are_not_finite(motzkin, entry):
    assert "row 2, column 2" in motzkin.run("stqp", "-", stdin=f"1 0\n0 {entry}\n", code=2).stderr
