"""`optimal`, `exact` and `verified` are never said of something false."""

import json
import os
import subprocess

import numpy as np
import pytest

CYCLE = "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n"


def text_of(q):
    return "".join(" ".join(map(str, row)) + "\n" for row in q.tolist())


@pytest.mark.parametrize("method", ["auto", "faces", "kkt", "milp1", "milp2"])
def test_a_penalty_hides_no_better_point(motzkin, tmp_path, method):
    """The penalty asks for x1 = x2, where the value is 1; the last vertex has 1.5."""
    a, path = np.array([1, -1, 0]), tmp_path / "q"
    path.write_text(text_of(np.array([[2, 0, 9], [0, 2, 9], [9, 9, 1.5]]) + 1e11 * np.outer(a, a)))
    result = motzkin.json("stqp", path, "--method", method)
    assert (result["status"], result["value"]) == ("optimal", 1)
    assert 1 - 1e-6 <= result["bound"] <= 1
    motzkin.run("verify", path, "-", stdin=json.dumps(result))


def test_a_wide_range_of_entries_leaves_the_bound_of_milp1_valid(motzkin):
    q = np.diag([1.0, 1, 2000, 1000, *[1e9] * 12])
    q[2, 3] = q[3, 2] = 9000
    truth = 1 / (2 + 1 / 1000 + 12 / 1e9)
    result = motzkin.json("stqp", "-", "--method=milp1", stdin=text_of(q))
    assert result["bound"] <= truth == pytest.approx(result["value"], 1e-6)


def test_an_exact_verdict_is_about_the_numbers_as_written(motzkin):
    repeats = "%%MatrixMarket matrix coordinate real general\n1 1 3\n1 1 0.3\n1 1 -0.1\n1 1 -0.2\n"
    result = motzkin.json("copositive", "-", stdin=repeats)
    assert (result["copositive"], result["exact"]) == (True, True)
    assert motzkin.json("copositive", "-", stdin="1 0\n0 -1e-400\n")["copositive"] is False
    assert "exponent" in motzkin.run("copositive", "-", stdin="1 0\n0 -1e-6000\n", code=2).stderr
    large = "%%MatrixMarket matrix coordinate real general\n1001 1001 1\n1 1 -1e-400\n"
    assert motzkin.json("copositive", "-", stdin=large)["exact"] is False


def test_a_wide_gap_proves_no_clique(motzkin):
    assert (
        motzkin.json("bound", "-", "--kind=simple", "--gap=0.4", stdin=CYCLE)["status"] != "optimal"
    )


@pytest.mark.parametrize(
    ("command", "text", "change", "flags", "cause"),
    [
        ("stqp", "2 0\n0 2\n", {"gap_limit": 1e9}, [], "gap_limit"),
        ("stqp", "2 0\n0 2\n", {"gap_limit": 0.9, "bound": 0.5}, ["--gap=1e-6"], "not meet"),
        ("stqp", "2 0\n0 2\n", {"gap": 0.1}, [], "the gap is"),
        ("stqp", "2 0\n0 2\n", {"x": [1, 0], "value": 2, "bound": 2}, [], "wrong side"),
        ("stqp", "2 0\n0 2\n", {}, ["--maximize"], "another question"),
        ("clique", CYCLE, {}, ["--complement"], "another question"),
        ("clique", CYCLE, {}, ["--weighted"], "another question"),
        ("clique", "C~\nC~\n", {}, ["--index=1"], "index 0"),
        ("copositive", "1 -2\n-2 1\n", {"value": -1000}, [], "the value is"),
        ("copositive", "1 -2\n-2 1\n", {"bound": 5}, [], "wrong side"),
        ("copositive", "1 0\n0 1\n", {"value": 0.25, "bound": 0.25}, [], "contradicts"),
        ("boxqp", "1\n1\n0\n", {"x": [0], "value": 0, "bound": 0}, [], "wrong side"),
    ],
)
def test_verify_refutes(motzkin, tmp_path, command, text, change, flags, cause):
    (tmp_path / "input").write_text(text)
    result = json.dumps(motzkin.json(command, tmp_path / "input") | change)
    assert (
        cause in motzkin.run("verify", tmp_path / "input", "-", *flags, stdin=result, code=1).stdout
    )


def test_verify_says_what_it_took_on_trust(motzkin, tmp_path):
    q, c = tmp_path / "q", tmp_path / "c"
    q.write_text("2 0\n0 2\n")
    c.write_text("-9 -9\n")
    result = motzkin.run("stqp", q, "--linear", c, "--json").stdout
    assert "trust from the result: its linear" in motzkin.run("verify", q, "-", stdin=result).stdout
    assert "linear" not in motzkin.run("verify", q, "-", "--linear", c, stdin=result).stdout
    c.write_text("0 0\n")
    motzkin.run("verify", q, "-", "--linear", c, stdin=result, code=1)


@pytest.mark.parametrize("sign", [{"SLURM_PTY_PORT": "1"}, {"SLURM_STEP_ID": "4294967290"}])
def test_a_slurm_shell_is_no_launch(motzkin, sign):
    variables = os.environ | sign | {"SLURM_STEP_NUM_TASKS": "4", "PMI_SIZE": "4"}
    command = motzkin.command("clique", "-")
    assert "optimal" in subprocess.check_output(command, input=CYCLE, env=variables, text=True)


