"""Tables of edges with other columns beside the ends: read rightly, or refused with a way out.

MOTZKIN_TRIALS asks for more tables than CI tries; with -s, the counts are printed.
"""

import csv
import io
import itertools
import os
import random
import subprocess
from collections import Counter

import pytest

ENDS = [
    *["source target", "from to", "source_id target_id", "u v", "a b", "h t", "node1 node2"],
    *["person_a person_b", "Gene1 Gene2", "fromUser toUser", "parent child", "who whom"],
    *["caller callee", ":START_ID :END_ID", "drug partner"],
]
NAMES = {
    "id": ["id", "edge_id", "ID", "key", "EdgeId", "ticket"],
    "index": ["", "index", "Unnamed: 0", "row", "idx"],
    "relation": ["relation", "type", "r", "label", "interaction", "edge_type", "how"],
    "value": ["weight", "score", "w", "value", "distance", "combined_score", "flux"],
}
WORDS = ["".join(letters) for letters in itertools.product("bdklmrst", "aeiou", "lnrx")]


def random_edges(draw):
    """They hold a triangle, as the graphs of a clique solver do."""
    n = draw.randint(5, 60)
    labels = draw.choice(
        [
            list(range(n)),
            list(range(1, n + 1)),
            draw.sample(range(100, 9000), n),
            draw.sample(WORDS, n),
            [f"v{k}" for k in range(n)],
        ]
    )
    pairs = list(itertools.combinations(range(n), 2))
    pairs = {*draw.sample(pairs, draw.randint(n, min(len(pairs), 4 * n))), (0, 1), (1, 2), (0, 2)}
    pairs = sorted(pairs)
    if draw.random() < 0.5:
        pairs = [draw.sample(pair, 2) for pair in draw.sample(pairs, len(pairs))]
    return [(labels[u], labels[v]) for u, v in pairs]


def random_column(draw, kind, m):
    def some(values):
        return draw.choices(values, k=m)

    return draw.choice(
        {
            "id": [
                [f"e{k}" for k in range(m)],
                sorted(draw.sample(range(10000, 20000), m)),
                range(1, m + 1),
            ],
            "index": [range(m), range(1, m + 1), sorted(draw.sample(range(3 * m), m))],
            "relation": [
                some(["knows", "likes", "cites"]),
                some([-1, 1]),
                some(range(3)),
                ["x"] * m,
            ],
            "value": [
                [round(draw.random(), 3) for _ in range(m)],
                some(range(1, 6)),
                some(range(1, 1000)),
            ],
        }[kind]
    )


def text_of(draw, columns, header):
    text = io.StringIO()
    table = csv.writer(text, delimiter=draw.choice(",,\t;"), lineterminator="\n")
    table.writerows([header] if header else [])
    table.writerows(zip(*columns, strict=True))
    return text.getvalue()


def read(motzkin, text, *flags):
    """The edges, or the refusal."""
    command = motzkin.command("convert", "-", "--to=csv", *flags)
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    assert done.returncode in (0, 2)
    rows = list(csv.reader(io.StringIO(done.stdout)))
    return done.stderr if done.returncode else set(map(frozenset, rows[1:]))


def as_read(edges):
    return {frozenset(map(str, edge)) for edge in edges}


def test_no_table_is_misread(motzkin):
    outcomes, misread = Counter(), []
    for seed in range(int(os.environ.get("MOTZKIN_TRIALS", "400"))):
        draw = random.Random(seed)
        edges = random_edges(draw)
        columns = list(zip(draw.choice(ENDS).split(), zip(*edges, strict=True), strict=True))
        ends = list(columns)
        for kind in draw.sample(list(NAMES), draw.randint(1, 4)):
            column = draw.choice(NAMES[kind]), random_column(draw, kind, len(edges))
            columns.insert(draw.randint(0, len(columns)), column)
        names, cells = zip(*columns, strict=True)
        text = text_of(draw, cells, names if seed % 2 else None)
        found = read(motzkin, text)
        outcomes[
            "header" if seed % 2 else "none", "refused" if isinstance(found, str) else "read"
        ] += 1
        if isinstance(found, str):
            assert " --" in found, text
            flags = [f"--ends={columns.index(ends[0]) + 1},{columns.index(ends[1]) + 1}"]
            found = read(motzkin, text, *flags, "--header=yes" if seed % 2 else "--header=no")
        if found != as_read(edges):
            misread.append((seed, text[:150]))
    print(outcomes, len(misread), *misread, sep="\n")
    assert not misread
    assert outcomes["header", "read"] >= 9 * outcomes["header", "refused"]


def test_plain_lists_need_no_flag(motzkin):
    refused, trials = [], int(os.environ.get("MOTZKIN_TRIALS", "400"))
    for seed in range(trials):
        draw = random.Random(seed)
        edges = random_edges(draw)
        columns = [*zip(*edges, strict=True), random_column(draw, "value", len(edges))]
        width = 2 + (seed % 4 > 0)
        header = draw.choice([None, None, ["source", "target", "weight"], ["a", "b", "flux"]])
        text = text_of(draw, columns[:width], header and header[:width])
        found = read(motzkin, text)
        refused += [(seed, found)] if isinstance(found, str) else []
        assert isinstance(found, str) or found == as_read(edges), text
    print(len(refused), "of", trials, "refused", *refused, sep="\n")
    assert not refused


PAW = [("ash", "elm"), ("elm", "fir"), ("ash", "fir"), ("fir", "oak")]
NUMBERED = [(21, 22), (22, 23), (21, 23), (23, 24)]


def rows(template, edges):
    return "".join(template.format(u, v, k=k, odd=k % 2) + "\n" for k, (u, v) in enumerate(edges))


