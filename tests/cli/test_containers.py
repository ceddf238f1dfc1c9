"""Output and signals, as containers and schedulers have them."""

import json
import os
import shlex
import signal
import subprocess
import time
from pathlib import Path

import pytest

EXAMPLE = "data/hamming-6-2.clq"
WARNINGS = [signal.SIGHUP, signal.SIGXCPU, signal.SIGUSR1, signal.SIGUSR2]


@pytest.fixture(scope="module")
def unshare():
    command = ["unshare"] if os.geteuid() == 0 else ["unshare", "--map-root-user"]
    if subprocess.run([*command, "-mpf", "true"], capture_output=True).returncode:
        pytest.skip("this system allows no namespaces")
    return command


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def catches(pid, number):
    status = Path(f"/proc/{pid}/status").read_text()
    caught = int(status.partition("SigCgt:")[2].split()[0], 16)
    return "Name:\tmotzkin" in status and caught >> (number - 1) & 1


def searching(motzkin, graph, folder, *words, **settings):
    trace = folder / "trace"
    trace.unlink(missing_ok=True)
    process = motzkin.start(
        "clique", graph, "--time-limit=100", "--trace", trace, *words, **settings
    )
    wait_until(lambda: trace.exists() and trace.stat().st_size)
    return process


def test_a_killed_run_blocks_nothing_and_its_draft_is_taken_over(motzkin, hard_graph, tmp_path):
    out = tmp_path / "out.json"
    with searching(motzkin, hard_graph, tmp_path, "--out", out) as process:
        motzkin.run("clique", EXAMPLE, "--out", out)
        process.kill()
    motzkin.run("clique", EXAMPLE, "--json", "--out", out, "--force")
    assert json.loads(out.read_text())["value"] == 32
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.json", "trace"]


MOUNTS = {
    "by itself": "mount --bind host in/out",
    "in a closed folder": "mount --bind -o ro in in; mount --bind host in/out",
    "behind a link": "ln -sf ../host in/out",
}


@pytest.mark.parametrize("mount", MOUNTS)
def test_a_file_that_cannot_be_replaced_is_written(motzkin, root, unshare, tmp_path, mount):
    script = f"""
        mkdir in; touch host in/out; {MOUNTS[mount]}
        M={shlex.quote(str(motzkin.path))}
        $M clique {root / EXAMPLE} --json --out in/out; cat host
        $M clique missing --out in/out --force || cat host
        echo 'C?' > g; $M batch g --out in/out --force
        echo 'C~' > g; $M batch g --out in/out --resume; cat host
    """
    output = subprocess.check_output([*unshare, "-m", "sh", "-ec", script], cwd=tmp_path)
    assert [json.loads(line)["value"] for line in output.splitlines()] == [32, 32, 4]


@pytest.mark.parametrize(
    "mount", ["mount --bind -o ro in in", "touch host in/out; mount --bind -o ro host in/out"]
)
@pytest.mark.parametrize("command", ["clique", "batch", "convert", "report"])
def test_output_that_cannot_be_written_is_found_first(motzkin, unshare, tmp_path, mount, command):
    (tmp_path / "input").write_text("no graph, and no result")
    script = f"mkdir in; {mount}; {shlex.join(motzkin.command(command, 'input', '--out=in/out'))}"
    done = subprocess.run([*unshare, "-m", "sh", "-ec", script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, b"cannot write in/out: Read-only" in done.stderr) == (1, True)


@pytest.mark.parametrize("number", WARNINGS)
def test_a_scheduler_s_warning_gives_the_best_so_far(motzkin, hard_graph, tmp_path, number):
    def listen():
        signal.signal(number, signal.SIG_DFL)

    words = ["--json", "--out", tmp_path / "out"]
    with searching(motzkin, hard_graph, tmp_path, *words, preexec_fn=listen) as process:
        process.send_signal(number)
    result = json.loads((tmp_path / "out").read_text())
    assert (process.returncode, result["status"], result["value"] > 20) == (
        130,
        "interrupted",
        True,
    )


def test_an_ignored_signal_stays_ignored(motzkin, hard_graph, tmp_path):
    def ignore():
        signal.signal(signal.SIGHUP, signal.SIG_IGN)

    words = ["--json", "--time-limit=0.5"]
    with searching(motzkin, hard_graph, tmp_path, *words, preexec_fn=ignore) as process:
        process.send_signal(signal.SIGHUP)
        assert json.loads(process.stdout.read())["status"] == "time_limit"


@pytest.mark.parametrize(
    "words",
    ["clique -", "stqp -", "report -", "verify -", "batch -", "batch --list -", "batch fifo"],
)
def test_the_first_process_hears_a_signal_while_it_waits(motzkin, unshare, tmp_path, words):
    os.mkfifo(tmp_path / "fifo")
    command = [*unshare, "-pf", *motzkin.command(*words.split(), "--out=out")]
    with subprocess.Popen(command, cwd=tmp_path, stdin=subprocess.PIPE) as outer:
        wait_until(lambda: children_of(outer.pid))
        (first,) = children_of(outer.pid)
        wait_until(lambda: catches(first, signal.SIGTERM))
        time.sleep(0.1)
        os.kill(first, signal.SIGTERM)
        assert outer.wait(60) == 130
    assert not list(tmp_path.glob(".*"))


def children_of(pid):
    listed = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True).stdout
    return list(map(int, listed.split()))


def converse(process, graphs):
    """Sends each graph only when the one before has been answered."""
    for graph in graphs:
        process.stdin.write(graph)
        process.stdin.flush()
        yield json.loads(process.stdout.readline())
    process.send_signal(signal.SIGTERM)
    assert process.wait(60) == 130


@pytest.mark.parametrize("threads", [1, 3])
def test_a_graph_on_a_pipe_is_answered_before_the_next(motzkin, threads):
    with motzkin.start("batch", "-", f"--threads={threads}", stdin=subprocess.PIPE) as process:
        graphs = [">>graph6<<C~\n", "Bw\r\n\n", ":Bd\nC", "?\n# a remark\n"]
        assert [result["value"] for result in converse(process, graphs)] == [4, 3, 2, 1]


def test_so_is_one_that_a_gpu_has_solved(motzkin, emulated):
    words = ["--device=cuda", "--method=walk", "--starts=2", "--threads=1", *emulated]
    with motzkin.start("batch", "-", *words, stdin=subprocess.PIPE) as process:
        assert [result["value"] for result in converse(process, ["Dhc\n", "Dhc\n"])] == [2, 2]


@pytest.mark.parametrize(
    ("words", "note"),
    [
        (["batch", EXAMPLE, "r.jsonl.gz"], "plain text"),
        (["batch", EXAMPLE, "r.csv"], "'motzkin report' makes CSV"),
        (["clique", EXAMPLE, "r.txt.xz"], "plain text"),
        (["report", "-", "r.csv.gz"], "plain text"),
        (["report", "-", "r.json"], "written as HTML"),
    ],
)
def test_a_name_that_promises_another_format_gets_a_note(motzkin, tmp_path, words, note):
    assert note in motzkin.run(*words[:2], "--out", tmp_path / words[2]).stderr
