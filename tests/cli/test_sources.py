"""Data sets, archives, and the files that lie beside graphs."""

import gzip
import hashlib
import io
import json
import random
import shutil
import subprocess
import tarfile
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

TRIANGLE = "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"
GRAPHS = [nx.gnp_random_graph(1 + seed % 23, 0.1 + seed % 7 / 8, seed=seed) for seed in range(60)]


def rows(table):
    return "".join(", ".join(map(str, row)) + "\n" for row in table)


def tu_files(order=lambda items: items):
    vertices = order([(k, v) for k, graph in enumerate(GRAPHS) for v in graph])
    label = {vertex: place + 1 for place, vertex in enumerate(vertices)}
    arcs = [(k, *arc) for k, graph in enumerate(GRAPHS) for arc in graph.to_directed().edges]
    files = {
        "SET/SET_A.txt": rows((label[k, u], label[k, v]) for k, u, v in order(arcs)),
        "SET/SET_graph_indicator.txt": rows([k + 1] for k, _ in vertices),
        "SET/SET_node_attributes.txt": rows(vertices),
        "SET/SET_graph_labels.txt": "1\n" * len(GRAPHS),
    }
    return files, lambda k, v: label[k, v]


def ogb_files():
    tables = {
        "raw/edge": [edge for graph in GRAPHS for edge in graph.edges],
        "raw/num-node-list": [[len(graph)] for graph in GRAPHS],
        "raw/num-edge-list": [[len(graph.edges)] for graph in GRAPHS],
        "raw/node-feat": [(1, 2), (2, 3)],
        "split/scaffold/train": [[0], [1]],
        "mapping/mol": [("CCO", 1), ("CCN", 0)],
    }
    files = {f"set/{name}.csv.gz": gzip.compress(rows(t).encode()) for name, t in tables.items()}
    return files | {"set/RELEASE_v1.txt": "# set\nFirst release"}, lambda k, v: v


def listed_files():
    lines = [len(GRAPHS)]
    for graph in GRAPHS:
        lines.append(f"{len(graph)} -1")
        lines += [f"7 {len(graph[v])} {' '.join(map(str, graph[v]))} 0.5" for v in graph]
    return {"set.txt": "".join(f"{line}\n" for line in lines)}, lambda k, v: v


SETS = {
    "tu": tu_files,
    "shuffled tu": lambda: tu_files(lambda items: random.Random(1).sample(items, len(items))),
    "ogb": ogb_files,
    "listed": listed_files,
}


def lay_out(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def lines_of(done):
    results = [json.loads(line) for line in done.stdout.splitlines()]
    return sorted(results, key=lambda result: (result["input"], result["index"]))


@pytest.mark.parametrize("packing", [None, "zip", "gztar"])
@pytest.mark.parametrize("name", SETS)
def test_a_data_set_gives_each_of_its_graphs(motzkin, tmp_path, name, packing):
    files, label = SETS[name]()
    path = lay_out(tmp_path / "download", files)
    if packing:
        path = shutil.make_archive(tmp_path / "download", packing, path)
    done = motzkin.run("batch", path, "--complement")
    results = lines_of(done)
    assert "note" not in done.stderr
    for k, (result, graph) in enumerate(zip(results, GRAPHS, strict=True)):
        sets = [{label(k, v) for v in each} for each in nx.find_cliques(nx.complement(graph))]
        assert (result["index"], result["n"], result["edges"]) == (k, len(graph), len(graph.edges))
        assert (result["value"], result["warnings"]) == (max(map(len, sets)), [])
        assert set(result["vertices"]) in sets
    assert motzkin.json("verify", "-", stdin=done.stdout)["hold"] == len(GRAPHS)
    one = results[17]
    motzkin.run("verify", one["input"], "-", stdin=json.dumps(one))
    assert "batch solves each" in motzkin.run("clique", one["input"], code=2).stderr
    assert motzkin.json("clique", one["input"], "--index=17")["digest"] == one["digest"]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"S_A.txt": "1, 2\n2, 3\n", "S_graph_indicator.txt": "1\n1\n2\n"}, ":2: the edge joins"),
        ({"S_A.txt": "1, 2\n3, 4\n", "S_graph_indicator.txt": "1\n1\n2\n"}, "only 3 vertices"),
        ({"S_A.txt": "1, 2, 3\n", "S_graph_indicator.txt": "1\n1\n"}, "should have 2 numbers"),
        ({"S_A.txt": "", "S_graph_indicator.txt": "1\n1\n"}, "S_A.txt: the file is empty"),
        ({"S_A.txt": '"3","1"\n', "S_graph_indicator.txt": '"1"\n"1"\n'}, "only 2 vertices"),
        ({"S_A.txt": "0, 1\n", "S_graph_indicator.txt": "1\n1\n"}, "from 1 to"),
        ({"edge.csv": "0,1\n", "num-node-list.csv": "2\n"}, "lacks its file num-edge-list"),
        (
            {"edge.csv": "0,1\n", "num-node-list.csv": "2\n2\n", "num-edge-list.csv": "1\n1\n"},
            "cut",
        ),
        (
            {"edge.csv": "0,1\n0,1\n", "num-node-list.csv": "2\n", "num-edge-list.csv": "1\n"},
            "go on",
        ),
        ({"edge.csv": "0,2\n", "num-node-list.csv": "2\n", "num-edge-list.csv": "1\n"}, "0 to 1"),
        ({"g": "t # 0\nv 0 1\nv 1 1\ne 0 1 0\n"}, "gSpan"),
        ({"g": "&DI?AO?\n"}, "digraph6"),
    ],
    ids=range(12),
)
def test_a_set_that_is_unsound_gives_no_graph(motzkin, tmp_path, files, cause):
    (result,) = lines_of(motzkin.run("batch", lay_out(tmp_path, files), code=1))
    assert cause in result["error"]


