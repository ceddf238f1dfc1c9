"""The instances of the scorecard, and the single methods that apply to each."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import packings

import graphs
import harness
import programs

COMPLEMENT, WEIGHTED = ["--complement"], ["--weighted"]

# By family: the command, its flags, and the names of public instances.
PUBLIC: dict[str, tuple[str, list[str], list[str]]] = {
    "brock": ("clique", [], ["brock200_1", "brock400_4", "brock800_2"]),
    "random": ("clique", [], ["C250.9", "C2000.9"]),
    "p_hat": ("clique", [], ["p_hat700-3", "p_hat1500-1"]),
    "keller": ("clique", [], ["keller4", "keller5"]),
    "MANN": ("clique", [], ["MANN_a9", "MANN_a45"]),
    "san": ("clique", [], ["san1000", "san400_0.7_2"]),
    "bhoslib": ("clique", COMPLEMENT, ["frb35-17-1", "frb53-24-1"]),
    "codes": ("clique", COMPLEMENT, ["1dc.256", "1zc.1024"]),
    "pace": ("clique", COMPLEMENT, ["vc-exact_031", "vc-exact_039", "uf250-01.sat2vc"]),
    "meshes": ("clique", COMPLEMENT, ["delaunay_n10", "uk", "4elt"]),
    "kidney": ("clique", WEIGHTED, ["kidney-074"]),
    "REF": ("clique", WEIGHTED, ["ref-60-230-7"]),
    "BSU": ("stqp", [], ["BSU_15x15", "BSU_23x23"]),
    "evil": ("clique", [], ["evil-N150-p98-myc5x30", "evil-N200-p98-s3m25x8"]),
    "johnson": ("clique", [], ["johnson16-2-4", "johnson32-2-4"]),
    "hamming": ("clique", [], ["hamming8-4", "hamming10-4"]),
    "uai": ("clique", COMPLEMENT + WEIGHTED, ["Promedas_23", "relational_5"]),
    "networks": ("clique", [], ["astro-ph", "facebook_combined"]),
    "weighted codes": ("clique", WEIGHTED, ["code-04-14-6-6", "11-20-6-5"]),
    "stable": ("stqp", [], ["stable3"]),
    "QPLIB": ("stqp", [], ["QPLIB_0018", "QPLIB_2761"]),
}

# By family: the command, the generator, and its arguments but for the path and the seed.
Generator = Callable[..., list[object]]
GENERATED: list[tuple[str, str, Generator, list[tuple[Any, ...]]]] = [
    ("random", "clique", graphs.random_clique, [(40, 0.5), (3000, 0.25)]),
    ("random", "clique", graphs.random_independent_set, [(9000, 0.02)]),
    ("regular", "clique", graphs.regular, [(200, 4), (100_000, 10), (1_000_000, 3)]),
    ("auction", "clique", packings.as_file(packings.auction), [(500, 150), (3000, 500)]),
    ("routing", "clique", packings.as_file(packings.routing), [(300, 100), (5000, 1000)]),
    ("intervals", "clique", packings.as_file(packings.intervals), [(1000, 5)]),
    ("labels", "clique", packings.as_file(packings.labels), [(2000, 4)]),
    ("meshes", "clique", graphs.mesh, [(100_000,)]),
    ("cloud", "clique", graphs.cloud, [(1000, 0.05), (5000, 0.05)]),
    ("Nowak", "stqp", programs.nowak(0.9), [(100,), (500,)]),
    ("Nowak", "stqp", programs.nowak(0.25), [(2000,)]),
    ("portfolio", "stqp", programs.factor_model, [(1000,)]),
    ("portfolio", "stqp", programs.shifted_covariance(18), [(200,)]),
    ("dominant set", "stqp", programs.dominant_set, [(300,)]),
    ("game", "stqp", programs.uniform_game, [(1000,)]),
]

# No constant of the solver may be chosen by these.
HELD_OUT = {*["evil", "johnson", "hamming", "uai", "networks", "weighted codes", "stable", "QPLIB"]}


@dataclass(frozen=True)
class Case:
    name: str
    family: str
    command: str
    arguments: list[str]


def generated(folder: Path, family: str, command: str, write: Generator, size: Any) -> Case:
    """The file is written once, and kept in `folder`."""
    name = "-".join(map(str, [family.replace(" ", "-"), *size]))
    record = folder / f"{name}.json"
    if not record.exists():
        path = folder / (name + (".clq" if command == "clique" else ".npy"))
        record.write_text(json.dumps([str(each) for each in write(path, *size, 1)]))
    return Case(name, family, command, json.loads(record.read_text()))


def scorecard_cases(data: Path, folder: Path) -> list[Case]:
    files = {harness.SUFFIXES.sub("", path.name): path for path in sorted(data.rglob("*.*"))}
    found = [
        Case(name, family, command, [str(files[name]), *flags])
        for family, (command, flags, names) in PUBLIC.items()
        for name in names
    ]
    for family, command, write, sizes in GENERATED:
        found += [generated(folder, family, command, write, size) for size in sizes]
    return found


def graph_methods(facts: harness.Result) -> list[str]:
    """Leaves out a method only where it could not hold the graph in memory, or has no part."""
    n, edges = facts["n"], facts["edges"]
    conflicts = 2 * edges if facts["complement"] else n * (n - 1) - 2 * edges
    matrix, listed, sparse = n <= 20_000, conflicts <= 1 << 24, conflicts < 0.05 * n * n
    alone = "--method=walk " if matrix else ""
    applies = {
        "--method=walk --strategy=drop": matrix,
        "--method=walk --strategy=exchange": matrix and not sparse,
        "--method=walk --strategy=roam": matrix and not sparse,
        "--method=walk --strategy=restart": matrix and not sparse,
        "--method=walk --strategy=push": matrix and facts["weighted"],
        "--prover=partition --strategy=classes": listed and not sparse and not facts["weighted"],
        f"{alone}--strategy=annealing": sparse,
        f"{alone}--strategy=priced": listed and facts["weighted"] and conflicts < 0.25 * n * n,
        f"{alone}--strategy=iterated": sparse and conflicts <= 32 * n,
        "--method=exact --prover=partition": listed and not matrix,
        "--method=exact --prover=branch": matrix or not facts["complement"],
        "--method=exact --prover=cores": conflicts <= 1 << 21,
        "--method=exact --prover=reduce": conflicts <= 24 * n and n <= 5000,
        "--method=exact --prover=lp": conflicts <= 1 << 21 and n <= 30_000,
        "--method=exact --prover=prices": listed and conflicts < 0.25 * n * n,
        "--method=exact --prover=theta": n <= 1100,
        "--method=exact --prover=eigenvalue": listed and n >= 600,
    }
    return [f"clique {flags}" for flags, applying in applies.items() if applying]


def program_methods(facts: harness.Result) -> list[str]:
    small = ["stqp --method=kkt", "stqp --method=milp2"] if facts["n"] <= 100 else []
    return ["stqp --method=faces", "stqp --method=quotient", "bound --kind=dnn", *small]


def single_methods(program: Path, case: Case) -> list[str]:
    """Each is a command with its flags. Those that prove come first."""
    facts = harness.solve(program, case.command, *case.arguments, "--time-limit=0")
    methods = graph_methods(facts) if case.command == "clique" else program_methods(facts)
    return sorted(methods, key=lambda method: "exact" not in method)
