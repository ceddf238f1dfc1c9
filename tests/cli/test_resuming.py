"""Shards, kills, edits and strays; and the check of a whole batch."""

import json
import os
import random
import signal
import subprocess
import time

import networkx as nx
import pytest

TRIALS = int(os.environ.get("MOTZKIN_TRIALS", "6"))
SHARDS = 3
TRIANGLE, PATH = "1 2\n2 3\n1 3\n", "1 2\n2 3\n"


def lines_of(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


class Study:
    """A folder of graphs that changes while a job array works on it."""

    def __init__(self, motzkin, folder, seed):
        self.motzkin, self.folder, self.random = motzkin, folder, random.Random(seed)
        self.graphs = {}
        (folder / "g/deeper").mkdir(parents=True)
        for _ in range(12):
            self.edit()

    def graph(self):
        return nx.gnp_random_graph(self.random.randint(2, 12), 0.6, self.random.getrandbits(32))

    def edit(self):
        name = self.random.choice(["", "deeper/"]) + str(self.random.randrange(5))
        if self.random.random() < 0.5:
            graph = self.graph()
            self.graphs[f"{name}.clq"] = [graph]
            text = "".join(f"e {u + 1} {v + 1}\n" for u, v in graph.edges)
            (self.folder / f"g/{name}.clq").write_text(
                f"p edge {len(graph)} {graph.size()}\n{text}"
            )
            return
        graphs = self.graphs.setdefault(f"{name}.g6", [])
        del graphs[self.random.randint(0, len(graphs)) :]
        place = self.random.randint(0, len(graphs))
        graphs[place:place] = [self.graph() for _ in range(self.random.randint(1, 60))]
        lines = [nx.to_graph6_bytes(graph, header=False) for graph in graphs]
        (self.folder / f"g/{name}.g6").write_bytes(b"".join(lines))

    def leave_stray(self):
        name = self.random.choice(["0.log", "1-slurm.out", "README", "deeper/2.err"])
        (self.folder / "g" / name).write_text(self.random.choice(["", "job started\n"]))

    def command(self, shard):
        spelling = self.random.choice(["g", "./g", "g/", self.folder / "g"])
        words = [spelling, f"--shard={shard}/{SHARDS}", f"--out=part-{shard}.jsonl", "--resume"]
        return self.motzkin.command("batch", *words, f"--threads={self.random.randint(1, 3)}")

    def run(self, shard=None):
        shard = self.random.randrange(SHARDS) if shard is None else shard
        subprocess.run(self.command(shard), cwd=self.folder, check=True, capture_output=True)

    def kill(self):
        command = self.command(self.random.randrange(SHARDS))
        with subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL) as process:
            time.sleep(self.random.random() ** 2 * 0.02)
            process.send_signal(self.random.choice([signal.SIGKILL, signal.SIGTERM]))

    def tear(self):
        """What a kill within a write leaves, which timing alone seldom brings about."""
        part = self.folder / f"part-{self.random.randrange(SHARDS)}.jsonl"
        if part.exists():
            os.truncate(part, self.random.randint(0, part.stat().st_size))


@pytest.mark.parametrize("seed", range(TRIALS))
def test_every_graph_ends_with_one_current_result(motzkin, tmp_path, seed):
    study = Study(motzkin, tmp_path, seed)
    steps = [study.edit, study.leave_stray, study.run, study.kill, study.tear]
    for step in study.random.choices(steps, [3, 1, 3, 3, 1], k=30):
        step()
    for shard in range(SHARDS):
        study.run(shard)
    results = [line for part in tmp_path.glob("part-*.jsonl") for line in lines_of(part)]
    found = [(r["input"].rpartition("g/")[2], r["index"], r["edges"], r["value"]) for r in results]
    assert sorted(found) == sorted(
        (name, k, graph.size(), max(map(len, nx.find_cliques(graph))))
        for name, graphs in study.graphs.items()
        for k, graph in enumerate(graphs)
    )
    lines = "".join(json.dumps(result) + "\n" for result in results)
    verify = motzkin.command("verify", "-")
    subprocess.run(verify, input=lines, text=True, cwd=tmp_path, check=True, capture_output=True)


