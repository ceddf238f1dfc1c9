"""The DNN bound to 1e-5 against CSDP and SCS, at n = 500, and as a proof of nearly convex programs.

Needs coinor-csdp. All solvers get one thread.
"""

import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.sparse
import scs

import harness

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


def against_peers(program: Path, path: Path) -> None:
    harness.header("Nowak", "Motzkin s", "Bound", "Peer", "Peer s", "Peer's value", "Ratio")
    cases = [(100, 0.5, "CSDP", csdp)] + [
        (200, d, "SCS", splitting_conic_solver) for d in (0.25, 0.5, 0.75)
    ]
    for n, density, name, peer in cases:
        harness.generate(program, path, "nowak", n, density)
        ours = harness.solve(
            program, "bound", path, "--gap", ACCURACY, "--threads", 1, "--time-limit", 100
        )
        seconds, value = peer(path)
        cells = [
            ours["wall"],
            f"{ours['bound']:.6f}",
            name,
            seconds,
            f"{value:.6f}",
            seconds / ours["wall"],
        ]
        harness.row(f"({n}, {density})", *cells)


def at_scale(program: Path, path: Path) -> None:
    harness.generate(program, path, "nowak", 500, 0.5)
    optimum = harness.solve(program, "stqp", path)["value"]
    command = ["bound", path, "--gap", 1e-3, "--threads", 1, "--time-limit", 120]
    result = harness.solve(program, *command)
    memory = harness.peak_megabytes(program, *command[:-1], 5, "--quiet")
    print(f"\nNowak (500, 0.5): within {result['bound'] / optimum - 1:.2%} of the optimum", end="")
    print(f" in {result['seconds']:.1f} s and {memory:.0f} MB\n")


def nearly_convex(program: Path, path: Path) -> None:
    """A sample covariance matrix less a multiple of the identity."""
    harness.header("Negative eigenvalues of 200", "Support", "Status", "Seconds")
    for seed, shift in enumerate([0.1, 0.12, 0.15, 0.2]):
        samples = np.random.default_rng(seed).normal(size=(400, 200))
        q = samples.T @ samples / 400 - shift * np.eye(200)
        np.savetxt(path, q)
        result = harness.solve(program, "stqp", path, "--time-limit", 60, "--threads", 1)
        negative = int((np.linalg.eigvalsh(q) < 0).sum())
        harness.row(
            negative, int(np.count_nonzero(result["x"])), result["status"], result["seconds"]
        )


def main() -> None:
    program = harness.parser(__doc__, data=False).parse_args().program
    with tempfile.TemporaryDirectory() as folder:
        for part in (against_peers, at_scale, nearly_convex):
            part(program, Path(folder) / "q.txt")


if __name__ == "__main__":
    main()
