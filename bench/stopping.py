"""How long each method takes to answer its time limit and a signal, on inputs that keep it busy.

Every result is verified. With --large, the inputs are files of up to 300 MB.
"""

import json
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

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
    ("box", "boxqp"),
    ("box", "boxqp --method=factor"),
]
LARGE_RECIPES = {
    "graph": ["gnp", 12000, 0.3],
    "smaller graph": ["gnp", 1000, 0.5],
    "sparse graph": ["gnp", 1_000_000, 0.00001],
    "matrix": ["nowak", 3000, 0.9],
    "smaller matrix": ["nowak", 60, 0.9],
    "program": ["cp", 200, 200],
}


def write_box(path: Path, n: int) -> None:
    q = np.random.default_rng(1).integers(-25, 26, (n + 1, n))
    q[1:] += q[1:].T
    np.savetxt(path, q, "%d", header=str(n), comments="")


def answer_to_signal(command: list[str], number: int) -> tuple[float, str]:
    """The signal comes LIMIT seconds after the program has read its input and begun to catch it."""
    with subprocess.Popen([*command, "--json", "--quiet"], stdout=subprocess.PIPE) as process:
        status = Path(f"/proc/{process.pid}/status")
        while not int(status.read_text().split("SigCgt:")[1].split()[0], 16) >> (number - 1) & 1:
            time.sleep(0.005)
        time.sleep(LIMIT)
        process.send_signal(number)
        began = time.perf_counter()
        output = process.communicate()[0]
    return time.perf_counter() - began, output.decode()


def main() -> None:
    parser = harness.parser(__doc__, data=False)
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--only", default="", help="a part of the command")
    given = parser.parse_args()
    program = given.program
    harness.header("Input", "Command", "Past the limit", "After SIGINT", "After SIGTERM", "Status")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, recipe in (LARGE_RECIPES if given.large else RECIPES).items():
            harness.generate(program, folder / name, *recipe)
        write_box(folder / "box", 3000 if given.large else 300)
        for name, text in [each for each in RUNS if given.only in each[1]]:
            command = [str(program), *text.split(), str(folder / name)]
            limited = harness.run(*command, "--time-limit", LIMIT, "--json", "--quiet")
            answers = [(max(0, json.loads(limited)["seconds"] - LIMIT), limited)]
            answers += [answer_to_signal(command, each) for each in (signal.SIGINT, signal.SIGTERM)]
            for _, output in answers:
                (folder / "result").write_text(output)
                harness.run(program, "verify", folder / name, folder / "result", "--quiet")
            status = json.loads(answers[-1][1])["status"]
            harness.row(name, text, *(f"{late:.3f}" for late, _ in answers), status)


if __name__ == "__main__":
    main()
