import itertools
import json
import os
import pty
import signal

import pytest

EXAMPLE = "data/planted-200.clq"
KEYS = {"schema", "input", "index", "problem", "n", "edges", "status", "value", "bound", "vertices"}
KEYS |= {"seconds", "seconds_to_best", "found_by", "starts", "seed", "threads", "device", "version"}


def test_the_result_holds_for_the_file(motzkin, root):
    result = motzkin.json("clique", EXAMPLE, "--target", 18, "--seed", 7)
    lines = [line.split() for line in (root / EXAMPLE).read_text().splitlines()]
    edges = {(int(line[1]), int(line[2])) for line in lines if line[0] == "e"}
    assert set(result) >= KEYS
    assert (result["input"], result["n"], result["edges"]) == (EXAMPLE, 200, len(edges))
    assert (result["value"], len(result["vertices"]), result["seed"]) == (18, 18, 7)
    assert set(itertools.combinations(result["vertices"], 2)) <= edges


def test_notes_go_to_standard_error_unless_quiet(motzkin):
    triangle = "p edge 3 4\ne 1 1\ne 1 2\ne 2 3\ne 1 3\n"
    done = motzkin.run("clique", "-", stdin=triangle)
    assert "proved optimal" in done.stdout
    assert "vertices  1 2 3\n" in done.stdout
    assert done.stderr == "note: standard input: dropped 1 loop\n"
    assert motzkin.run("clique", "-", "--quiet", stdin=triangle).stderr == ""


def test_the_examples_come_from_their_recipes(motzkin, root):
    examples = list((root / "data").glob("*.clq"))
    assert examples
    for example in examples:
        text = example.read_text()
        assert motzkin.run(*text.splitlines()[0].split()[2:]).stdout == text


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_progress_and_a_signal_gives_the_best_so_far(motzkin, hard_graph, number):
    screen, terminal = pty.openpty()
    process = motzkin.start("clique", hard_graph, "--time-limit", 100, "--json", stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"starts" not in shown:
        shown += os.read(screen, 1000)
    process.send_signal(number)
    result = json.loads(process.communicate()[0])
    os.close(screen)
    assert b" of 100 s  best " in shown
    assert (process.returncode, result["status"]) == (130, "interrupted")
    assert result["bound"] > result["value"] == len(result["vertices"]) > 40


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"vertices": [1, 2, 4]}, "not adjacent"),
        ({"vertices": [1, 2, 2]}, "twice"),
        ({"vertices": [1, 2, 9]}, "not in the graph"),
        ({"value": 4}, "the value is 3"),
        ({"bound": 2}, "below the value"),
        ({"bound": 4}, "does not meet"),
        ({"vertices": [1, 2], "value": 2, "bound": 2}, "can be added"),
        ({"complement": True}, "are adjacent"),
        ({"edges": 5}, "the input has 4"),
    ],
)
def test_verify_confirms_a_result_and_refutes_a_changed_one(motzkin, tmp_path, change, cause):
    graph = tmp_path / "paw.clq"
    graph.write_text("p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n")
    result = motzkin.json("clique", graph)
    assert motzkin.json("verify", graph, "-", stdin=json.dumps(result))["verified"]
    assert (
        cause in motzkin.run("verify", graph, "-", stdin=json.dumps(result | change), code=1).stdout
    )


def test_verify_tells_a_broken_file_from_a_wrong_result(motzkin):
    assert "not one JSON" in motzkin.run("verify", EXAMPLE, "-", stdin='{"val', code=2).stderr
    assert (
        "vertices"
        in motzkin.run("verify", EXAMPLE, "-", stdin='{"problem":"clique"}', code=2).stderr
    )


def test_a_path_that_is_not_utf8_still_gives_json(motzkin, tmp_path):
    path = tmp_path / os.fsdecode(b'caf\xe9 "1".clq')
    path.write_text("p edge 1 0\n")
    assert motzkin.json("clique", path)["input"].endswith('café "1".clq')
