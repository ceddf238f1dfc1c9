"""Lists, the top K, covers, forced vertices, first answers and weights, against NetworkX."""

import json
import random

import networkx as nx
import pytest


class Case:
    """A random graph in a file, a question on it, and all the answers."""

    def __init__(self, seed, folder):
        draw = self.draw = random.Random(seed)
        self.complement, self.weighted = seed % 3 == 1, seed % 2 == 1
        n, density = draw.randint(2, 32), draw.choice([0.1, 0.3, 0.6, 0.85])
        if seed % 8 == 7:
            n, density = 100, 0.75 if self.complement else 0.25
        graph = nx.gnp_random_graph(n, density, seed)
        if seed % 8 == 6:  # several words of candidates
            graph = nx.disjoint_union(
                nx.gnp_random_graph(14, 0.3, seed), nx.empty_graph(80 + 3 * seed)
            )
            graph = graph if self.complement else nx.complement(graph)
        if seed % 8 == 2 and not self.complement:  # held as lists
            graph = nx.powerlaw_cluster_graph(1500, 4, 0.6, seed)
        graph = self.graph = nx.convert_node_labels_to_integers(graph, 1)
        self.path = folder / "graph.clq"
        edges = "".join(f"e {u} {v}\n" for u, v in graph.edges)
        self.path.write_text(f"p edge {len(graph)} {graph.size()}\n{edges}")
        self.weights = {v: draw.randint(0, 5) if self.weighted else 1 for v in graph}
        self.flags = ["--complement"] * self.complement
        if self.weighted:
            (folder / "w.csv").write_text("".join(f"{v},{w}\n" for v, w in self.weights.items()))
            self.flags += ["--weights", folder / "w.csv"]
        compatible = nx.complement(graph) if self.complement else graph.copy()
        forced = []
        if seed % 5 >= 3:
            inside, outside = draw.sample(list(graph), 2)
            compatible.remove_node(outside)
            forced = [inside]
            self.flags += ["--include", inside, "--exclude", outside]
        self.cliques = sorted(map(sorted, nx.find_cliques(compatible, forced or None)))
        self.values = sorted(map(self.value, self.cliques), reverse=True)

    def value(self, clique):
        return sum(map(self.weights.get, clique))


@pytest.fixture(params=range(30))
def case(request, tmp_path):
    return Case(request.param, tmp_path)


def listed(motzkin, *words):
    done = motzkin.run("enumerate", *words)
    lines = [
        json.loads(f"[{line.strip('[]').replace(' ', ',')}]") for line in done.stdout.splitlines()
    ]
    return sorted(lines), "the list is complete" in done.stderr


def test_lists_agree_with_networkx(motzkin, case, tmp_path):
    words = [case.path, *case.flags, "--threads", case.draw.choice([1, 3])]
    assert listed(motzkin, *words, "--json") == (case.cliques, True)
    size = len(case.draw.choice(case.cliques))
    large = [each for each in case.cliques if len(each) >= size]
    assert listed(motzkin, *words, "--min-size", size) == (large, True)
    best = [each for each in case.cliques if case.value(each) == case.values[0]]
    assert listed(motzkin, *words, "--maximum") == (best, True)
    assert motzkin.run("enumerate", *words, "--count").stdout == f"{len(case.cliques)}\n"
    motzkin.run("enumerate", *words, "--out", tmp_path / "list")
    verdict = motzkin.run("verify", case.path, tmp_path / "list", *case.flags).stdout
    assert f"{len(case.cliques)} distinct maximal" in verdict


def test_the_top_agree_with_networkx(motzkin, case, tmp_path):
    count, out = case.draw.choice([1, 4, 60]), tmp_path / "result"
    motzkin.run("clique", case.path, *case.flags, "--top", count, "--prove", "--json", "--out", out)
    result = json.loads(out.read_text())
    assert (
        result["solution_values"]
        == list(map(case.value, result["solutions"]))
        == case.values[:count]
    )
    assert all(each in case.cliques for each in result["solutions"])
    assert (result["status"], result["solutions_proved"]) == ("optimal", True)
    assert result["vertices"] == result["solutions"][0]
    motzkin.run("verify", case.path, out, *case.flags)


def test_a_limit_says_whether_it_cut_the_list(motzkin, hard_graph):
    graph = "data/planted-200.clq"
    whole, _ = listed(motzkin, graph, "--min-size", 8)
    assert listed(motzkin, graph, "--min-size", 8, "--limit", len(whole)) == (whole, True)
    part, complete = listed(motzkin, graph, "--min-size", 8, "--limit", len(whole) - 1)
    assert (len(part), complete) == (len(whole) - 1, False)
    for words in ["--count"], ["--maximum"]:
        done = motzkin.run("enumerate", hard_graph, *words, "--time-limit", 0.2, "--quiet")
        assert "incomplete: the time limit" in done.stderr


