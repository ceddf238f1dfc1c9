"""The cost of reading 4.3 million edges beside that of a tenth as many,
 and a 50 MB DIMACS file against cliquer's reader.

Needs libcliquer-dev. Motzkin's time is that of the whole process, less its search.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import harness

WRITTEN = ["dimacs", "metis", "edges", "csv", "pajek", "mtx", "matrix", "graph6", "sparse6"]


def texts_of(edges: list[list[str]]) -> Iterator[tuple[str, str]]:
    """The graph in the formats that Motzkin reads and does not write."""
    lists: dict[str, list[str]] = {v: [] for edge in edges for v in edge}
    for u, v in edges:
        lists[u].append(v)

    def each(pattern: str) -> str:
        return "".join(pattern.format(*edge, k, k % 97 / 97) for k, edge in enumerate(edges))

    def each_list(pattern: str) -> str:
        return "".join(pattern.format(u, " ".join(row)) for u, row in lists.items() if row)

    def each_vertex(pattern: str) -> str:
        return "".join(map(pattern.format, lists))

    yield "table", "id,gene_a,kind,gene_b,w\n" + each("{2},G{0},binds,G{1},{3:.3f}\n")
    yield "adjlist", each_list("{}: {}\n")
    yield "sif", each_list("{} pp {}\n")
    yield "pairs", each("({}, {})\n")
    yield "ucinet", f"dl n={len(lists)} format=edgelist1\ndata:\n" + each("{} {}\n")
    yield "dot", "graph {\n" + each("{} -- {}\n") + "}\n"
    gml = each_vertex("node [ id {} ]\n") + each("edge [ source {} target {} ]\n")
    yield "gml", f"graph [\n{gml}]\n"
    xml = each_vertex('<node id="{}"/>\n') + each('<edge source="{}" target="{}"/>\n')
    yield "graphml", f"<graphml><graph>\n{xml}</graph></graphml>\n"
    nodes, links = each_vertex('{{"id":{}}},'), each('{{"source":{},"target":{}}},')
    yield "json", f'{{"nodes":[{nodes[:-1]}],"links":[{links[:-1]}]}}\n'


def reading_seconds(program: Path, path: Path) -> float:
    results = (harness.solve(program, "clique", path, "--time-limit=0") for _ in range(3))
    return float(median(result["wall"] - result["seconds"] for result in results))


def main() -> None:
    program = harness.parser(__doc__, data=False).parse_args().program
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        costs: dict[str, list[float]] = {}
        for n in [1310, 4150]:
            graph = harness.generate(program, folder / "graph", "gnp", n, 0.5)
            for form in WRITTEN:
                harness.run(
                    program, "convert", graph, folder / form, "--to", form, "--force", "--quiet"
                )
            edges = [line.split() for line in (folder / "edges").read_text().splitlines()[1:]]
            others = [form for form, text in texts_of(edges) if (folder / form).write_text(text)]
            for form in WRITTEN + others:
                path = folder / form
                memory = harness.peak_megabytes(program, "clique", path, "--time-limit=0")
                measured = [path.stat().st_size / 1e6, reading_seconds(program, path), memory]
                costs.setdefault(form, []).extend(measured)
        titles = ["File MB", "Seconds", "Peak MB"]
        harness.header("Format", *titles, *(f"{title} over a tenth's" for title in titles))
        for form, cost in costs.items():
            small, large = cost[:3], cost[3:]
            harness.row(
                form, *large, *(big / little for big, little in zip(large, small, strict=True))
            )
        peer = folder / "cliquer"
        harness.run("cc", "-O2", harness.ROOT / "bench/peers/cliquer.c", "-lcliquer", "-o", peer)
        theirs = median(float(harness.run(peer, folder / "dimacs")) for _ in range(3))
        ours = reading_seconds(program, folder / "dimacs")
        print(f"\ncliquer {theirs:.3g} s, Motzkin {ours:.3g} s: {theirs / ours:.3g} times")


if __name__ == "__main__":
    main()
