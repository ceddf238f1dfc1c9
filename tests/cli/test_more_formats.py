"""Markup, lists, archives, weights and thresholds."""

import bz2
import gzip
import io
import lzma
import subprocess
import tarfile
import zipfile
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

TRIANGLE = b"p edge 4 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"
ZSTD = (
    b"\x28\xb5\x2f\xfd\x20"
    + bytes([len(TRIANGLE)])
    + (8 * len(TRIANGLE) + 1).to_bytes(3, "little")
    + TRIANGLE
)


@pytest.fixture
def file(tmp_path):
    def write(content):
        (tmp_path / "input").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "input"

    return write


def zipped(**members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packer:
        for name, content in members.items():
            packer.writestr(name, content)
    return archive.getvalue()


def tarred(**members):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as packer:
        for name, content in members.items():
            entry = tarfile.TarInfo(f"folder/{name}")
            entry.size = len(content)
            packer.addfile(entry, io.BytesIO(content))
    return archive.getvalue()


def graphml(first="", declared=""):
    nodes = "".join(f'<node id="{name}"/>' for name in "abcd" if name not in declared)
    edges = "".join(f'<edge source="{u}" target="{v}"/>' for u, v in ["ab", "ac", "bc"])
    return f"<graphml><graph>{first}{nodes}{edges}</graph></graphml>"


# A triangle and one more vertex, which weighs 9 where the format has weights.
GRAPHS = {
    "bzip2": bz2.compress(TRIANGLE[:11]) + bz2.compress(TRIANGLE[11:]),
    "xz": lzma.compress(TRIANGLE),
    "zstd": ZSTD,
    "zip": zipped(README=b"Read me", graph=gzip.compress(TRIANGLE)),
    "xz in zip": zipped(README=b"Read me", graph=lzma.compress(TRIANGLE)),
    "tar": bz2.compress(tarred(graph=TRIANGLE, LICENSE=b"Free")),
    "tuples": "(1, 2)\n(1, 3)\n(2, 3)\n(3, 4)\n",
    "sets": "{{1, 2}, {1, 3}, {2, 3}, {3, 4}}",
    "sif": "a b\tpp\tc\td\nc\tpd\td\ne\n",
    "arrows": "1 -> 2\n1 -> 3\n2 -> 3\n3 -> 4\n",
    "colons": "1: 2, 3\n2: 3\n3: 4\n",
    "lists": "a b c\nb c\nc d\nd\n",
    "lad": "4\n2 1 2\n2 0 2\n3 0 1 3\n1 2\n",
    "counted": "4\n3\n0,1\n0,2\n1,2\n",
    "lone vertex": "a,b\na,c\nb,c\nd,\n",
    "comment": "%%MatrixMarket matrix coordinate pattern symmetric\n%4 4 3\n2 1\n3 1\n3 2\n",
    "dot": 'digraph "G" { rankdir=LR; /* x */ a:n -> {b; "c"} [color=red]; b->c // y\n d }',
    "d3": '{"nodes": [{}, {}, {}, {}], "links": [[0, 1], [0, 2], {"source": 1, "target": 2}]}',
    "digits": "0111\n1010\n1100\n1000\n",
    "pajek project": "*Vector v\n*Vertices 1\n9\n*Network n\n*Vertices 4\n*Edges\n1 2\n1 3\n2 3\n"
    "*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
    "ucinet edges": "DL N = 4, FORMAT = EDGELIST1\nLABELS:\np,q,r,s\nDATA:\n1 2 5\n1 3 1\n2 3 1\n",
    "ucinet lists": "dl n=4 format=nodelist1\nlabels embedded\ndata:\np q r\nq r\ns\n",
    "ucinet matrix": "dl n=4\ndata:\n0 1 1 0\n1 0 1 0\n1 1 0 0\n0 0 0 0\n",
    "NaN": '{"nodes": [{"x": NaN}, {"x": -Infinity}, {}, {}], "links": [[0,1], [0,2], [1,2]]}',
    "groups": graphml('<node id="g"><graph><node id="a"/><node id="b"/></graph></node>', "ab"),
    "prefix": graphml().replace("<", "<g:").replace("<g:/", "</g:"),
    **{
        page: f'<?xml version="1.0" encoding="{page}"?>{graphml()}'.replace(
            '"a"', f'"{name}"'
        ).encode(page)
        for page, name in [("windows-1250", "Łódź"), ("Shift_JIS", "表"), ("ISO-8859-1", "é")]
    },
    "weighted v": "p edge 4 3\nv 1 1\nv 4 9\ne 1 2\ne 1 3\ne 2 3\n",
    "weighted orlib": "4\n1 1 1 9\n0 1 1 0\n1 0 1 0\n1 1 0 0\n0 0 0 0\n",
    "weighted dot": "graph { a -- b -- c -- a; d [weight=9] }",
}


@pytest.mark.parametrize("name", GRAPHS)
def test_graphs(motzkin, file, name):
    result = motzkin.json("clique", file(GRAPHS[name]))
    assert (result["n"], result["value"]) == (4, 3)
    value = motzkin.json("clique", file(GRAPHS[name]), "--weighted")["value"]
    assert value == (9 if name.startswith("weighted") else 3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (bz2.compress(TRIANGLE[:11]) + b"C" + bz2.compress(TRIANGLE[11:])[1:], "damaged"),
        (lzma.compress(TRIANGLE)[:-9], "cut short"),
        (zipped(a=TRIANGLE, b=TRIANGLE), "also holds b; --member"),
        (zipped(README=b"x"), "holds no data"),
        (zipped(**{"[Content_Types].xml": b"x"}), "spreadsheet"),
    ],
    ids=range(5),
)
def test_archives_that_are_refused(motzkin, file, content, cause):
    assert cause in motzkin.run("clique", file(content), code=2).stderr


