import json
import subprocess

import numpy as np
import pytest

EXAMPLE = "data/nowak-30.txt"


def test_the_result_holds_for_the_matrix_in_each_format(motzkin, root, tmp_path):
    q = np.loadtxt(root / EXAMPLE)
    np.save(tmp_path / "q.npy", np.asfortranarray(q))
    np.savetxt(tmp_path / "q.csv.gz", q, delimiter=",")
    results = [motzkin.json("stqp", path) for path in (EXAMPLE, *tmp_path.iterdir())]
    for result in results:
        x = np.array(result["x"])
        assert result["status"] == "optimal"
        assert result["value"] == pytest.approx(x @ q @ x) == results[0]["value"]
        assert 0 <= result["gap"] == result["value"] - result["bound"] < 1e-5


@pytest.mark.parametrize("vector", ["1 0\n", "2\n1\n0\n", "c\n1\n0\n", ",0\n0,1\n1,0\n"])
def test_a_linear_term_is_added_and_travels_with_the_result(motzkin, tmp_path, vector):
    matrix, linear = tmp_path / "q.txt", tmp_path / "c.txt"
    matrix.write_text("1 0\n0 1\n")
    linear.write_text(vector)
    result = motzkin.json("stqp", matrix, "--linear", linear)
    assert result["x"] == pytest.approx([0.25, 0.75])
    assert result["value"] == pytest.approx(7 / 8)
    motzkin.run("verify", matrix, "-", stdin=json.dumps(result))
    assert "vector of 30" in motzkin.run("stqp", EXAMPLE, "--linear", linear, code=2).stderr


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    "settings", [[], ["--method", "milp1", "--valid-inequalities", "--maximize"]]
)
def test_another_solver_finds_the_same_optimum_in_the_export(motzkin, tmp_path, suffix, settings):
    model, report = tmp_path / f"model.{suffix}", tmp_path / "report"
    matrix = motzkin.run("generate", "nowak", 12, 0.5).stdout
    value = motzkin.json("stqp", "-", "--export", model, *settings, stdin=matrix)["value"]
    reader = "--lp" if suffix == "lp" else "--freemps"
    subprocess.run(["glpsol", reader, model, "-o", report], check=True, capture_output=True)
    objective = float(report.read_text().split("objective =")[1].split()[0])
    assert objective == pytest.approx(-value if settings else value)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"x": [1.5, -0.5]}, "negative"),
        ({"x": [0.5, 0.6]}, "sums to"),
        ({"x": [1]}, "1 entries"),
        ({"value": 0.6}, "the value is"),
        ({"bound": 0.7}, "wrong side"),
        ({"bound": 0.6}, "does not meet"),
        ({"maximize": True}, "wrong side"),
    ],
)
def test_verify_refutes_a_changed_point(motzkin, tmp_path, change, cause):
    matrix = tmp_path / "q.txt"
    matrix.write_text("1 0\n0 2\n")
    result = motzkin.json("stqp", matrix)
    motzkin.run("verify", matrix, "-", stdin=json.dumps(result))
    assert (
        cause
        in motzkin.run("verify", matrix, "-", stdin=json.dumps(result | change), code=1).stdout
    )


def test_verify_checks_both_verdicts_on_copositivity(motzkin, root, tmp_path):
    horn, below = root / "data/horn.txt", tmp_path / "below.txt"
    below.write_text(horn.read_text().rstrip()[:-1] + "0." + "9" * 40)
    yes, no = (motzkin.json("copositive", path) for path in (horn, below))
    assert (yes["copositive"], yes["exact"], yes["x"]) == (True, True, None)
    assert (no["copositive"], no["exact"], len(no["x"])) == (False, True, 5)
    for path, right, wrong in [(horn, yes, no), (below, no, yes)]:
        motzkin.run("verify", path, "-", stdin=json.dumps(right))
        motzkin.run("verify", path, "-", stdin=json.dumps(wrong), code=1)
