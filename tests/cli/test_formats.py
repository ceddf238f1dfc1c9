"""Graph files as other tools write them, and as editors save them again."""

import gzip
import io
import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

GRAPH = nx.gnp_random_graph(14, 0.4, seed=5)
NAMED = nx.relabel_nodes(GRAPH, {v: f"Zoë {v}’s" for v in GRAPH})  # noqa: RUF001
FORMATS = [
    "dimacs",
    "dimacs-binary",
    "pace",
    "metis",
    "edges",
    "csv",
    "pajek",
    "graph6",
    "sparse6",
    "matrix",
    "mtx",
    "npy",
]


def edges_of(graph, shift=0):
    return {frozenset(str(v + shift if shift else v) for v in edge) for edge in graph.edges}


@pytest.fixture
def read(motzkin, tmp_path):
    """The edges that the program reads from some bytes, by label."""

    def edges(content, *flags):
        path = tmp_path / "input"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        table = motzkin.run("convert", path, "--to=csv", *flags).stdout
        return {frozenset(row) for row in pd.read_csv(io.StringIO(table), dtype=str).values}

    return edges


def written(writer, *arguments, **settings):
    file = io.BytesIO()
    writer(file, *arguments, **settings)
    return file.getvalue()


def networkx(writer, graph=GRAPH, **settings):
    return written(lambda file: writer(graph, file, **settings))


def frame(graph=GRAPH, **columns):
    return nx.to_pandas_edgelist(graph).assign(**columns)


def weighted():
    graph = GRAPH.copy()
    nx.set_edge_attributes(graph, 0.5, "weight")
    return graph


def shuffled(graph, row_seed, column_seed):
    matrix = nx.to_pandas_adjacency(graph)
    return matrix.sample(frac=1, random_state=row_seed).sample(
        frac=1, axis=1, random_state=column_seed
    )


def with_margin(table):
    return "".join("," + line for line in table.splitlines(keepends=True))


