"""The Python package. test_install.py runs this where the wheel is installed."""

import _thread
import pickle
import shutil
import subprocess
import sys
import threading

import igraph
import motzkin as mz
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import rustworkx

GRAPH = nx.gnp_random_graph(40, 0.5, seed=1)


def test_graphs_of_each_kind():
    size = max(map(len, nx.find_cliques(GRAPH)))
    for graph in GRAPH, nx.to_numpy_array(GRAPH), nx.to_scipy_sparse_array(GRAPH):
        result = mz.max_clique(graph)
        assert (result.status, result.value, result.n) == ("optimal", size, 40)
        assert nx.density(GRAPH.subgraph(result.vertices)) == 1
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    assert mz.max_clique(nx.Graph()).vertices == []
    assert (1, 1) in mz.max_clique(nx.grid_2d_graph(3, 3), complement=True).vertices
    assert mz.clique_bound(nx.cycle_graph(5), kind="theta").bound == pytest.approx(5**0.5, 1e-4)


def test_weights():
    graph = GRAPH.copy()
    nx.set_node_attributes(graph, {v: 2**50 + v for v in graph}, "weight")
    truth = nx.max_weight_clique(graph)[1]
    assert mz.max_clique(graph, "weight").value == truth
    assert mz.max_clique(graph, weighted=True).value == truth
    assert mz.max_clique(np.zeros((2, 2)), [1.2, 1.9]).vertices == [1]


def test_series_and_frames_go_by_their_labels(tmp_path):
    graph = nx.Graph(["ab", "ac", "bc", "cd"])
    weights = pd.Series({"d": 9.5, "c": 1, "b": 1, "a": 1})
    nx.write_edgelist(graph, tmp_path / "edges")
    for source in graph, nx.to_pandas_adjacency(graph)[list("dcba")], tmp_path / "edges":
        assert sorted(mz.max_clique(source).vertices) == ["a", "b", "c"]
        assert mz.max_clique(source, weights).value == 10.5
    q = pd.DataFrame(np.diag([1, 2, 4]), index=list("abc"), columns=list("abc"))[list("cba")]
    assert mz.solve_stqp(q).value == pytest.approx(4 / 7)
    result = mz.solve_stqp(q, pd.Series({"c": -99, "a": 0, "b": 0}))
    assert dict(zip(result.labels, result.x, strict=True))["c"] == 1


def test_edges_are_not_taken_for_a_matrix():
    assert mz.max_clique([(0, 1), (1, 2)], complement=True).value == 2
    assert mz.max_clique([(0, 1, 0.5), (1, 2, 0.5), (2, 3, 0.5)]).value == 2
    assert mz.max_clique(mz.Edges([[0, 1], [1, 2]], range(5)), complement=True).value == 4
    assert mz.max_clique(mz.Adjacency([[0, 1], [1, 2]])).n == 2


def test_arrays_and_lists_of_edges_give_one_graph():
    pairs = [(70, 50), (50, 30), (70, 30), (30, 90)]
    for edges in pairs, np.array(pairs), np.array(pairs).T, mz.Edges(np.array(pairs).T):
        result = mz.max_clique(edges)
        assert (result.n, sorted(result.vertices)) == (4, [30, 50, 70])
    path = [(3, 2), (1, 0), (2, 1)]
    for edges in path, np.array(path):
        assert mz.max_clique(edges, [7, 2, 1, 8]).value == 9
    assert mz.max_clique(np.array([[0, 1], [1, 3], [0, 3]]), [1, 1, 5, 1]).vertices == [2]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_frames_are_read_as_files_are(frame):
    table = frame({"key": [5, 8, 6, 9], "p": [1, 2, 1, 3], "q": [2, 3, 3, 4], "w": [3, 3, 3, 1]})
    result = mz.max_clique(table)
    assert (result.n, result.value) == (4, 3)
    assert "columns 2 ('p') and 3 ('q')" in result.read_as
    assert mz.max_clique(table, ends=("key", "q")).n == 7
    assert mz.max_clique(table, threshold=7, value_column="key").edges == 2
    assert mz.solve_stqp(frame({"x": [1, 0], "y": [0, 3]})).value == pytest.approx(0.75)


def test_a_cover_covers_loops():
    edges = [(0, 1), (1, 2), (2, 2)]
    for graph in edges, nx.Graph(edges), igraph.Graph(edges), nx.to_numpy_array(nx.Graph(edges)):
        result = mz.max_clique(graph, cover=True)
        assert (len(result.cover), 2 in result.cover) == (2, True)
    for graph in igraph.Graph(edges[:2]), nx.to_numpy_array(nx.path_graph(3)) + np.eye(3):
        assert mz.max_clique(graph, cover=True).cover == [1]