def test_an_endless_list_ends_quietly_with_its_reader(motzkin, hard_graph):
    with motzkin.start("enumerate", hard_graph) as process:
        assert len(process.stdout.readline().split()) > 1
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (1, "")


def test_the_top_of_a_hard_graph_repeat_under_a_budget(motzkin, hard_graph):
    one, many = (
        motzkin.json("clique", hard_graph, "--top=5", "--starts=4", "--threads", t) for t in (1, 3)
    )
    assert one["solutions"] == many["solutions"]
    assert one["solution_values"][-1] >= one["value"] - 1
    assert not one["solutions_proved"]
    timed = motzkin.json("clique", hard_graph, "--top=5", "--time-limit=0.3")
    assert (timed["status"], len(timed["solutions"])) == ("time_limit", 5)


def test_questions_that_leave_no_free_vertex(motzkin, people):
    forced = ["--include", '"Ox, Cy",Di']
    assert motzkin.json("clique", people, *forced, "--top=3")["solutions"] == [["Ox, Cy", "Di"]]
    assert motzkin.run("enumerate", people, *forced, "--maximum").stdout == '"Ox, Cy" Di\n'
    assert motzkin.json("clique", "-", "--top=3", stdin="p edge 0 0\n")["solutions"] == []
    assert motzkin.run("enumerate", "-", "--count", stdin="p edge 0 0\n").stdout == "0\n"


@pytest.fixture
def people(tmp_path):
    """A triangle with a tail."""
    path = tmp_path / "people.csv"
    path.write_text('Ann Lee,Bo\nBo,"Ox, Cy"\nAnn Lee,"Ox, Cy"\n"Ox, Cy",Di\n')
    return path


def test_covers_and_the_vertices_forced_into_them(motzkin, people):
    assert len(motzkin.json("clique", people, "--cover")["cover"]) == 2
    result = motzkin.json("clique", people, "--cover", "--exclude", '"Ox, Cy"')
    assert (result["cover"], result["value"], result["bound"]) == (["Ann Lee", "Bo", "Di"], 1, 1)
    assert motzkin.json("clique", people, "--cover", "--include=Ann Lee")["cover"] == [
        "Ann Lee",
        "Ox, Cy",
    ]


def test_text_keeps_labels_apart(motzkin, people, tmp_path):
    assert 'vertices  "Ann Lee" Bo "Ox, Cy"\n' in motzkin.run("clique", people).stdout
    (tmp_path / "q.csv").write_text(",low risk,b\nlow risk,2,0\nb,0,1\n")
    assert 'b:0.666666667 "low risk":0.333333333' in motzkin.run("stqp", tmp_path / "q.csv").stdout


@pytest.mark.parametrize("form", ["json", "array", "lines", "blanks", "commas"])
def test_a_first_answer_is_kept(motzkin, hard_graph, tmp_path, form):
    first = motzkin.json("clique", hard_graph, "--starts=6")
    labels = list(map(str, first["vertices"]))
    texts = {"json": json.dumps(first), "array": json.dumps(first["vertices"])}
    texts |= {"lines": "\n".join(labels), "blanks": " ".join(labels), "commas": ", ".join(labels)}
    (tmp_path / "start").write_text(texts[form] + "\n")
    result = motzkin.json(
        "clique", hard_graph, "--start-from", tmp_path / "start", "--time-limit=0"
    )
    assert (result["vertices"], result["found_by"]) == (first["vertices"], "start")


@pytest.mark.parametrize(
    ("option", "text", "cause"),
    [
        ("--include", "Bo,Di", "Bo and Di are not adjacent"),
        ("--exclude", "Eve", "'Eve' is not in the graph"),
        ("--include=Bo --exclude", "Bo", "both name vertex Bo"),
        ("--include", '"Bo', "quotes"),
        ("--start-from", "Bo\nDi\n", "is no clique"),
        ("--start-from", "Bo\nEve\n", "file:2: vertex 'Eve'"),
        ("--start-from", "\n", "names no vertex"),
        ("--cover --start-from", "Bo\n", "is no cover"),
        ("--weights", "Bo,1\nDi,2\n", "no weight for vertex Ann Lee"),
        ("--weights", "Bo,1\nBo,2\n", "file:2: vertex 'Bo' has a weight already"),
        ("--weights", "Eve,1\n", "'Eve' is not in the graph"),
        ("--weights", "Bo,1\nDi,heavy\n", "file:2: the weight"),
        ("--weights", "Bo,1,2\n", "a label and a weight"),
    ],
)
def test_wrong_vertices_are_refused(motzkin, people, tmp_path, option, text, cause):
    (tmp_path / "file").write_text(text)
    value = tmp_path / "file" if "\n" in text else text
    assert cause in motzkin.run("clique", people, *option.split(), value, code=2).stderr


