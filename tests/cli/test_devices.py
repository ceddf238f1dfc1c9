import json
from pathlib import Path

import pytest

EXAMPLE = "data/planted-200.clq"


def test_a_missing_module_fails_cuda_and_auto_does_without(motzkin, hard_graph):
    missing = ["--cuda-module", "/nowhere.so"]
    done = motzkin.run("clique", EXAMPLE, "--device", "cuda", *missing, code=1)
    assert "cannot load the CUDA back end" in done.stderr
    done = motzkin.run("clique", hard_graph, "--time-limit", 2, "--threads", 1, *missing)
    assert "note: running on the CPU: cannot load" in done.stderr
    assert "; cpu, 1 thread" in done.stdout


def test_the_selftest_skips_a_missing_gpu_unless_it_was_asked_for(motzkin):
    report = motzkin.json("selftest", "--cuda-module", "/nowhere.so")
    assert report["failed"] == 0
    assert [check["outcome"] for check in report["checks"] if check["device"] == "cuda"] == [
        "skipped"
    ]
    motzkin.run("selftest", "--cuda-module", "/nowhere.so", "--device", "cuda", code=1)


def test_bench_sets_a_gpu_beside_cublas_and_the_cpu(motzkin, emulated):
    words = ["--device", "cuda:1", "--sizes", 20, "--batches", 2, "--duration", 0.01]
    report = motzkin.json("bench", *words, *emulated)
    rows, (gpu,) = report["rows"], report["gpus"]
    assert (gpu["device"], gpu["name"], gpu["driver_cuda"]) == ("cuda:1", "emulated", "11.0")
    assert int(gpu["toolkit"].split(".")[0]) >= 12
    assert "driver" in gpu
    descents, walk = (row for row in rows if row["device"] == "model:1")
    assert descents["evaluations_per_second"] > 0
    assert walk["moves_per_second"] > 0
    assert [row["graphs_per_second"] > 0 for row in rows if row["kernel"] == "bulk"] == [True, True]
    assert [(row["kernel"], row["baseline"]) for row in rows if row["device"] == "cuda:1"] == [
        ("cublas-fp16", None),
        ("graph-quotient", "cublas-fp16"),
        ("graph-quotient", "cpu"),
        ("cublas-fp32", None),
        ("matrix-quotient", "cublas-fp32"),
        ("walk", "cpu"),
        ("cublas-fp64", None),
        ("factor", "cublas-fp64"),
        ("factor", "cpu"),
        ("bulk", "cpu"),
    ]


def test_the_model_of_a_gpu_replays_true_answers(motzkin, emulated, tmp_path, monkeypatch):
    model = Path(emulated[-1]).with_name("libmotzkin-cuda-model.so")
    if not model.exists():
        pytest.skip("this build has no model")
    graph, report = tmp_path / "graph", tmp_path / "report"
    graph.write_text(motzkin.run("generate", "gnp", 150, 0.8).stdout)
    for name, value in {"RECORDINGS": tmp_path, "REPORT": report, "START_UP": 0}.items():
        monkeypatch.setenv(f"MOTZKIN_MODEL_{name}", str(value))
    words = ["clique", graph, "--method=walk", "--starts=8"]
    for recordings in [1, 0]:
        replayed = motzkin.json(*words, "--device=cuda", "--cuda-module", model)
        assert replayed["vertices"] == motzkin.json(*words, "--device=cpu")["vertices"]
        totals = json.loads(report.read_text())
        assert totals["recordings"] == recordings
        assert 0 < totals["busy_seconds"] <= totals["working_seconds"]