def test_a_matrix_in_a_file_takes_a_linear_term_from_memory(tmp_path):
    (tmp_path / "q").write_text(",p,q\np,1,0\nq,0,1\n")
    for linear in [0, -9], {"q": -9, "p": 0}, pd.Series({"q": -9, "p": 0}):
        assert mz.solve_stqp(tmp_path / "q", linear).x == [0, 1]


def test_a_fork_does_not_hang_while_openblas_works():
    script = """if 1:
        import os, threading, motzkin, numpy as np
        q = np.random.default_rng(2).normal(size=(500, 500))
        forks = 0
        settings = {"threads": 2, "time_limit": 50, "progress": lambda _: forks > 40}
        solver = threading.Thread(target=lambda: motzkin.stqp_bound(q + q.T, **settings))
        solver.start()
        while solver.is_alive():
            solver.join(0.02)
            if not os.fork():
                os._exit(motzkin.stqp_bound(np.eye(3) - 0.5).bound is None)
            assert os.wait()[1] == 0
            forks += 1
    """
    subprocess.run([sys.executable, "-W", "ignore", "-c", script], check=True, timeout=100)


def test_programs():
    assert mz.solve_stqp(np.diag([1, 2])).x == pytest.approx([2 / 3, 1 / 3])
    assert mz.solve_stqp(np.eye(2), [0, 5], maximize=True).value == 6
    assert mz.stqp_bound(np.eye(4)).bound == pytest.approx(0.25, 1e-4)
    assert mz.copositive([[1, -2], [-2, 1]]).copositive is False
    assert [bool(mz.copositive([[1, x], [x, 1]])) for x in (-3, 3)] == [False, True]
    assert mz.solve_boxqp([[-2]], [1], starts=2).value == pytest.approx(0.25)
    assert mz.solve_boxqp([[2]], [-1], minimize=True).value == pytest.approx(-0.25)
    assert mz.solve_cp(np.ones((2, 2)), [np.eye(2)], [1], starts=2).value == pytest.approx(2, 1e-4)
    with pytest.warns(mz.MotzkinWarning, match="differ"):
        assert mz.solve_stqp([[2, -2], [0, 2]]).value == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: mz.max_clique(np.ones((2, 3))), "square"),
        (lambda: mz.max_clique([[0, 1], [1, 2]]), "Edges"),
        (lambda: mz.max_clique(mz.Edges(np.array([[4, 5, 4], [5, 6, 6]]))), "transpose"),
        (lambda: mz.max_clique([(7, 0, 8), (8, 1, 9), (7, 1, 9), (9, 0, 6)]), "ends 1,3"),
        (lambda: mz.max_clique([("b", "a"), ("a", "c")], [1, 2, 3]), "mapping"),
        (lambda: mz.solve_stqp(np.eye(2), "linear.txt"), "both as paths"),
        (lambda: mz.max_clique(GRAPH, "w"), "node 0 has no attribute"),
        (lambda: mz.max_clique(GRAPH, {0: 1}), "nothing for 1"),
        (lambda: mz.max_clique(GRAPH, [1]), "weights"),
        (lambda: mz.max_clique(GRAPH, time_limt=1), "no option.*did you mean 'time_limit'"),
        (lambda: mz.max_clique(GRAPH, time_limit=-1), "^time_limit takes"),
        (lambda: mz.solve_boxqp([[1]], method="walk"), "takes 'auto', 'factor', not"),
        (lambda: mz.max_clique(GRAPH, include=[99]), "include: 99 is not in"),
        (lambda: mz.maximal_cliques(GRAPH, min_size=0), "min_size"),
        (lambda: list(mz.maximal_cliques(nx.empty_graph(2), include=[0, 1])), "no answer"),
        (lambda: mz.max_clique("missing.clq"), "missing.clq"),
        (lambda: mz.solve_stqp([[np.nan]]), "finite"),
        (lambda: mz.solve_stqp(np.eye(2), [1]), "linear"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_another_thread_can_interrupt_an_endless_search():
    graph = nx.to_numpy_array(nx.gnp_random_graph(400, 0.9, seed=1))
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        mz.max_clique(graph, prove=True)
    assert caught.value.result.status == "interrupted"
    assert graph[np.ix_(*[caught.value.result.vertices] * 2)].sum() > 20 * 19


def test_progress_is_reported_and_can_stop_a_search():
    graph, seen = nx.gnp_random_graph(400, 0.9, seed=1), []
    result = mz.max_clique(
        graph, prove=True, progress=lambda now: seen.append(now) or len(seen) > 1
    )
    assert result.status == "interrupted"
    assert 0 < seen[-1].value <= result.value <= result.bound <= seen[-1].bound
    with pytest.raises(ZeroDivisionError):
        mz.max_clique(graph, prove=True, progress=lambda _: 1 / 0)


def test_questions_go_by_the_graphs_own_labels(tmp_path):
    graph = nx.relabel_nodes(GRAPH, lambda v: ("v", v))
    cliques = sorted(map(sorted, nx.find_cliques(graph)))
    listing = mz.maximal_cliques(graph)
    assert (sorted(map(sorted, listing)), listing.complete) == (cliques, True)
    assert mz.count_cliques(graph, min_size=6) == sum(len(each) >= 6 for each in cliques)
    result = mz.max_clique(graph, top=3, include=[("v", 3)], exclude=[("v", 4)])
    rest = graph.subgraph(set(graph) - {("v", 4)})
    assert result.solution_values == sorted(map(len, nx.find_cliques(rest, [("v", 3)])))[:-4:-1]
    assert all(("v", 3) in each for each in result.solutions)
    cover = mz.max_clique(graph, cover=True)
    assert all(u in cover.cover or v in cover.cover for u, v in graph.edges)
    for start in cover, cover.cover:
        assert mz.max_clique(graph, cover=True, start_from=start, time_limit=0).cover == cover.cover
    (tmp_path / "edges").write_text('a b,c\nc,"d,e"\n')
    (tmp_path / "weights").write_text('a b,1\nc,1\n"d,e",5\n')
    assert list(mz.maximal_cliques(tmp_path / "edges", include=["d,e"])) == [("c", "d,e")]
    assert mz.max_clique(tmp_path / "edges", tmp_path / "weights").value == 6


def test_an_endless_list_can_be_left():
    before = threading.active_count()
    listing = mz.maximal_cliques(nx.gnp_random_graph(300, 0.9, seed=1))
    assert len(next(listing)) > 1
    listing.close()
    for thread in threading.enumerate()[before:]:
        thread.join(60)
    assert (listing.complete, threading.active_count()) == (False, before)
    script = "import motzkin, numpy as np; a = np.random.rand(300, 300) < 0.7"
    script += "; left = motzkin.maximal_cliques(a); next(left)"
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)