def test_what_changed_is_solved_again_and_nothing_else(motzkin, tmp_path):
    out, first, second = tmp_path / "out.jsonl", tmp_path / "first", tmp_path / "second"
    batch = ["batch", first, second, "--out", out, "--resume", "--threads=1"]
    first.write_text(PATH)
    motzkin.run(*batch, code=1)
    kept = lines_of(out)[0]
    second.write_text("1 2\n1 3\n")
    assert "changed" not in motzkin.run(*batch).stderr
    second.write_text(PATH)
    assert "second has changed" in motzkin.run(*batch).stderr
    assert lines_of(out) == [kept, lines_of(out)[1] | {"digest": kept["digest"]}]
    first.unlink()
    assert "its earlier result stays" in motzkin.run(*batch).stderr
    assert lines_of(out)[0] == kept


def test_another_stream_replaces_what_differs(motzkin, tmp_path):
    batch = ["batch", "-", "--out", tmp_path / "out", "--resume", "--threads=1"]
    motzkin.run(*batch, stdin="C?\nC~\n")
    assert "changed" in motzkin.run(*batch, stdin="Bw\n").stderr
    assert [(r["index"], r["value"]) for r in lines_of(tmp_path / "out")] == [(1, 4), (0, 3)]


def test_lines_without_a_digest_keep_their_shard_and_are_compared_by_size(motzkin, tmp_path):
    (tmp_path / "in").mkdir()
    for k in range(9):
        (tmp_path / f"in/{k}").write_text(PATH)
    early = json.loads(motzkin.run("batch", tmp_path / "in/1").stdout)
    del early["digest"], early["warnings"]
    out = tmp_path / "out"
    out.write_text(json.dumps(early) + "\n" + json.dumps(early).replace("in/1", "in/4") + "\n")
    (tmp_path / "in/4").write_text(TRIANGLE)
    motzkin.run("batch", tmp_path / "in", "--shard=1/3", "--resume", "--out", out, "--threads=1")
    assert lines_of(out)[0] == early
    assert [(r["input"][-1], r["value"]) for r in lines_of(out)] == [("1", 2), ("4", 3), ("7", 2)]


def test_a_whole_batch_is_verified(motzkin, tmp_path):
    (tmp_path / "a.g6").write_text("C~\nC?\nBw\n")
    (tmp_path / "b.csv").write_text("from,to,weight\na,b,1\nb,c,2\na,c,2\nc,d,2\n")
    (tmp_path / "c").write_text("<html>")
    runs = [["a.g6", "--complement"], ["b.csv", "--threshold=2"], ["b.csv"]]
    lines = "".join(motzkin.run("batch", tmp_path / name, *words).stdout for name, *words in runs)
    lines += motzkin.run("batch", tmp_path / "c", code=1).stdout
    lines += motzkin.run("batch", "data/nowak-30.txt", "--problem=stqp", "--maximize").stdout
    lines += motzkin.run("copositive", "data/horn.txt", "--json").stdout

    def counts(text, *words, code=1):
        verdict = motzkin.json("verify", "-", *words, stdin=text, code=code)
        return [verdict[key] for key in ("hold", "refuted", "unchecked", "unanswered")]

    assert counts(lines, code=0) == [7, 0, 0, 1]
    assert counts(lines.replace('"value":4', '"value":5')) == [6, 1, 0, 1]
    assert counts(lines, "--complement") == [3, 4, 0, 1]
    (tmp_path / "a.g6").write_text("C~\nC?\n")
    assert counts(lines) == [6, 1, 0, 1]
    (tmp_path / "b.csv").write_text("from,to,weight\na,b,1\nb,c,2\na,c,2\na,d,2\n")
    assert "the digest differs" in motzkin.run("verify", "-", stdin=lines, code=1).stdout
    (tmp_path / "b.csv").unlink()
    assert counts(lines) == [4, 1, 2, 1]
    assert ":1:" in motzkin.run("verify", tmp_path / "a.g6", code=2).stderr