def weighted_graph(weights, edges):
    lines = [f"n {v + 1} {weight}" for v, weight in enumerate(weights)]
    lines += [f"e {u} {v}" for u, v in edges]
    return "\n".join([f"p edge {len(weights)} {len(edges)}", *lines, ""])


@pytest.mark.parametrize(
    ("weights", "best"),
    [
        (["1/7", "6/7", "0.999999999999999999999"], [1, 2]),
        (["0.49999999999999999999991", "0.5", "0.99999999999999999999992"], [3]),
        (["1e-500", "1e-500", "3e-500"], [3]),
    ],
)
def test_the_last_digit_decides(motzkin, weights, best):
    result = motzkin.json("clique", "-", "--weighted", stdin=weighted_graph(weights, [(1, 2)]))
    assert (result["status"], result["vertices"]) == ("optimal", best)


def test_rounding_neither_ranks_a_list_nor_reaches_a_target(motzkin):
    text = weighted_graph(["3e60", "7e30", "4", "5", "1e-30"], [])
    result = motzkin.json("clique", "-", "--weighted", "--top=3", stdin=text)
    assert (result["solutions"], result["solutions_proved"]) == ([[1], [2], [4]], True)
    flags = ["--weighted", "--exclude=1", "--target=1e31", "--method=walk", "--starts=2"]
    assert motzkin.json("clique", "-", *flags, stdin=text)["status"] != "target"


@pytest.mark.parametrize("value", ["18014398509481985.0", "1.8014398509481985e16"])
def test_verify_compares_every_digit(motzkin, tmp_path, value):
    (tmp_path / "graph").write_text(weighted_graph([2**54], []))
    result = motzkin.run("clique", tmp_path / "graph", "--weighted", "--json").stdout
    motzkin.run("verify", tmp_path / "graph", "-", stdin=result.replace(str(2**54), f"{2**54}.0"))
    motzkin.run("verify", tmp_path / "graph", "-", stdin=result.replace(str(2**54), value), code=1)


def test_verify_takes_a_box_programs_gap_from_its_result(motzkin, tmp_path):
    q = np.random.default_rng(1).integers(-9, 10, (12, 12))
    (tmp_path / "box").write_text(f"12\n{text_of(q[:1])}{text_of(q + q.T)}")
    result = motzkin.json("boxqp", tmp_path / "box", "--gap=0.9", "--threads=1")
    assert result["status"] == "optimal"
    assert result["gap"] > 1e-3 * result["value"]
    motzkin.run("verify", tmp_path / "box", "-", stdin=json.dumps(result))


def test_a_bound_that_rests_on_chance_says_so(motzkin, tmp_path):
    graph = tmp_path / "graph"
    graph.write_text(motzkin.run("generate", "gnp", 900, 0.9).stdout)
    for limit in 0.5, 2, 8, 32:
        result = motzkin.json("clique", graph, "--prover=eigenvalue", "--time-limit", limit)
        if result["bound_by"] == "eigenvalue":
            break
    assert (result["bound_by"], result["bound_certain"]) == ("eigenvalue", False)
    assert (
        motzkin.json("clique", graph, "--prover=partition", "--starts=1")["bound_certain"] is True
    )


@pytest.mark.parametrize(
    "text", ["p edge 3 3\ne 3 3\ne 1 2\ne 2 3\n", "1 2\n2 3\n3 3\n", "1: 2\n2: 3\n3: 3\n"]
)
def test_a_cover_covers_loops(motzkin, tmp_path, text):
    (tmp_path / "graph").write_text(text)
    result = motzkin.json("clique", tmp_path / "graph", "--cover")
    assert (len(result["cover"]), 3 in result["cover"], result["status"]) == (2, True, "optimal")
    motzkin.run("verify", tmp_path / "graph", "-", stdin=json.dumps(result))
    result |= {"cover": [2], "vertices": [1, 3], "value": 2, "bound": 2}
    motzkin.run("verify", tmp_path / "graph", "-", stdin=json.dumps(result), code=1)


def test_a_vertex_that_is_only_declared_has_no_loop(motzkin):
    for text, flags in ("a,b\nc,\n", []), ("a b 1\nb c 0\n", ["--threshold=1"]):
        assert len(motzkin.json("clique", "-", "--cover", *flags, stdin=text)["cover"]) == 1


@pytest.mark.parametrize(
    ("variables", "threads"),
    [
        ({"OMP_NUM_THREADS": "1"}, 1),
        ({"OMP_NUM_THREADS": "1,4"}, 1),
        ({"SLURM_CPUS_PER_TASK": "1", "OMP_NUM_THREADS": "64"}, 1),
        ({"OMP_NUM_THREADS": "many"}, None),
    ],
)
def test_the_environment_limits_the_default_threads(motzkin, variables, threads):
    def count(settings, *flags):
        command = motzkin.command("clique", "-", "--json", *flags)
        return json.loads(subprocess.check_output(command, input=CYCLE, env=settings, text=True))[
            "threads"
        ]

    assert count(variables) == (threads or count({}))
    assert count(variables, "--threads=3") == 3
