import json

import numpy as np
import pytest

# max X11 + 2 X22 + 3 X33 with X11 + X22 = 1, X12 = 0.4 and X33 = 2; the last is a diagonal block.
BLOCKS = """"a program in SDPA's own style
3 = mDIM
2 = nBLOCK
(2, -1) = bLOCKsTRUCT
{1, 0.4,
 2}
0 1 1 1 1
0 1 2 2 2
0 2 1 1 3
1 1 1 1 1
1 1 2 2 1
2 1 1 2 0.5
3 2 1 1 1
"""


def test_cp_reads_blocks_and_writes_a_factor(motzkin, tmp_path):
    path = tmp_path / "blocks.dat-s"
    path.write_text(BLOCKS)
    result = motzkin.json("cp", path, "--starts", 4)
    x = np.array(result["V"]) @ np.array(result["V"]).T
    assert (x[0, 0], x[1, 1], x[0, 1], x[2, 2]) == pytest.approx((0.2, 0.8, 0.4, 2), abs=1e-6)
    assert result["value"] == pytest.approx(7.8)
    assert result["feasible"]
    assert result["residual"] < 1e-9
    assert motzkin.json("cp", path, "--starts", 4, "--minimize")["value"] == pytest.approx(7.2)
    motzkin.run("verify", path, "-", stdin=json.dumps(result))
    result["V"][0][0] += 0.01
    assert (
        "misses a constraint"
        in motzkin.run("verify", path, "-", stdin=json.dumps(result), code=1).stdout
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\n1\n2\n", "cut short"),
        ("1\n1\n2\n1\n1 1 1 3 1\n", ":5: the column is 3"),
        ("1\n1\n-2\n1\n1 1 1 2 1\n", ":5: the column is 2"),
        ("1\n1\n2\n1\n1 1 1 1 nan\n", ":5: the entry should be a finite"),
        ("1\n1\n2\n1\n1 1 1 1 0,5\n", "decimal mark"),
        ("1\n1\n2\n1\n1 1 1 2 1\n1 1 2 1 1\n", "one triangle"),
    ],
)
def test_a_bad_program_is_refused(motzkin, text, cause):
    assert cause in motzkin.run("cp", "-", stdin=text, code=2).stderr


def test_a_generated_program_states_its_optimum(motzkin):
    text = motzkin.run("generate", "cp", 10, 6).stdout
    optimum = float(text.splitlines()[1].split()[-1])
    assert motzkin.json("cp", "-", "--starts", 8, stdin=text)["value"] == pytest.approx(optimum)


def test_boxqp(motzkin, tmp_path):
    path = tmp_path / "box.in"
    path.write_text("2\n1 1\n-4 -3\n-3 2\n")
    result = motzkin.json("boxqp", path, "--starts", 2)
    assert (result["x"], result["value"]) == ([0, 1], 2)
    motzkin.run("verify", path, "-", stdin=json.dumps(result))
    motzkin.run("verify", path, "-", stdin=json.dumps(result | {"x": [0, 2]}), code=1)
    assert "cut short" in motzkin.run("boxqp", "-", stdin="2\n1 1\n-4 -3\n", code=2).stderr


@pytest.mark.parametrize(
    ("path", "bound"), [("data/horn.txt", 5**-0.5 * 2 - 1), ("data/johnson-8-4-4.clq", 14)]
)
def test_bound_takes_matrices_and_graphs(motzkin, path, bound):
    result = motzkin.json("bound", path, "--kind", "dnn")
    assert result["bound"] == pytest.approx(bound, rel=1e-5)
    assert (result["kind"], result["converged"]) == ("dnn", True)
    motzkin.run("verify", path, "-", stdin=json.dumps(result))


def test_programs_below_a_title(motzkin):
    program = "1\n1\n2\n1\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1"
    for command, text, value in [("cp", program, 1), ("boxqp", "2\n1 -1\n-2 3\n3 1\n", 2.5)]:
        result = motzkin.json(command, "-", "--starts=4", stdin="Example 2\n" + text)
        assert result["value"] == pytest.approx(value)
    assert "truncated" in motzkin.run("cp", "-", "--starts=1", stdin=program).stderr
    assert motzkin.json("bound", "-", stdin="Example 2\np edge 3 1\ne 1 2\n")["edges"] == 1
