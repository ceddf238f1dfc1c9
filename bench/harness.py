"""What the benchmarks share: arguments, instances, timed runs and tables."""

import argparse
import csv
import json
import math
import os
import re
import signal
import subprocess
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build" / "release"
SUFFIXES = re.compile(r"(\.(gz|b|clq|mis|wclq|wmis|grf|graph|txt|in))+$")

GRAPH_FAMILIES = [
    *["dimacs", "bhoslib", "codes", "evil", "meshes", "pace", "uai", "weighted", "weighted-hard"]
]

Result = dict[str, Any]


@dataclass(frozen=True)
class Instance:
    name: str
    path: Path
    best: float
    family: str

    @property
    def flags(self) -> list[str]:
        """What the family's orientation asks for."""
        families = {
            "--complement": ["bhoslib", "codes", "meshes", "pace", "uai"],
            "--weighted": ["uai", "weighted", "weighted-hard"],
            "--maximize": ["stqp-max"],
        }
        return [flag for flag, members in families.items() if self.family in members]


def parser(description: str | None, *, data: bool = True) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    if data:
        arguments.add_argument("data", type=Path, help="a folder with the instances, at any depth")
    arguments.add_argument(
        "--program", type=lambda text: Path(text).resolve(), default=BUILD / "motzkin"
    )
    return arguments


def instances(
    folder: Path, families: Sequence[str], names: Iterable[str] | None = None
) -> list[Instance]:
    """The files below `folder` that data/best_known.tsv lists, by family and perhaps by name."""
    files = [path for path in sorted(folder.rglob("*")) if path.is_file()]
    wanted = None if names is None else set(names)
    found = []
    with (ROOT / "data" / "best_known.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            name, family = row["instance"], row["family"]
            if family not in families or (wanted is not None and name not in wanted):
                continue
            paths = [path for path in files if SUFFIXES.sub("", path.name) == name]
            if paths:
                found.append(Instance(name, paths[0], float(row["best"]), family))
    if not found:
        raise SystemExit(f"{folder} holds no instance of {', '.join(families)}")
    return found


def run(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def run_shell(command: str, limit: float) -> tuple[float, str]:
    """A command's seconds and output: infinite and empty if it meets the limit or crashes."""
    began = time.perf_counter()
    process = subprocess.Popen(
        command,
        shell=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    with ThreadPoolExecutor(1) as waiter:  # a wait with a timeout would poll, and so be late
        output = waiter.submit(process.communicate)
        if wait([output], limit).not_done:
            os.killpg(process.pid, signal.SIGKILL)
    if process.returncode not in (0, 1):  # MoMC ends with 1
        return math.inf, ""
    return time.perf_counter() - began, output.result()[0].decode(errors="replace")


def solve(program: Path, *arguments: object) -> Result:
    """The program's JSON result, with the whole process's time added as `wall`."""
    began = time.perf_counter()
    output = run(program, *arguments, "--json", "--quiet")
    wall = time.perf_counter() - began
    return {**json.loads(output), "wall": wall}


def solve_in_shell(command: str) -> Result:
    """The same, for a whole command line."""
    wall, output = run_shell(f"{command} --json --quiet", limit=3600)
    return {**json.loads(output), "wall": wall}


def peak_megabytes(*command: object) -> float:
    """The peak resident memory of a command, by GNU time."""
    words = ["/usr/bin/time", "--format=%M", *(str(word) for word in command)]
    done = subprocess.run(words, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    return int(done.stderr.split()[-1]) / 1024


def generate(program: Path, path: Path, *recipe: object) -> Path:
    with path.open("w") as file:
        subprocess.run([program, "generate", *map(str, recipe)], check=True, stdout=file)
    return path


def geometric_mean(values: Iterable[float]) -> float:
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms))


def row(*cells: object) -> None:
    """Prints a row of a Markdown table."""
    texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    print("|" + "---|" * len(titles))
