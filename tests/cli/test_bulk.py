"""Batches on the emulated GPU."""

import json
import os
import re
import signal
import time

import numpy as np
import pytest

COUNT = 500


def lines_of(path):
    whole = path.read_text().rpartition("\n")[0] if path.exists() else ""
    return [json.loads(line) for line in whole.splitlines()]


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """Graphs of 20 to 520 vertices. A core proves three in four at once; the rest are hard."""
    random, graphs, lines = np.random.default_rng(1), [], []
    for k in range(COUNT):
        n = 520 if k % 200 == 0 else 170 + k % 130 if k % 4 == 0 else 20 + k % 43
        lower = np.tril(random.random((n, n)) < (0.9 if k % 4 == 0 else 0.5), -1)
        bits = lower[np.tril_indices(n, -1)]
        sixes = np.pad(bits, (0, -len(bits) % 6)).reshape(-1, 6) @ (32 >> np.arange(6))
        order = [n] if n < 63 else [63, n >> 12, n >> 6 & 63, n & 63]
        graphs.append(lower | lower.T)
        lines.append(bytes(int(six) + 63 for six in [*order, *sixes]) + b"\n")
    path = tmp_path_factory.mktemp("bulk") / "mixed.g6"
    path.write_bytes(b"".join(lines))
    return path, graphs


def assert_complete(results, graphs):
    assert sorted(result["index"] for result in results) == list(range(len(graphs)))
    for result in results:
        graph, size = graphs[result["index"]], result["value"]
        assert result["status"] in ("optimal", "time_limit")
        assert graph[np.ix_(result["vertices"], result["vertices"])].sum() == size * (size - 1)


def wait_for_a_gpu_line(process, out):
    while not (out.exists() and '"device":"cpu+cuda' in out.read_text()):
        assert process.poll() is None
        time.sleep(0.01)


def test_a_default_batch_fills_the_gpu_and_survives_a_kill(motzkin, emulated, mixed, tmp_path):
    out = tmp_path / "out.jsonl"
    batch = ["batch", mixed[0], "--out", out, "--time-limit=2", "--gpu-slot=1", *emulated]
    with motzkin.start(*batch) as process:
        wait_for_a_gpu_line(process, out)
        process.kill()
    kept = lines_of(out)
    notes = motzkin.run(*batch, "--resume").stderr
    results = lines_of(out)
    assert 0 < len(kept) < COUNT
    assert results[: len(kept)] == kept
    assert_complete(results, mixed[1])
    assert min(result["n"] for result in results if "cuda" in result["device"]) >= 170
    # How many of those that it took get an answer from it in time depends on the emulator's speed.
    taken, busy = re.search(r"took (\d+) instances, .* were (\S+)% busy", notes).groups()
    assert int(taken) > 50
    assert float(busy) >= 90


def test_ctrl_c_ends_walks_that_would_take_hours(motzkin, emulated, mixed, tmp_path):
    out = tmp_path / "out.jsonl"
    batch = ["batch", mixed[0], "--out", out, "--device=cuda", "--walk-moves=1000000000"]
    with motzkin.start(*batch, "--time-limit=inf", *emulated) as process:
        while len(lines_of(out)) < 3:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=100) == 130
    assert {result["status"] for result in lines_of(out)} == {"optimal"}


@pytest.mark.parametrize("device", ["auto", "cuda:0"])
def test_a_failing_gpu_loses_no_finished_line(motzkin, emulated, mixed, tmp_path, device):
    out = tmp_path / "out.jsonl"
    batch = ["batch", mixed[0], "--out", out, "--shard=0/5", *emulated]
    failing = {**os.environ, "MOTZKIN_EMULATOR_FAIL_AT": "150"}
    for limit in 0.2, 0.8, 3.2, 12.8:  # on a busy machine a short run ends before that call
        out.unlink(missing_ok=True)
        settings = [f"--device={device}", "--gpu-slot=1", f"--time-limit={limit}"]
        with motzkin.start(*batch, *settings, env=failing) as process:
            notes = process.stderr.read()
        if "cuda:0: " in notes:
            break
    assert "cuda:0: " in notes
    kept = lines_of(out)
    assert (process.returncode, len(kept) == COUNT // 5) == (
        (0, True) if device == "auto" else (1, False)
    )
    motzkin.run(*batch, "--resume", "--device=cpu", f"--time-limit={limit}")
    results = lines_of(out)
    assert kept
    assert results[: len(kept)] == kept
    indices = sorted(result["index"] for result in results)
    assert indices == list(range(indices[0], COUNT, 5))
    assert all(result["status"] != "error" for result in results)


def test_a_budget_stays_on_the_cores_unless_a_gpu_is_named(motzkin, emulated, mixed):
    lines = motzkin.run("batch", mixed[0], "--starts=2", "--shard=0/2", *emulated).stdout
    assert {json.loads(line)["device"] for line in lines.splitlines()} == {"cpu"}
