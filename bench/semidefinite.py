"""The DNN bound to 1e-5 against SCS or CSDP, on one thread each; and its error at n = 1000.

CSDP comes from the package coinor-csdp.
"""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
import scipy.sparse
import scs

import harness

Peer = Callable[[Path], tuple[float, float]]

ACCURACY = 1e-5
ONE_THREAD = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


def csdp(matrix: Path) -> tuple[float, float]:
    """max <-Q, X> with sum X = 1, and X_ij equal to a nonnegative slack for i < j."""
    q = np.loadtxt(matrix)
    n = len(q)
    pairs = [(i, j) for i in range(1, n + 1) for j in range(i + 1, n + 1)]
    upper = pairs + [(i, i) for i in range(1, n + 1)]
    lines = [f"{len(pairs) + 1}\n2\n{n} {-len(pairs)}\n1" + " 0" * len(pairs)]
    lines += [f"0 1 {i} {j} {-q[i - 1, j - 1]}\n1 1 {i} {j} 1" for i, j in upper]
    lines += [
        f"{k + 2} 1 {i} {j} 0.5\n{k + 2} 2 {k + 1} {k + 1} -1" for k, (i, j) in enumerate(pairs)
    ]
    (matrix.parent / "dnn.dat-s").write_text("\n".join(lines) + "\n")
    (matrix.parent / "param.csdp").write_text(
        f"axtol={ACCURACY}\natytol={ACCURACY}\nobjtol={ACCURACY}\n"
    )
    began = time.perf_counter()
    done = subprocess.run(
        ["csdp", "dnn.dat-s"], cwd=matrix.parent, env=ONE_THREAD, capture_output=True, text=True
    )
    return time.perf_counter() - began, -float(
        re.findall(r"Dual objective value: *(\S+)", done.stdout)[0]
    )


def splitting_conic_solver(matrix: Path) -> tuple[float, float]:
    q = np.loadtxt(matrix)
    rows, columns = np.triu_indices(len(q))
    weights = np.where(rows == columns, 1, np.sqrt(2))
    identity = scipy.sparse.identity(len(rows))
    stack = scipy.sparse.vstack([weights[None, :], -identity, -identity], format="csc")
    data = {"A": stack, "b": np.eye(1, stack.shape[0])[0], "c": q[rows, columns] * weights}
    began = time.perf_counter()
    cones = {"z": 1, "l": len(rows), "s": [len(q)]}
    solution = scs.solve(data, cones, eps_abs=ACCURACY, eps_rel=ACCURACY, verbose=False)
    return time.perf_counter() - began, float(solution["info"]["dobj"])


def against_peer(program: Path, path: Path, n: int, peer: Peer) -> None:
    harness.header("Nowak", "Motzkin s", "Peer s", "Ratios by seed", "Largest relative difference")
    for density in (0.25, 0.5, 0.75):
        runs = []
        for seed in (1, 2, 3):
            harness.generate(program, path, "nowak", n, density, "--seed", seed)
            ours = harness.solve(program, "bound", path, "--gap", ACCURACY, "--threads", 1)
            seconds, value = peer(path)
            runs.append((ours["wall"], seconds, abs(ours["bound"] / value - 1)))
        own, theirs, differences = zip(*runs, strict=True)
        ratios = ", ".join(f"{b / a:.1f}" for a, b in zip(own, theirs, strict=True))
        harness.row(f"({n}, {density})", median(own), median(theirs), ratios, max(differences))


def at_scale(program: Path, path: Path, reference: float) -> None:
    """The relaxation is not tight here, so a longer run stands in for its value."""
    harness.generate(program, path, "nowak", 1000, 0.5)
    minute, longer = (
        harness.solve(program, "bound", path, "--time-limit", limit)["bound"]
        for limit in (60, reference)
    )
    memory = harness.peak_megabytes(program, "bound", path, "--time-limit", 5, "--quiet")
    print(f"{minute:.5f} in a minute, {minute / longer - 1:.3%} from {longer:.5f} in {reference} s")
    print(f"{memory:.0f} MB, or {memory * 2**20 / 8e6:.1f} copies of Q")


def main() -> None:
    parser = harness.parser(__doc__, data=False)
    parser.add_argument("part", choices=["scs", "csdp", "large"])
    parser.add_argument("--reference-seconds", type=float, default=240)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "q.txt"
        if given.part == "large":
            at_scale(given.program, path, given.reference_seconds)
        elif given.part == "scs":
            against_peer(given.program, path, 200, splitting_conic_solver)
        else:
            against_peer(given.program, path, 100, csdp)


if __name__ == "__main__":
    main()
