"""The program when memory runs out, output cannot be written, or a signal comes."""

import gzip
import itertools
import json
import os
import pty
import re
import signal
import subprocess

import pytest

FILES = {
    "graph": gzip.compress("Zoë,Bob\nBob,Al\nAl,Zoë\n".encode()),
    "graphs": b"C~\nC?\n",
    "matrix": b"1/9 -2/3\n0 0.9999999999999999999999\n",
    "box": b"2\n1 -1\n-2 3\n3 1\n",
    "program": b"1\n1\n2\n1\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n",
    "known": b"graphs#1\t1\n",
    "list": b"folder\n",
    "folder/S_A.txt": b"3, 4\n1, 2\n",
    "folder/S_graph_indicator.txt": b"1\n1\n2\n2\n",
    "folder/listed": b"1\n2 0\n0 1 1\n0 1 0\n",
    "folder/run.log": b"done\n",
}
COMMANDS = [
    "enumerate graph --threads=1",
    "clique graph --json",
    "stqp matrix",
    "copositive matrix --json",
    "bound matrix --kind=simple",
    "batch graphs --list=list --threads=1",
    "report results --best-known=known",
    "report results --summary",
    "verify matrix witness --json",
    "verify results",
    "convert graph --to=pajek",
    "generate cp 5 2",
]
USING_BLAS = [
    "cp program --starts=1",
    "boxqp box --starts=1",
    "bench --sizes=9 --duration=0.001 --device=cpu",
    "selftest --device=cpu",
]


@pytest.fixture(scope="module")
def run(motzkin, tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    (folder / "folder").mkdir()
    for name, content in FILES.items():
        (folder / name).write_bytes(content)
    (folder / "folder/graph").write_bytes(FILES["graph"])

    def run(words, stdout=subprocess.PIPE, **variables):
        settings = {"cwd": folder, "env": os.environ | variables, "text": True, "timeout": 120}
        command = motzkin.command(*words.split())
        return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, **settings)

    (folder / "witness").write_text(run("copositive matrix --json").stdout)
    (folder / "results").write_text(run("batch graphs").stdout)
    return run


def without_times(output):
    return re.sub(r'"seconds\w*":[^,]*|search .*', "", output)


@pytest.mark.parametrize("words", COMMANDS)
def test_any_allocation_may_fail_and_change_nothing_in_silence(motzkin, run, words):
    allocator = motzkin.build / "libfailing-allocator.so"
    if not allocator.exists():
        pytest.skip("built with a sanitizer")
    truth, failures = without_times(run(words).stdout), 0
    for count in itertools.count():
        done = run(words, LD_PRELOAD=str(allocator), MOTZKIN_FAIL_AFTER=str(count))
        failures += done.returncode != 0
        if done.returncode:
            assert (done.returncode, "memory" in done.stdout + done.stderr) == (1, True), done
        else:
            assert without_times(done.stdout) == truth, count
        if "spared" in done.stderr:
            break
    assert failures > 3


@pytest.mark.parametrize("words", [*COMMANDS, *USING_BLAS, "generate gnp 300 0.5", "--help"])
def test_a_full_disk_or_a_closed_pipe_is_a_failure_and_only_the_disk_is_reported(run, words):
    reading_end, closed_pipe = os.pipe()
    os.close(reading_end)
    for output in (os.open("/dev/full", os.O_WRONLY), closed_pipe):
        done = run(words, stdout=output)
        os.close(output)
        assert (done.returncode, "cannot write" in done.stderr) == (1, output != closed_pipe)


@pytest.mark.parametrize(
    "words",
    [
        "convert graph /dev/full --to=csv",
        "report results --out=/dev/full",
        "batch graph --out=/dev/full",
        "clique graph --out=/dev/full",
        "enumerate graph --out=/dev/full",
    ],
)
def test_so_is_a_named_output_on_a_full_disk(run, words):
    done = run(words)
    assert (done.returncode, "cannot write" in done.stderr) == (1, True)


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        *[("gnp 300 0.9", f"clique --method={m}") for m in ["penalty", "factor", "walk", "exact"]],
        ("gnp 20000 0.0005", "clique --complement"),
        ("gnp 300 0.5", "bound --kind=theta --gap=1e-10"),
        *[("nowak 200 0.99", f"stqp --method={m}") for m in ["quartic", "factor", "kkt", "milp2"]],
        ("nowak 300 0.99", "bound --kind=dc --gap=1e-10"),
        ("cp 20 10", "cp"),
    ],
)
def test_a_signal_leaves_a_result_that_holds(motzkin, tmp_path, recipe, words):
    path = tmp_path / "input"
    path.write_text(motzkin.run("generate", *recipe.split()).stdout)
    screen, terminal = pty.openpty()
    process = motzkin.start(*words.split(), path, "--time-limit=100", "--json", stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"of 100 s" not in shown:
        shown += os.read(screen, 1000)
    process.send_signal(signal.SIGTERM)
    result = process.communicate()[0]
    os.close(screen)
    assert (process.returncode, json.loads(result)["status"]) == (130, "interrupted")
    motzkin.run("verify", path, "-", stdin=result)


@pytest.mark.parametrize(
    "words", ["bound data/horn.txt", "clique data/random-100.clq --method=factor --starts=2"]
)
def test_a_limit_on_address_space_gives_a_result_or_an_error(motzkin, root, words):
    if not (motzkin.build / "libfailing-allocator.so").exists():
        pytest.skip("built with a sanitizer")
    command, codes = motzkin.command(*words.split(), "--threads=2"), set()
    for megabytes in [*range(30, 900, 60), 100000]:
        limited = ["prlimit", f"--as={megabytes << 20}", *command]
        done = subprocess.run(limited, cwd=root, capture_output=True, text=True, timeout=60)
        assert not done.returncode or "memory" in done.stderr
        codes.add(done.returncode)
    assert codes == {0, 1}