FOREIGN = {
    "edgelist": (networkx(nx.write_edgelist), GRAPH, 0),
    "edgelist with dicts": (networkx(nx.write_edgelist, weighted()), GRAPH, 0),
    "edgelist with commas": (networkx(nx.write_edgelist, weighted(), delimiter=","), GRAPH, 0),
    "edgelist with tabs": (networkx(nx.write_edgelist, NAMED, delimiter="\t"), NAMED, 0),
    "weighted edgelist": (networkx(nx.write_weighted_edgelist, weighted()), GRAPH, 0),
    "graph6": (networkx(nx.write_graph6), GRAPH, 0),
    "sparse6": (networkx(nx.write_sparse6), GRAPH, 0),
    "pajek": (networkx(nx.write_pajek, NAMED), NAMED, 0),
    "savetxt": (written(np.savetxt, np.array(GRAPH.edges)), GRAPH, 0),
    "savetxt matrix": (written(np.savetxt, nx.to_numpy_array(GRAPH)), GRAPH, 1),
    "npy": (written(np.save, nx.to_numpy_array(GRAPH, dtype=bool)), GRAPH, 1),
    "npy pairs": (written(np.save, np.array(GRAPH.edges)), GRAPH, 0),
    "npy pairs, two rows": (written(np.save, np.array(GRAPH.edges).T), GRAPH, 0),
    "npy pairs, by columns": (written(np.save, np.asfortranarray(GRAPH.edges)), GRAPH, 0),
    "mtx": (written(scipy.io.mmwrite, nx.to_scipy_sparse_array(GRAPH)), GRAPH, 1),
    "mtx array": (written(scipy.io.mmwrite, nx.to_numpy_array(GRAPH)), GRAPH, 1),
    "pandas": (frame().to_csv(), GRAPH, 0),
    "pandas, blanks": (frame().to_csv(sep=" "), GRAPH, 0),
    "pandas, no index": (frame(NAMED, kind="a, b").to_csv(index=False), NAMED, 0),
    "pandas, unnamed": (pd.DataFrame(list(GRAPH.edges)).to_csv(), GRAPH, 0),
    "pandas, own names": (frame().set_axis(["a", "b"], axis=1).to_csv(index=False), GRAPH, 0),
    "pandas, reordered": (frame(id=7)[["id", "target", "source"]].to_csv(index=False), GRAPH, 0),
    "pandas, German": (frame(w=0.5).to_csv(sep=";", decimal=",", quoting=1), GRAPH, 0),
    "pandas, code page": (frame(NAMED).to_csv().encode("cp1252"), NAMED, 0),
    "pandas, numbered columns": (pd.DataFrame(list(NAMED.edges)).to_csv(index=False), NAMED, 0),
    "pandas, line breaks": (frame(NAMED, remark='a\nb, "c"\n\nd,e').to_csv(), NAMED, 0),
    "spreadsheet, from B2": (",,\n" + with_margin(frame(NAMED).to_csv(index=False)), NAMED, 0),
    "spreadsheet matrix, from B2": (with_margin(nx.to_pandas_adjacency(NAMED).to_csv()), NAMED, 0),
    "pandas matrix, shuffled": (shuffled(GRAPH, 0, 1).to_csv(), GRAPH, 0),
    "pandas matrix, titled index": (shuffled(GRAPH, 0, 0).to_csv(index_label="node"), GRAPH, 0),
    "pandas matrix, shuffled names": (shuffled(NAMED, 0, 1).to_csv(), NAMED, 0),
    "pandas matrix": (nx.to_pandas_adjacency(GRAPH).to_csv(), GRAPH, 0),
    "pandas matrix, no index": (nx.to_pandas_adjacency(GRAPH).to_csv(index=False), GRAPH, 0),
    "pandas matrix, names": (nx.to_pandas_adjacency(NAMED).to_csv(sep=";"), NAMED, 0),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_what_other_tools_write(read, name):
    content, graph, shift = FOREIGN[name]
    assert read(content) == edges_of(graph, shift)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_comes_back_the_same(motzkin, tmp_path, name):
    for n, density in [(2, 1), (3, 0.7), (4, 0.5), (5, 0.9), (16, 0.3), (63, 0.5), (400, 0.5)]:
        first, second = tmp_path / "first", tmp_path / "second"
        first.write_text(motzkin.run("generate", "gnp", n, density, "--seed", 3).stdout)
        motzkin.run("convert", first, second, "--to", name, "--force")
        common = "csv" if name in ("edges", "csv") else "dimacs"
        texts = [motzkin.run("convert", path, "--to", common).stdout for path in (first, second)]
        assert texts[0] == texts[1], n


def test_networkx_reads_our_graph6_and_sparse6(motzkin):
    for n, seed in itertools.product([2, 4, 8, 16, 17, 70], range(3)):
        graph = nx.gnp_random_graph(n - seed % 2, 0.4, seed=seed)
        graph.add_node(n - 1)
        line = nx.to_sparse6_bytes(graph, header=False).decode()
        for name, parse in [("graph6", nx.from_graph6_bytes), ("sparse6", nx.from_sparse6_bytes)]:
            text = motzkin.run("convert", "-", "--to", name, stdin=line).stdout
            assert nx.utils.graphs_equal(parse(text.strip().encode()), graph)


RESAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "cr": lambda text: text.replace("\n", "\r"),
    "padded": lambda text: "\n" + text.replace("\n", " \t\n") + "\n\n",
    "unterminated": lambda text: text.rstrip("\n"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "upper": str.upper,
    "blank rows": lambda text: text.replace("\n", "\n\n"),
    "title": lambda text: "My graph, second attempt\n" + text,
    "titles": lambda text: "A test graph\n\nGenerated on the 3rd of May\n" + text,
}
MEANINGFUL = {
    "upper": ["graph6", "sparse6"],
    "blank rows": ["metis"],
}


@pytest.mark.parametrize("name", [name for name in FORMATS if name not in ("dimacs-binary", "npy")])
def test_saving_again_changes_nothing(motzkin, read, name):
    text = motzkin.run(
        "convert", "-", "--to", name, stdin=nx.to_graph6_bytes(GRAPH).decode()
    ).stdout
    truth = read(text)
    assert len(truth) == len(GRAPH.edges)
    for change, save in RESAVED.items():
        if name not in MEANINGFUL.get(change, []):
            assert read(save(text)) == truth, change


@pytest.mark.parametrize("name", [name for name in FORMATS if name not in ("dimacs-binary", "npy")])
def test_a_cut_never_passes_in_silence(motzkin, tmp_path, name):
    text = motzkin.run("convert", "data/random-100.clq", "--to", name).stdout
    cut = text[: len(text) * 2 // 3].rstrip()
    (tmp_path / "cut").write_text(cut)
    with motzkin.start("convert", tmp_path / "cut") as process:
        message = process.communicate()[1]
    assert "truncated" in message or (process.returncode == 2 and "cut:" in message)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<!DOCTYPE html>\n<p>Gone", ":1: this is a web page"),
        ("404: Not Found", "the download failed"),
        ("It was a dark and stormy night.\nThe rain fell.\n", "input:"),
        ("1 2\n2 3\n3\n4 5\n", ":3: an edge needs two ends"),
        ("5 6\n6 7\n7 8 9\n", ":3: the row has 3 cells"),
        ("a,b\nSmith, John,b\nb,c\n", ":2: the row has 3 cells"),
        ("from,to\na,b\nSmith, John,b\n", ":3: the row has 3 cells, and the header allows 2"),
        ('a,b\n"c\nd",b\n', ":2: a quote opens"),
        ('a,b,x\nb,c,"y\nc,d,z\n', ":2: a quote opens here and never closes"),
        ("0 2\n1 {}\n2 {}\n", ":2: an edge needs two ends"),
        ("a b\nc d\nCy", "cut short"),
        (",a,b,c\nb,0,1,1\nc,1,0,0\nd,1,0,0\n", ":1: the columns are named in part"),
        ("(0, 0) (0, 1) {}\n", "input"),
        ("1: 2\n1: 3\n2 3\n", "ends in a colon"),
        ("e 1 2\ne 2 3\n", "before the line 'p edge"),
        ("edge 1 2\nedge 2 3\n", "keyword"),
        ("a,knows,b\nb,knows,c\n", "relation"),
        ("1 0.5\n2 0.7\n", "values, not labels"),
        ("\x1b[32mc x\x1b[0m\np edge 3 2\ne 1 2\ne 1 3\n", "neither a title nor an edge"),
        ("1 a\n2 b\n#\n1 2\n", "Trivial Graph Format"),
        ("[[1, 3], [0, 2], [1, 3], [0, 2]]", "--format pairs"),
        ("[(0, 1), ..., (2, 3)]", "should be"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "not declared"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "declared twice"),
        ("graph { a -- b", "cut short"),
        ("<!DOCTYPE g [<!ENTITY e SYSTEM 'x'>]><graphml/>", "entities are not read"),
        ("MATLAB 5.0 MAT-file, Platform: GLNXA64", "MATLAB"),
        ("QPLIB_0018\nQCL\nminimize\n50\n", "QPLIB"),
        ("3 2\n1 2\n1 3\n", "--header no or yes"),
        ("0,7,5\n1,5,9\n2,9,7\n3,4,7\n", "--index-column yes or no"),
        ("% bip unweighted\n1 1\n", "bipartite"),
        ("4 3\n2 3\n1\n1 4\n", "cut short after 3 of 4"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "not square"),
        ("D~\n", "cut short"),
        ("5,6\n#N/A,7\n6,7\n", ":2: among numbered vertices"),
        ("5 6\n6 NaN\n6 7\n", ":2: among numbered vertices"),
        ("p edge 199999999 1\ne 1 2\n", "over the limit"),
        (":~~?@????\n", "over the limit"),
        ("*Vertices 3\n1 a\n", "cut short"),
    ],
)
def test_refusals(motzkin, text, cause):
    assert cause in motzkin.run("clique", "-", stdin=text, code=2).stderr