def test_a_list_gives_its_graphs_up_to_the_damage(motzkin):
    text = listed_files()[0]["set.txt"]
    *whole, last = lines_of(motzkin.run("batch", "-", stdin=text[: text.rindex("\n7 ")], code=1))
    assert (len(whole), "cut short, after 59 of 60" in last["error"]) == (59, True)
    first, *others = lines_of(motzkin.run("batch", "-", stdin=":Bd\n;o\n;o\n;o\n", code=1))
    assert first["value"] == 2
    assert ["incremental sparse6" in result["error"] for result in others] == [True] * 3


def test_every_member_of_an_archive(motzkin, tmp_path):
    inner, matrix = io.BytesIO(), io.BytesIO()
    scipy.sparse.save_npz(matrix, scipy.sparse.csr_matrix(np.ones((5, 5)) - np.eye(5)))
    with tarfile.open(fileobj=inner, mode="w:xz") as archive:
        for name, text in ("./a.g6", "C?\n"), ("b.clq", TRIANGLE), ("./a.g6", "C~\nA_\n"):
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    members = {"Zoë.clq": TRIANGLE, "Łódź.clq.gz": gzip.compress(TRIANGLE.encode())}
    members |= {"more.tar.xz": inner.getvalue(), "m.npz": matrix.getvalue(), "README": "Read me."}
    members |= {"citations.edges": "1 2\n", "__MACOSX/._m.npz": "\0"}
    with zipfile.ZipFile(tmp_path / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    expected = [("Zoë.clq", 3), ("citations.edges", 2), ("m.npz", 5), ("more.tar.xz/a.g6", 4)]
    expected += [("more.tar.xz/a.g6", 2), ("more.tar.xz/b.clq", 3), ("Łódź.clq.gz", 3)]
    done = motzkin.run("batch", tmp_path / "all.zip")
    assert [(r["input"].partition("all.zip/")[2], r["value"]) for r in lines_of(done)] == expected
    assert "README" in done.stderr
    assert motzkin.json("verify", "-", stdin=done.stdout)["hold"] == len(expected)
    assert motzkin.json("clique", tmp_path / "all.zip/more.tar.xz/b.clq")["value"] == 3
    content = (tmp_path / "all.zip").read_bytes()
    piped = subprocess.run(motzkin.command("batch", "-"), input=content, capture_output=True)
    assert [(r["input"][2:], r["value"]) for r in lines_of(piped)] == expected
    (tmp_path / "all.zip").write_bytes(content[: len(content) // 2])
    assert "cut short" in lines_of(motzkin.run("batch", tmp_path / "all.zip", code=1))[0]["error"]


def test_an_archive_may_have_many_members_but_not_lie_deep(motzkin, tmp_path):
    with zipfile.ZipFile(tmp_path / "many.zip", "w") as archive:
        for k in range(10050):
            archive.writestr(f"{k}.g6", "A_\n")
    assert len(lines_of(motzkin.run("batch", tmp_path / "many.zip", "--match=*7.g6"))) == 1005
    content = TRIANGLE
    for _ in range(6):
        with zipfile.ZipFile(tmp_path / "deep.zip", "w") as archive:
            archive.writestr("deep.zip", content)
        content = (tmp_path / "deep.zip").read_bytes()
    assert "limit" in motzkin.run("batch", tmp_path / "deep.zip", code=1).stdout


HASH = hashlib.sha256().hexdigest()
STRAYS = {
    "SHA256SUMS": f"{HASH}  a.clq\n{HASH} *b.clq\n",
    "checks.txt": f"SHA256 (a.clq) = {HASH}\n",
    "known.tsv": "file\tn\tbest known\na\t3\t3\n",
    "omega.txt": "a 3\nb 3\n",
    "sizes.dat": "1 3\n2 3\n3 4\n",
    "labels.txt": "0 1\n1 0\n2 1\n",
    "slurm-81.out": "started a\nfinished a\n",
    "job.o81": "12:00 started\n12:05 finished\n",
    "loss.log": "1 5\n2 3\n3 1\n",
    "empty.err": "",
    "NOTES.md": "Two graphs\n",
    "seed": "0\n",
}


@pytest.mark.parametrize("packing", [None, "tar"])
@pytest.mark.parametrize("name", STRAYS)
def test_no_stray_is_solved_without_a_word(motzkin, tmp_path, name, packing):
    path = lay_out(tmp_path / "in", {"a.clq": TRIANGLE, "b.clq": TRIANGLE, name: STRAYS[name]})
    if packing:
        path = shutil.make_archive(path, packing, path)
    done = motzkin.run("batch", path)
    warned = {r["input"].rpartition("/")[2]: bool(r["warnings"]) for r in lines_of(done)}
    assert warned.pop(name, "passed over" in done.stderr)
    assert warned == {"a.clq": False, "b.clq": False}
    matched = motzkin.run("batch", path, "--match=a.*", "--match", "b.cl?")
    assert (len(lines_of(matched)), "note" in matched.stderr) == (2, False)
    assert "no inputs" in motzkin.run("batch", path, "--match=*.g6", code=2).stderr


def test_a_folder_of_edge_lists_gets_no_word(motzkin, tmp_path):
    lists = {
        "path.txt": "a b\nb c\n",
        "star.txt": "1 2\n1 3\n",
        "citation.csv": "1,2\n2,3\n1,3\n1,4\n2,4\n",
    }
    lists |= {"hashes.txt": f"{HASH} {HASH[::-1]}\n{HASH[::-1]} {HASH[1:]}\n"}
    results = lines_of(motzkin.run("batch", lay_out(tmp_path, lists)))
    assert [result["warnings"] for result in results] == [[]] * 4


def test_the_digest_follows_the_instance_and_not_its_format(motzkin, tmp_path):
    def digest(text, *words):
        return motzkin.json("clique", "-", *words, stdin=text)["digest"]

    assert digest(TRIANGLE) == digest("3 1\n2 1\n3 2\n2 3\n") == "cd45e81fab144982"
    others = ["0 1\n1 2\n0 2\n", "1 2\n2 4\n1 4\n", "a b\nb c\na c\n", "a b\nb d\na d\n"]
    others += [TRIANGLE + extra for extra in ("", "e 1 1\n", "n 1 2\n", "n 2 2\n", "n 1 2.5\n")]
    others += [TRIANGLE.replace("3 3", "4 3"), "1 2\n2 3\n", "1 3\n2 3\n"]
    assert len(set(map(digest, others))) == len(others)
    # Repeats make the reader hold the same graph as a matrix, in place of lists.
    edges = "".join(f"e {v} {v * 7 % 1500 + 1}\n" for v in range(1, 1500))
    assert digest(f"p edge 1500 0\n{edges}") == digest(f"p edge 1500 0\n{edges * 20}")
    matrices = ["1 2\n2 1\n", "1 2\n2 1.0000000000000002\n", "1 2\n2 1\n"]
    assert len({motzkin.json("stqp", "-", stdin=text)["digest"] for text in matrices}) == 2


def test_results_keep_the_notes_on_their_input(motzkin):
    def warnings(command, text, *words):
        return motzkin.json(command, "-", "--quiet", *words, stdin=text)["warnings"]

    assert warnings("clique", TRIANGLE) == []
    cut, unweighted = warnings("batch", TRIANGLE.replace("3 3", "4 6"), "--weighted")
    assert ("may be truncated" in cut, "no vertex weights" in unweighted) == (True, True)
    assert "(Q + Q')/2" in warnings("batch", "1 2\n3 1\n", "--problem=stqp")[0]


@pytest.mark.parametrize(
    ("text", "labels", "edges"),
    [
        ("source,target\n#wet,#cold\n#wet,rain\n#cold,rain\n", "#cold #wet rain", 3),
        ("#made,today\nfrom;to\n%a;b\n# a remark; and more\n#alone\n", "%a b", 1),
        ('"#a" b\n', "#a b", 1),
        ("#a b\nc #a\nb c\n", "#a b c", 3),
        ("source,target\n1,2\n#2,3\n", "1 2", 1),
        ("source,target\na,b\n#a,c\n", "a b", 1),
        ("#source,target\na,b\n", "a b", 1),
    ],
)
def test_a_label_may_begin_as_a_comment_does(motzkin, text, labels, edges):
    result = motzkin.json("clique", "-", stdin=text)
    assert (sorted(map(str, result["vertices"])), result["edges"]) == (labels.split(), edges)
    assert result["warnings"] or text.startswith("#source")


@pytest.mark.parametrize("suffix", ["csv", "edges"])
def test_odd_labels_come_back_from_an_export(motzkin, tmp_path, suffix):
    labels = ["#a", "# b", "%c", "=1+1", "'=1+1", "@d", "-e", "+f", "'g", -1]
    graph = json.dumps(nx.node_link_data(nx.complete_graph(labels), edges="links"))
    motzkin.run("convert", "-", tmp_path / f"out.{suffix}", stdin=graph)
    assert set(motzkin.json("clique", tmp_path / f"out.{suffix}")["vertices"]) == set(labels)
    cells = (tmp_path / f"out.{suffix}").read_text().replace('"', "").replace("\n", ",").split(",")
    assert suffix != "csv" or {cell for cell in cells if cell[:1] in set("=+-@")} == {"-1"}
    foreign = motzkin.json("clique", "-", stdin="source,target\n=a,'=a\n")
    assert foreign["vertices"] == ["=a", "'=a"]
