"""How long each method takes to answer its time limit and SIGTERM, on inputs that keep it busy."""

import json
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import harness

LIMIT = 0.7
RECIPES = {
    "graph": ["gnp", 3000, 0.35],
    "smaller graph": ["gnp", 500, 0.5],
    "sparse graph": ["gnp", 20000, 0.0005],
    "matrix": ["nowak", 400, 0.95],
    "smaller matrix": ["nowak", 55, 0.9],
    "program": ["cp", 80, 80],
}
RUNS = [
    *[("graph", f"clique --method={m}") for m in ["auto", "quartic", "factor", "walk", "exact"]],
    ("sparse graph", "clique --complement"),
    ("smaller graph", "bound --kind=theta-prime --gap=1e-10"),
    *[("matrix", f"stqp --method={m}") for m in ["auto", "penalty", "factor", "faces"]],
    *[("matrix", f"stqp --method={m}") for m in ["kkt", "milp1", "milp2"]],
    *[("matrix", f"bound --kind={kind}") for kind in ["lp", "lp-cut", "conv", "dnn", "dc", "lp1"]],
    ("smaller matrix", "bound --kind=cp1"),
    ("matrix", "copositive"),
    ("program", "cp"),
]


def answer_to_sigterm(command: list[str], wait: float) -> tuple[float, str]:
    with subprocess.Popen([*command, "--json", "--quiet"], stdout=subprocess.PIPE) as process:
        time.sleep(wait)
        process.send_signal(signal.SIGTERM)
        began = time.perf_counter()
        output = process.communicate()[0]
    return time.perf_counter() - began, json.loads(output)["status"]


def main() -> None:
    program = harness.parser(__doc__, data=False).parse_args().program
    harness.header("Input", "Command", "Past the limit", "After SIGTERM", "Status")
    with tempfile.TemporaryDirectory() as folder:
        for name, recipe in RECIPES.items():
            harness.generate(program, Path(folder) / name, *recipe)
        for name, text in RUNS:
            words = [*text.split(), f"{folder}/{name}"]
            result = harness.solve(program, *words, "--time-limit", LIMIT)
            reading = result["wall"] - result["seconds"]
            late, status = answer_to_sigterm([str(program), *words], reading + LIMIT)
            harness.row(
                name, text, f"{max(0, result['seconds'] - LIMIT):.3f}", f"{late:.3f}", status
            )


if __name__ == "__main__":
    main()