@pytest.mark.parametrize(
    "table",
    [
        'name,weight\nAnn Lee,1\nBo,-1\n"Ox, Cy",1\nDi,2.5\n',
        ',0\r\nDi,2.5\r\nAnn Lee,1\r\nBo,1\r\n"Ox, Cy",1\r\n',
        "Ann Lee;1\nBo;1\nOx, Cy;1\nDi;2,5\n",
        "Prices\n# in euros\nAnn Lee\t1\nBo\t1\nOx, Cy\t1\nDi\t25e-1\n",
    ],
)
def test_weights_as_people_write_them(motzkin, people, tmp_path, table):
    (tmp_path / "w").write_text(table)
    result = motzkin.json("clique", people, "--weights", tmp_path / "w", "--top=9")
    assert (result["value"], result["vertices"], result["weighted"]) == (
        3.5,
        ["Ox, Cy", "Di"],
        True,
    )


@pytest.mark.parametrize(
    ("found_with", "change", "checked_with", "cause"),
    [
        ("--cover", {"cover": ["Bo"]}, "", "the cover is not"),
        ("--complement", {}, "--cover", "another question"),
        ("--exclude=Bo", {}, "--exclude=Di", "another question"),
        ("", {"exclude": ["Bo"]}, "", "forced out"),
        ("", {"include": ["Di"]}, "", "forced into"),
        ("--top=2", {"solution_values": [3, 1]}, "", "has the value 2"),
        ("--top=2", {"solutions": [["Ann Lee", "Bo", "Ox, Cy"]] * 2}, "", "listed twice"),
        ("--top=2", {"solutions": [["Ann Lee", "Bo", "Ox, Cy"], ["Di"]]}, "", "not maximal"),
        ("--top=1", {"solutions": [["Ox, Cy", "Di"]]}, "", "from the value downwards"),
    ],
)
def test_verify_refutes_results(motzkin, people, tmp_path, found_with, change, checked_with, cause):
    result = motzkin.json("clique", people, *found_with.split())
    (tmp_path / "result").write_text(json.dumps(result | change))
    assert (
        cause
        in motzkin.run("verify", people, tmp_path / "result", *checked_with.split(), code=1).stdout
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [("Bo Di", "not adjacent"), ("Bo", "not maximal"), ('["Di","Ox, Cy"]', "twice")],
)
def test_verify_refutes_lists(motzkin, people, tmp_path, line, cause):
    (tmp_path / "list").write_text(f'"Ox, Cy" Di\n{line}\n')
    verdict = motzkin.run("verify", people, tmp_path / "list", code=1).stdout
    assert "list:2: " in verdict
    assert cause in verdict


def test_out_replaces_nothing_unasked_and_leaves_nothing_after_a_failure(motzkin, tmp_path):
    out = tmp_path / "out"
    motzkin.run("clique", "missing.clq", "--out", out, code=2)
    assert not list(tmp_path.iterdir())
    assert motzkin.run("generate", "nowak", 5, 0.5, "--out", out).stdout == ""
    matrix = out.read_text()
    assert "--force" in motzkin.run("stqp", out, "--out", out, code=2).stderr
    assert out.read_text() == matrix
    motzkin.run("stqp", out, "--out", out, "--force", "--json")
    assert json.loads(out.read_text())["status"] == "optimal"


def test_independent_sets_of_a_large_sparse_graph_come_at_once(motzkin, tmp_path):
    graph = tmp_path / "graph"
    graph.write_text(motzkin.run("generate", "gnp", 70000, 0.00004).stdout)
    listed = motzkin.run("enumerate", graph, "--complement", "--limit=3").stdout
    assert len(listed.splitlines()) == 3
    motzkin.run("verify", graph, "-", "--complement", stdin=listed)


@pytest.mark.parametrize("seed", range(8))
def test_lists_and_bitsets_give_the_same_independent_sets(motzkin, seed):
    small = nx.gnp_random_graph(18, 0.1 + 0.1 * seed, seed)
    edges = "".join(f"e {u + 1} {v + 1}\n" for u, v in small.edges)
    text = f"p edge 1100 {small.size()}\n{edges}"
    lines = motzkin.run("enumerate", "-", "--complement", stdin=text).stdout.splitlines()
    found = sorted([int(v) - 1 for v in line.split()] for line in lines)
    rest = list(range(18, 1100))
    assert found == sorted(sorted(each) + rest for each in nx.find_cliques(nx.complement(small)))
