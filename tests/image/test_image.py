"""The container commands of the manual, as the image's user and as its first process."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import time

import pytest


@pytest.fixture
def folder(root, tmp_path):
    tmp_path.chmod(0o755)
    shutil.copytree(root / "data/formats", tmp_path / "graphs")
    shutil.copy(root / "data/hamming-6-2.clq", tmp_path / "graph.clq")
    return tmp_path


def run(image, *words, **settings):
    return subprocess.run(image.command(words), capture_output=True, text=True, **settings)


def test_the_commands_of_the_manual(image, root, folder):
    pages = [root / "README.md", *sorted((root / "docs").glob("*.md"))]
    lines = [
        line for page in pages for line in re.findall(r"^docker run (.*)", page.read_text(), re.M)
    ]
    assert len(lines) >= 4
    for line in lines:
        expanded = line.replace("$(id -u)", str(os.getuid())).replace("$PWD", str(folder))
        done = run(image, *shlex.split(expanded))
        if "--device cuda" in line and not shutil.which("nvidia-smi"):
            assert (done.returncode, "driver" in done.stdout + done.stderr) == (1, True)
        else:
            assert done.returncode == 0, done.stderr
    results = [json.loads(line) for line in (folder / "results.jsonl").read_text().splitlines()]
    assert [result["value"] for result in results] == [4] * len(list(folder.glob("graphs/*")))
    assert run(image, "-v", f"{folder}:/data", "motzkin", "verify", "results.jsonl").returncode == 0


def test_the_libraries_that_load_on_demand_are_there(image, folder):
    shutil.make_archive(folder / "graphs", "zip", folder / "graphs")
    mounted = ["-v", f"{folder}:/data", "motzkin"]
    assert run(image, *mounted, "batch", "graphs.zip").returncode == 0
    done = run(image, *mounted, "bound", "graphs/example.clq", "--kind=theta", "--json")
    assert json.loads(done.stdout)["bound"] == pytest.approx(4, abs=0.3)


def test_the_image_s_user_writes_only_what_is_open_to_it(image, folder):
    clique = ["motzkin", "clique", "graph.clq", "--json", "--out", "out.json"]
    done = run(image, "-v", f"{folder}:/data", *clique)
    assert (done.returncode, "Permission denied" in done.stderr) == (1, True)
    (folder / "out.json").touch()
    (folder / "out.json").chmod(0o666)
    files = [f"-v{folder / name}:/data/{name}" for name in ("graph.clq", "out.json")]
    for volumes in [f"-v{folder}:/data"], files:
        (folder / "out.json").write_text("")
        assert run(image, *volumes, *clique).returncode == 0
        assert json.loads((folder / "out.json").read_text())["value"] == 32


def test_the_first_process_answers_a_pipe_and_then_a_stop(image):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(image.command(["-i", "motzkin", "batch", "-"]), **pipes) as process:
        process.stdin.write("C~\n")
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["value"] == 4
        os.kill(image.pid_for_signals(process), signal.SIGTERM)
        assert process.wait(60) == 130


def test_a_stop_gives_the_best_so_far(image, folder):
    (folder / "hard.clq").write_text(run(image, "motzkin", "generate", "gnp", "500", "0.9").stdout)
    words = ["--user", str(os.getuid()), "-v", f"{folder}:/data", "motzkin", "clique", "hard.clq"]
    words += ["--time-limit=100", "--json", "--out=out.json", "--trace=trace"]
    with subprocess.Popen(image.command(words)) as process:
        while process.poll() is None and not (folder / "trace").exists():
            time.sleep(0.01)
        os.kill(image.pid_for_signals(process), signal.SIGTERM)
        assert process.wait(60) == 130
    assert json.loads((folder / "out.json").read_text())["status"] == "interrupted"