def test_a_gzip_bomb_is_refused(motzkin, tmp_path):
    (tmp_path / "bomb").write_bytes(gzip.compress((b"c" + b" " * 9999 + b"\n") * 1000) * 1000)
    assert "unpack it first" in motzkin.run("clique", tmp_path / "bomb", code=2).stderr


def test_doubtful_labels_get_a_note(motzkin, read):
    assert read("1E+00,2\n2,3.0\n") == {frozenset("12"), frozenset("23")}
    assert "line 2 has a label" in motzkin.run("clique", "-", stdin="2 3\nx 2\n").stderr
    assert "line 2 for a comment" in motzkin.run("clique", "-", stdin="a b\n#c a\n").stderr
    assert ":2:" in motzkin.run("stqp", "-", stdin="1,2\n#REF!,1\n2,1\n", code=2).stderr


def test_one_label_is_one_vertex(read):
    assert read("2.0,3.0\n2.5,3.0\n2.5,2.0\n") == edges_of(nx.complete_graph([2, 3, 2.5]))
    assert read("1\t2\n1,000\t3\n") == {frozenset("12"), frozenset(["1,000", "3"])}


def test_a_title_that_happens_to_be_graph6_is_a_title(read):
    assert read("Cy\n5 6\n6 7\n") == {frozenset("56"), frozenset("67")}


def test_a_regular_metis_graph_below_a_title_is_no_list_of_edges(read):
    cycle = "The cycle\n5 5\n2 5\n1 3\n2 4\n3 5\n1 4\n"
    assert read(cycle) == edges_of(nx.cycle_graph(5), 1)


