"""Any clique program against Motzkin on one thread, in seconds for the whole process.

In the template, {graph} is a DIMACS text file, {target} the best-known size and {seed} the seed.
The peer is timed until it exits, and a run that meets the limit counts as the limit.

    python bench/peer.py DATA --command 'cliquer -q -q -u {graph}' --prove
"""

import shlex
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import harness

GRAPHS = [
    *["brock200_1", "DSJC500.5", "gen200_p0.9_44", "MANN_a27", "p_hat500-3", "p_hat700-2"],
    *["san400_0.7_1", "san1000", "sanr200_0.9"],
]


def seconds(command: list[str], limit: float) -> float:
    began = time.perf_counter()
    try:
        subprocess.run(command, check=True, capture_output=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return limit
    return time.perf_counter() - began


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--command", required=True, metavar="TEMPLATE")
    parser.add_argument("--prove", action="store_true", help="time a proof, not the target")
    parser.add_argument("--only", nargs="+", metavar="NAME", default=GRAPHS)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=20)
    given = parser.parse_args()
    template, limit = shlex.split(given.command), given.time_limit
    seeds = range(1, given.seeds + 1)

    ratios = []
    harness.header("Graph", "Motzkin", "Peer", "Ratio")
    for graph in harness.instances(given.data, ["dimacs", "bhoslib"], given.only):
        with tempfile.TemporaryDirectory() as folder:
            text, target = Path(folder) / "graph.clq", int(graph.best)
            harness.run(given.program, "convert", graph.path, text, "--quiet", *graph.flags)
            own = [str(given.program), "clique", str(text), "--threads=1", "--time-limit=inf"]
            own.append("--prove" if given.prove else f"--target={target}")
            ours = median(seconds([*own, f"--seed={seed}"], limit) for seed in seeds)
            theirs = median(
                seconds(
                    [word.format(graph=text, target=target, seed=s) for word in template], limit
                )
                for s in (seeds if "{seed}" in given.command else [1])
            )
        ratios.append(theirs / ours)
        harness.row(graph.name, ours, f">{limit:g}" if theirs == limit else theirs, ratios[-1])
    print(f"\nGeometric mean of the ratios: {harness.geometric_mean(ratios):.3g}")


if __name__ == "__main__":
    main()