def test_many_graphs_of_many_kinds_in_one_call():
    graphs = [nx.gnp_random_graph(20 + seed, 0.5, seed) for seed in range(8)]
    sizes = [max(map(len, nx.find_cliques(graph))) for graph in graphs]
    kinds = [lambda graph: graph, igraph.Graph.from_networkx, rustworkx.networkx_converter]
    kinds += [nx.to_pandas_edgelist, lambda graph: np.array(graph.edges).T, nx.MultiDiGraph]
    for kind in kinds:
        assert [result.value for result in mz.max_cliques(map(kind, graphs))] == sizes
    doubled = mz.max_cliques(graphs, [[2] * len(graph) for graph in graphs])
    assert [result.value for result in doubled] == [2 * size for size in sizes]
    assert mz.max_cliques([]) == []


def test_a_path_stands_for_all_its_graphs(tmp_path):
    (tmp_path / "T_A.txt").write_text("1, 2\n2, 3\n1, 3\n4, 5\n")
    (tmp_path / "T_graph_indicator.txt").write_text("1\n1\n1\n2\n2\n")
    (tmp_path / "two.g6").write_text("C~\nC?\n")
    (tmp_path / "run.log").write_text("started at noon\n")
    with pytest.warns(mz.MotzkinWarning, match="passed over .*run.log"):
        results = mz.max_cliques(tmp_path)
    assert [(result.index, result.value) for result in results] == [(0, 3), (1, 2), (0, 4), (1, 1)]
    assert results[1].vertices == [4, 5]
    archive = shutil.make_archive(str(tmp_path / ".all"), "zip", tmp_path)
    mixed = mz.max_cliques([archive, [(1, 2)]], match=["*.g6", "*.clq"])
    assert [result.value for result in mixed] == [4, 1, 2]
    assert mixed[0].digest == results[2].digest
    (tmp_path / "two.g6").write_text("C~\nC\n")
    with pytest.raises(ValueError, match=r"two\.g6:2"):
        mz.max_cliques(str(tmp_path / "two.g6"))