@pytest.mark.parametrize(
    ("command", "content", "cause"),
    [
        ("clique", graphml('<node id="a"><graph/></node>', "a"), "a group is none"),
        ("clique", "*Network\n*Vertices 1\n*Edges\n*Network\n*Vertices 1\n", "second network"),
        ("clique", "dl nr=2 nc=3\ndata:\n1 0 1\n0 1 1\n", "one mode"),
        ("clique", "dl n=3 format=edgelist1 labels embedded\ndata:\np q\n", "states 3 vertices"),
        ("clique", "011\n101\n", "cut short"),
        ("stqp", "5%;0%\n0%;7%\n", "percent signs"),
        ("boxqp", "c one variable\np qubo 0 1 1 0\n0 0 2\n", "qbsolv"),
    ],
    ids=range(7),
)
def test_what_is_refused_by_name(motzkin, file, command, content, cause):
    assert cause in motzkin.run(command, file(content), code=2).stderr


def test_a_table_of_weights_may_have_other_columns(motzkin, file, tmp_path):
    def solve(table, **settings):
        (tmp_path / "weights").write_text(table)
        words = ["clique", file("a b\nb c\n"), "--weights", tmp_path / "weights"]
        return motzkin.run(*words, **settings)

    assert "weight    9\n" in solve("a,1,red\nb,2,red\nc,7,blue\n").stdout
    assert "weight    8\n" in solve("name,age,weight\na,1,6\nb,2,2\nc,7,1\n").stdout
    assert "'weight'" in solve("a,1,6\nb,2,2\nc,7,1\n", code=2).stderr


def test_a_member_can_be_named(motzkin, file):
    assert motzkin.json("clique", file(tarred(a=b"C~\n", b=TRIANGLE)), "--member=b")["value"] == 3


def nested(times):
    return gzip.compress(nested(times - 1)) if times else TRIANGLE


SIDE = "{" + " ".join(map(str, range(9000))) + "}"
BOMBS = {
    "bzip2": lambda: bz2.compress(b" " * 10**7) * 1000,
    "xz": lambda: gzip.compress(lzma.compress(b"\n" * 10**7, preset=0) * 1000),
    "layers": lambda: nested(9),
    "members": lambda: zipped(**{f".{k}": b"" for k in range(10001)}),
    "gml": lambda: "graph [ " + "a [ " * 10**5,
    "dot": lambda: "graph " + "{" * 10**5,
    "dot products": lambda: f"graph {{ {SIDE} -- {SIDE} }}",
    "xml": lambda: "<graphml>" + "<a>" * 10**5,
    "xml tag": lambda: "<graphml a='" + "a" * 10**8,
    "entities": lambda: "<!DOCTYPE g [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><graphml>&b;</graphml>",
    "json": lambda: '{"nodes":' + "[" * 10**5,
    "brackets": lambda: "[" * 10**5,
    "lad": lambda: "199999999\n0\n0\n0\n",
    "counted": lambda: "199999999\n1\n1 2\n",
}


@pytest.mark.parametrize("name", BOMBS)
def test_a_bomb_is_refused_in_little_memory(motzkin, file, name):
    sanitized = not (motzkin.build / "libfailing-allocator.so").exists()
    limit = [] if sanitized else ["prlimit", f"--as={300 << 20}"]
    command = [*limit, *motzkin.command("clique", file(BOMBS[name]()))]
    assert subprocess.run(command, capture_output=True, timeout=60).returncode == 2


def test_full_width_digits_are_not_taken_for_names(motzkin, file):
    refusal = motzkin.run("clique", file("1 2\n2 3\n\uff11 3\n"), code=2)
    assert "full-width" in refusal.stderr