@pytest.mark.parametrize("title", ["Graph", "My data", "Week 3", "Results, second run\n"])
def test_titles_of_every_shape(read, title):
    pairs = "".join(f"{u} {v}\n" for u, v in GRAPH.edges)
    texts = [
        (pairs, 0),
        ("source target\n" + pairs, 0),
        ("source target\n(id) (id)\n" + pairs, 0),
        (f"14 {len(GRAPH.edges)}\n" + pairs, 0),
        (FOREIGN["edgelist"][0].decode(), 0),
        (FOREIGN["savetxt matrix"][0].decode(), 1),
        (nx.to_graph6_bytes(GRAPH, header=False).decode(), 0),
    ]
    for text, shift in texts:
        assert read(f"{title}\n{text}") == edges_of(GRAPH, shift), text


def test_small_matrices_with_numbers_for_labels(read):
    path = edges_of(nx.path_graph([438, 296, 393]))
    assert read("438,296,393\n0,1,0\n1,0,1\n0,1,0\n") == path
    assert read("438 0 1 0\n296 1 0 1\n393 0 1 0\n") == path
    assert read(" 438 296 393\n438 0 1 0\n296 1 0 1\n393 0 1 0\n") == path


def test_an_index_beside_names_is_an_index(read):
    assert read("0,a,b\n1,b,c\n") == edges_of(nx.path_graph("abc"))


def test_a_first_row_that_may_name_the_columns_gets_a_note(motzkin):
    assert "--header yes" in motzkin.run("convert", "-", stdin="0,1\n5,6\n6,0\n").stderr
    assert "--header yes" in motzkin.run("convert", "-", stdin="u v\nu w\nw v\n").stderr
    assert "--header" not in motzkin.run("convert", "-", stdin="0,1\n5,6\n1,0\n").stderr


@pytest.mark.parametrize(("page", "name"), [("cp1251", "Пётр"), ("gbk", "聽說"), ("cp932", "ポ表")])
def test_a_code_page_is_guessed_aloud_or_given(motzkin, read, tmp_path, page, name):
    content = f"{name},Bob\n".encode(page) * 30000
    assert read(content, "--encoding", page) == {frozenset([name, "Bob"])}
    assert "--encoding names" in motzkin.run("convert", tmp_path / "input").stderr
    assert "iconv -l" in motzkin.run("convert", tmp_path / "input", "--encoding=x", code=2).stderr
    assert read(FOREIGN["npy"][0], "--encoding", page) == edges_of(GRAPH, 1)


def test_flags_settle_what_is_ambiguous(read):
    assert len(read("3 2\n1 2\n1 3\n", "--header=no")) == 3
    assert len(read("3 2\n1 2\n1 3\n", "--header=yes")) == 2
    table = "0,7,5\n1,5,9\n2,9,7\n3,4,7\n"
    assert frozenset("75") in read(table, "--index-column=yes")
    assert frozenset("07") in read(table, "--index-column=no")


@pytest.mark.parametrize(
    "labels",
    [["a", "b", "c"], ["p", "e", "c"], ["007", "7", "07"], [10**18, -4, 0], ['"x"', "y z", "é"]],
)
def test_labels_come_back_as_they_went_in(motzkin, tmp_path, labels):
    path, result = tmp_path / "edges.csv", tmp_path / "result.json"
    for separator in ", ":
        pd.DataFrame(itertools.combinations(labels, 2)).to_csv(
            path, header=False, index=False, sep=separator
        )
        assert set(map(str, motzkin.json("clique", path)["vertices"])) == set(map(str, labels))
        result.write_text(motzkin.run("clique", path, "--json").stdout)
        motzkin.run("verify", path, result)


def test_convert_says_what_is_lost_and_overwrites_nothing(motzkin, tmp_path):
    text, path = "p edge 3 1\nn 1 2.5\ne 1 2\n", tmp_path / "out.csv"
    notes = motzkin.run("convert", "-", path, stdin=text).stderr
    assert "no vertex weights" in notes
    assert "--weighted" not in notes
    assert "1 are left out" in notes
    assert "--force" in motzkin.run("convert", "-", path, stdin=text, code=2).stderr
    metis = motzkin.run("convert", "-", "--to=metis", stdin=text).stdout
    assert motzkin.json("clique", "-", "--weighted", stdin=metis)["value"] == 3.5
    motzkin.run("convert", "-", tmp_path / "out.what", stdin=text, code=2)
    assert [each.name for each in tmp_path.iterdir()] == ["out.csv"]
