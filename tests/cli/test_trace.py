"""--trace, and the key bound_by."""

import json
from itertools import pairwise

import pytest

KEYS = {"input", "index", "method", "device", "began", "ended", "value", "bound"}


def turns_of(path):
    turns = [json.loads(line) for line in path.read_text().splitlines()]
    assert turns
    assert all(set(turn) == KEYS and turn["began"] <= turn["ended"] for turn in turns)
    return turns


def test_the_turns_lead_to_the_result(motzkin, tmp_path):
    trace = tmp_path / "trace.jsonl"
    result = motzkin.json("clique", "data/planted-200.clq", "--threads=1", "--trace", trace)
    turns = turns_of(trace)
    assert turns[0]["method"] == "greedy"
    assert result["bound_by"] in {turn["method"] for turn in turns}
    assert (turns[-1]["value"], turns[-1]["bound"]) == (result["value"], result["bound"])
    assert turns[-1]["ended"] <= result["seconds"]
    for before, after in pairwise(turns):
        assert before["ended"] <= after["began"]
        assert before["value"] <= after["value"] <= after["bound"] <= before["bound"]


def test_a_reduced_graph_is_traced_in_the_values_of_the_whole(motzkin, tmp_path):
    graph, trace = tmp_path / "sparse.clq", tmp_path / "trace.jsonl"
    graph.write_text(motzkin.run("generate", "gnp", 1500, 0.003).stdout)
    words = [graph, "--complement", "--starts=4", "--include=1", "--trace", trace]
    result = motzkin.json("clique", *words)
    turns = turns_of(trace)
    assert {"reduction", "starts", "partition"} <= {turn["method"] for turn in turns}
    assert all(turns[0]["value"] <= turn["value"] <= result["value"] for turn in turns)
    assert all(turns[0]["bound"] >= turn["bound"] >= result["bound"] for turn in turns)


def test_a_batch_names_the_input_of_each_turn(motzkin, tmp_path):
    trace, inputs = tmp_path / "trace.jsonl", {"data/planted-200.clq", "data/hamming-6-2.clq"}
    lines = motzkin.run("batch", *inputs, "--trace", trace).stdout.splitlines()
    assert {turn["input"] for turn in turns_of(trace)} == inputs
    assert all("trace" not in json.loads(line)["settings"] for line in lines)


def test_a_turn_on_a_gpu_names_it(motzkin, emulated, tmp_path):
    trace = tmp_path / "trace.jsonl"
    words = ["--device=cuda:1", "--starts=2", "--walk-moves=50", "--trace", trace, *emulated]
    motzkin.run("clique", "data/planted-200.clq", *words)
    assert ("starts", "cuda:1") in {(turn["method"], turn["device"]) for turn in turns_of(trace)}


def test_a_trace_replaces_no_file_unasked_and_a_failure_to_write_is_reported(motzkin, tmp_path):
    kept = tmp_path / "kept.txt"
    kept.write_text("precious\n")
    solve = ["stqp", "data/nowak-30.txt", "--trace"]
    assert "--force" in motzkin.run(*solve, kept, code=2).stderr
    assert kept.read_text() == "precious\n"
    result = motzkin.json(*solve, kept, "--force")
    assert turns_of(kept)[-1]["value"] == pytest.approx(result["value"])
    for path in "/dev/full", tmp_path / "nowhere" / "trace.jsonl":
        assert "cannot write" in motzkin.run(*solve, path, code=1).stderr
    assert "needs a file" in motzkin.run(*solve, "-", code=2).stderr


@pytest.mark.parametrize(
    ("words", "method"),
    [
        (["clique", "data/random-100.clq", "--prover=branch", "--prove"], "branch"),
        (["clique", "data/planted-200.clq", "--method=walk", "--starts=1"], "colouring"),
        (["stqp", "data/nowak-30.txt", "--method=faces"], "faces"),
        (["stqp", "data/nowak-30.txt", "--method=quotient", "--starts=1"], "simple"),
        (["bound", "data/nowak-30.txt", "--kind=dc"], "dc"),
    ],
)
def test_bound_by_names_the_method(motzkin, words, method):
    assert motzkin.json(*words)["bound_by"] == method