def test_a_held_back_letter_and_twin_names(motzkin, file):
    assert motzkin.json("clique", file("xa xb\nxb xc\nxa xc"), "--encoding=CP1258")["value"] == 3
    twins = "from,to\nAnn\u00a0Lee,Bo\nAnn Lee,Cy\n"
    assert "only in their blanks" in motzkin.run("clique", file(twins)).stderr


@pytest.mark.parametrize(
    "text",
    [
        ",x,y,z\nx,1,0.9,0.01\ny,0.9,1,-0.6\nz,0.01,-0.6,1\n",
        "1 0.9 0.01\n0.9 1 -0.6\n0.01 -0.6 1\n",
        "from,to,id,value\na,b,7,0.9\na,c,8,0.01\nb,c,9,-0.6\n",
        "a b {'weight': 0.9}\na c {'weight': 0.01}\nb c {'weight': -0.6}\n",
        "[(1, 2, 0.9), (1, 3, 0.01), (2, 3, -0.6)]",
        "graph { a -- b [weight=0.9]; a -- c [weight=0.01]; b -- c [weight=-0.6] }",
    ],
)
def test_values_are_ignored_aloud_or_held_to_a_threshold(motzkin, file, text):
    def counts(*flags):
        result = motzkin.json("clique", file(text), *flags)
        return result["n"], result["edges"]

    assert "--threshold" in motzkin.run("clique", file(text)).stderr
    assert counts() == (3, 3)
    assert counts("--threshold=0.5") == (3, 1)
    assert counts("--threshold=0.5", "--absolute") == (3, 2)
    motzkin.run("clique", file("1 2\n2 3\n"), "--threshold=1", code=2)


@pytest.mark.parametrize(
    "weights",
    [
        ["4e+20", "6e+20", "2e+20"],
        ["2.5", "-1", "-1e30"],
        ["-1", "-2", "-3"],
        ["1e20", "1e20", "0.001"],
        ["1.2345678901234567e20", "1e20", "0.001"],
        ["1e300", "3e-300", "1e-300"],
        ["9223372036854775806", "1", "9223372036854775806"],
    ],
)
def test_weights_of_any_range(motzkin, file, weights):
    """Vertices 1 and 2 are joined, and the set is independent."""
    lines = "".join(f"n {v + 1} {weight}\n" for v, weight in enumerate(weights))
    path = file(f"p edge 3 1\n{lines}e 1 2\n")
    a, b, c = (max(Fraction(weight), 0) for weight in weights)
    text = motzkin.run("clique", path, "--weighted", "--complement", "--json").stdout
    value, bound = (
        Fraction(text.split(f'"{key}":')[1].split(",")[0]) for key in ("value", "bound")
    )
    assert value == max(a, b) + c <= bound <= value * (1 + Fraction(1, 10**15))
    assert '"optimal"' in text
    motzkin.run("verify", path, "-", stdin=text)
    assert motzkin.json("clique", path, "--complement")["value"] == 2


@pytest.mark.parametrize("line", ["n 1 abc", "n 1 nan", "n 9 1", "n 1", "n 1 1,200"])
def test_bad_weights_matter_only_when_asked_for(motzkin, file, line):
    path = file(f"p edge 2 1\n{line}\ne 1 2\n")
    assert motzkin.json("clique", path)["value"] == 2
    assert ":2:" in motzkin.run("clique", path, "--weighted", code=2).stderr


def test_layouts_of_programs(motzkin, file, tmp_path):
    qubos = file("2\n2 3\n1 1 3\n1 2 -5\n2 2 4\n2 2\n1 1 -1\n1 2 3\n")
    assert motzkin.json("boxqp", qubos, "--starts=2")["value"] == 4
    second = motzkin.run("boxqp", qubos, "--starts=2", "--index=1", "--json").stdout
    assert "value 5" in motzkin.run("verify", qubos, "-", stdin=second).stdout
    portfolio = file("2\n.1 1\n.2 2\n1 1 1\n1 2 .25\n2 2 1\n")
    assert motzkin.json("stqp", portfolio)["value"] == pytest.approx(15 / 16)
    scipy.sparse.save_npz(tmp_path / "q.npz", scipy.sparse.csr_array(np.diag([1.0, 2])))
    assert motzkin.json("stqp", tmp_path / "q.npz")["value"] == pytest.approx(2 / 3)
    (tmp_path / "c").write_text("b,0\na,9\n")
    assert motzkin.json("stqp", file(",a,b\na,1,0\nb,0,1\n"), "--linear", tmp_path / "c")["x"] == [
        0,
        1,
    ]


@pytest.mark.parametrize("width", [100, 4000])
def test_sif_with_more_rows_than_are_sampled(motzkin, file, width):
    rows = (f"{u} pp {' '.join(map(str, range(u + 1, width)))}\n" for u in range(99))
    result = motzkin.json("clique", file("".join(rows)))
    assert (result["n"], result["value"]) == (width, 100)