@pytest.mark.parametrize(
    ("header", "template", "edges"),
    [
        ("", "{}\t-{odd}\t{}", PAW),
        ("", "{} {odd} {}", PAW),
        ("", "0.{k}5,{},{}", NUMBERED),
        ("s,r,o\n", "{},{odd},{}", NUMBERED),
        ("link_id,from_node,to_node\n", "7{k},{},{}", NUMBERED),
        ("key,city_a,city_b\n", "k{k},{},{}", PAW),
        ("protein1 protein2\n", "{} {}", PAW),
        ("Unnamed: 0,p,q\n", "{k}{k}1,{},{}", NUMBERED),
        ("FID1 IID1 FID2 IID2 Z0 Z1\n", "9{k} {} 8{k} {} 0 1", NUMBERED),
        ("#FID1\tID1\tFID2\tID2\tN\n", "f\t{}\tf\t{}\t7", PAW),
        ("gene,partner,n1,n2\n", "{},{},5,{odd}", PAW),
        ("gene,partner\n", "{},{}", [(f"G{u}", f"G{v}") for u, v in NUMBERED]),
        ("Gene1,Gene2,r\n", "{},{},x", PAW),
        ("id,boss,weight\n", "{},{},3", PAW),
    ],
)
def test_the_ends_are_found(motzkin, header, template, edges):
    assert read(motzkin, header + rows(template, edges)) == as_read(edges)


def test_repeated_edges_with_their_times_are_a_plain_list(motzkin):
    edges = [(u - 20, v - 20) for u, v in NUMBERED] * 9
    assert read(motzkin, rows("{} {} {k}", edges)) == as_read(edges)


@pytest.mark.parametrize("gap", ["n/a", "about 1"])
def test_a_first_edge_without_a_value_is_no_header(motzkin, gap):
    text = rows("7{k},{},{},0.{k}5", PAW).replace("0.05", gap)
    assert read(motzkin, "id,gene_a,gene_b,weight\n" + text) == as_read(PAW)


def test_a_header_alone_has_no_edge(motzkin):
    assert "no graph" in read(motzkin, "id,gene_a,gene_b,weight\n")


def test_twin_labels_are_no_header(motzkin):
    for edges in [("BRCA1", "BRCA2"), *PAW], [("gene1", "gene2"), ("gene3", "ash"), *PAW]:
        assert read(motzkin, rows("{},{}", edges)) == as_read(edges)


@pytest.mark.parametrize(
    ("text", "way_out"),
    [
        (rows("{}\t{odd}\t{}", NUMBERED), "--ends 1,3"),
        (rows("9{k}0 {} {}", NUMBERED), "--ends 2,3"),
        ("vertex,f1,f2\n5,6,7\n6,5,7\n7,5,6\n", "--format adjlist --header yes"),
        ("id,f1,f2\n5,6,7\n6,5,8\n7,5,8\n8,6,7\n", "--format adjlist --header yes"),
        ("50,60,70\n60,80,50\n70,50,80\n80,70,60\n", "--format adjlist"),
        ("ash;elm;fir\nelm;fir;oak\nfir;oak;yew\n", "--format adjlist"),
        (rows("{k},{},{},{odd},9", [*NUMBERED, (24, 25)]), "--format matrix"),
        ("caller how callee\n" + rows("{} knows {}", PAW * 2), "--ends"),
        ("4,5,4,6\n5,6,6,7\n", "transpose"),
        ("4,5 5,6 4,6\n", "every cell is a pair"),
        ("nodedef>name VARCHAR\nash\nedgedef>node1,node2\nash,elm\n", "GDF"),
    ],
)
def test_two_readings_are_refused(motzkin, text, way_out):
    assert way_out in read(motzkin, text)


def test_rows_of_neighbours_below_a_header(motzkin):
    text = "tree,n1,n2\nash,elm,fir\nfir,elm,oak\n"
    assert read(motzkin, text, "--format=adjlist", "--header=yes") == as_read(PAW)
    assert read(motzkin, "ash;elm;fir\nelm;fir\nfir;oak\n") == as_read(PAW)


def test_options_name_the_columns_and_the_result_says_what_was_read(motzkin):
    text = "n,Left Side,other,count,overlap\n" + rows("{k},{},{},9,0.{odd}", PAW)

    def solve(*flags):
        return motzkin.json("clique", "-", "--ends=left side,3", *flags, stdin=text)

    assert solve("--threshold=0.05")["edges"] == 4
    assert "the value is column 4 ('count')" in solve("--threshold=0.05")["read_as"]
    assert solve("--threshold=0.05", "--value-column=overlap")["edges"] == 2
    done = motzkin.run("clique", "-", "--ends=2,3", "--threshold=1", stdin=text)
    assert "--value-column picks another" in done.stderr
    assert "read as   An edge list with a header: the ends are columns 2 ('Left" in done.stdout
    assert "read as" not in motzkin.run("clique", "-", stdin=rows("{} {}", PAW)).stdout
    assert "dimacs" in motzkin.json("clique", "data/formats/example.clq")["read_as"]
    assert "below a header" in motzkin.json("stqp", "-", stdin=",p,q\np,1,0\nq,0,1\n")["read_as"]


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--ends=p", "two columns"),
        ("--ends=p,1", "twice"),
        ("--ends=p,z", "no column 'z'"),
        ("--ends=1,4", "no column '4'"),
        ("--value-column=2", "holds an end"),
    ],
)
def test_columns_that_are_not_there(motzkin, flag, cause):
    assert cause in read(motzkin, "p,q,w\n" + rows("{},{},1", NUMBERED), flag)
    assert "for tables" in read(motzkin, "p edge 2 1\ne 1 2\n", flag)
