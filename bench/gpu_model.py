"""Batches on a timed MODEL of a GPU. Nothing that this prints is a measurement of one.

The real program runs in real time, against the stand-in CUDA runtime of bench/model, which this
builds. The stand-in replays walks that a core has recorded, so a batch draws its graphs from a few
dozen different ones, G(200 to 1000, p).

  throughput  `batch --repeats 8`, with this host's cores and with the GPU slowed, which stands for
              a host with more
  harm        the default with each GPU against the cores alone, at three limits and three sizes
  cores       the cores alone against an older build
"""

import json
import os
import random
import resource
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import harness

GPUS = ["A100", "T4", "RTX4090"]
MODULE = harness.BUILD / "libmotzkin-cuda-model.so"
WORKLOADS = {"0.5": (0.5, False), "0.9": (0.9, False), "weighted": (0.5, True)}


@dataclass(frozen=True)
class Run:
    results: list[harness.Result]
    seconds: float
    processor_seconds: float
    model: dict[str, float]  # empty if no GPU was opened

    @property
    def values(self) -> list[float]:
        """In the order of the input."""
        ordered = sorted(self.results, key=lambda result: (result["input"], result["index"]))
        return [result["value"] for result in ordered]


class Workload:
    def __init__(self, program: Path, folder: Path, name: str, different: int) -> None:
        density, self.weighted = WORKLOADS[name]
        self.program, self.folder = program, folder / f"{name}-{different}"
        self.graphs = [self.folder / f"graph-{k}" for k in range(different)]
        self.folder.mkdir(parents=True, exist_ok=True)
        for k, path in enumerate(self.graphs):
            if not path.exists():
                self.write_graph(path, 200 + 800 * k // (different - 1), density, k)
        self.run(different, "A100", "--device=cuda", "--starts=1")  # which records them

    def write_graph(self, path: Path, n: int, density: float, seed: int) -> None:
        plain = harness.generate(self.program, self.folder / "g", "gnp", n, density, "--seed", seed)
        weights = self.folder / "weights"
        weights.write_text("".join(f"{v} {v % 200 + 1}\n" for v in range(1, n + 1)))
        form = ["dimacs-binary", "--weights", weights] if self.weighted else ["graph6"]
        harness.run(self.program, "convert", plain, path, "--quiet", "--to", *form)

    def draws(self, count: int) -> Iterator[Path]:
        order = random.Random(1).sample(self.graphs, len(self.graphs))
        return (order[k % len(order)] for k in range(count))

    def inputs(self, count: int) -> list[object]:
        path = self.folder / f"batch-{count}"
        if not path.exists() and self.weighted:
            path.mkdir()
            for k, graph in enumerate(self.draws(count)):
                os.link(graph, path / f"{k}.clq.b")
        elif not path.exists():
            with path.open("wb") as file:
                file.writelines(graph.read_bytes() for graph in self.draws(count))
        return [path, "--weighted"] if self.weighted else [path]

    def run(
        self,
        count: int,
        gpu: str | None,
        *flags: str,
        slowness: int = 1,
        program: Path | None = None,
    ) -> Run:
        """With no GPU, on the cores. One graph goes to `clique`, and more to `batch`."""
        report = self.folder / "report"
        report.unlink(missing_ok=True)
        settings = {"GPU": gpu, "SLOWNESS": slowness, "RECORDINGS": self.folder, "REPORT": report}
        environment = {f"MOTZKIN_MODEL_{name}": str(value) for name, value in settings.items()}
        single = ["clique", self.graphs[-1], "--json", *["--weighted"] * self.weighted]
        command = [program or self.program]
        words = [*command, *(single if count == 1 else ["batch", *self.inputs(count)])]
        words += ["--repeats=8", "--quiet", *flags]
        words += [f"--cuda-module={MODULE}" if gpu else "--device=cpu"]
        with tempfile.TemporaryFile() as output:
            before, began = processor_seconds(), time.perf_counter()
            subprocess.run(
                list(map(str, words)), check=True, stdout=output, env=os.environ | environment
            )
            seconds = time.perf_counter() - began
            output.seek(0)
            results = [json.loads(line) for line in output]
        model = json.loads(report.read_text()) if report.exists() else {}
        return Run(results, seconds, processor_seconds() - before, model)


def processor_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def print_throughput(workloads: dict[str, Workload], count: int, slownesses: list[int]) -> None:
    harness.header(
        *["MODEL: graphs", "GPU", "Cores", "Graphs a second", "On the GPU", "Busy"],
        *[
            "GPU ms a graph",
            "Host ms a graph",
            "Of it, the GPU's thread",
            "Calls a graph",
            "kB up",
            "kB down",
        ],
        *["Median latency s", "Out of time"],
    )
    cores = len(os.sched_getaffinity(0))
    for name, workload in workloads.items():
        for gpu in GPUS if name == "0.5" else GPUS[:1]:
            for slowness in slownesses if (name, gpu) == ("0.5", "A100") else slownesses[:1]:
                run = workload.run(count, gpu, f"--time-limit={10 * slowness}", slowness=slowness)
                model = run.model
                if model["recordings"]:
                    raise SystemExit("the stand-in had to record walks while it was being timed")
                on_gpu = sum("cuda" in result["device"] for result in run.results)
                late = sum(result["status"] == "time_limit" for result in run.results)
                harness.row(
                    *[name, gpu, cores * slowness, round(count * slowness / run.seconds)],
                    f"{on_gpu / count:.1%}",
                    f"{model['busy_seconds'] / model['working_seconds']:.1%}",
                    1e3 * model["busy_seconds"] / on_gpu,
                    1e3 * (run.processor_seconds - model["own_seconds"]) / count,
                    1e3 * (model["feeding_seconds"] - model["own_seconds"]) / count,
                    model["calls"] / on_gpu,
                    model["uploaded_bytes"] / on_gpu / 1e3,
                    model["downloaded_bytes"] / on_gpu / 1e3,
                    median(result["seconds"] for result in run.results) / slowness,
                    f"{late / count:.1%}",
                )


def print_harm(
    workloads: dict[str, Workload], counts: list[int], limits: list[float], seeds: int
) -> None:
    harness.header("MODEL: graphs", "Count", "Limit", *(f"{gpu}: time, value" for gpu in GPUS))
    for name, workload in workloads.items():
        for count in counts:
            for limit in limits:
                runs: dict[str | None, list[Run]] = {gpu: [] for gpu in [None, *GPUS]}
                for seed in range(1, seeds + 1):
                    for gpu, own in runs.items():
                        own.append(
                            workload.run(count, gpu, f"--time-limit={limit}", f"--seed={seed}")
                        )
                seconds = {gpu: median(run.seconds for run in own) for gpu, own in runs.items()}
                values = {gpu: sum(sum(run.values) for run in own) for gpu, own in runs.items()}
                cells = (
                    f"{seconds[gpu] / seconds[None]:.2f}, {values[gpu] / values[None]:.3f}"
                    for gpu in GPUS
                )
                harness.row(name, count, limit, *cells)


def print_cores(workloads: dict[str, Workload], older: Path, threads: int, seeds: int) -> None:
    harness.header("Graphs", "Older build's time over ours", "Same values", "Ours better")
    for name, workload in workloads.items():
        ratios, gains = [], []
        for seed in range(1, seeds + 1):
            flags = [f"--seed={seed}", f"--threads={threads}"]
            ours = workload.run(len(workload.graphs), None, *flags)
            theirs = workload.run(len(workload.graphs), None, *flags, program=older)
            ratios.append(theirs.processor_seconds / ours.processor_seconds)
            pairs = zip(ours.values, theirs.values, strict=True)
            gains += [one - other for one, other in pairs]
        same, better = gains.count(0), sum(gain > 0 for gain in gains)
        harness.row(name, median(ratios), f"{same} of {len(gains)}", better)


def main() -> None:
    parser = harness.parser(__doc__, data=False)
    parser.add_argument("table", choices=["throughput", "harm", "cores"])
    parser.add_argument("--workloads", nargs="+", choices=WORKLOADS, default=list(WORKLOADS))
    parser.add_argument("--graphs", type=int, nargs="+", default=[1, 10, 10_000])
    parser.add_argument("--limits", type=float, nargs="+", default=[0.1, 1, 10])
    parser.add_argument("--threads", type=int, default=1, help="for `cores`")
    parser.add_argument("--different", type=int, default=40)
    parser.add_argument("--slowness", type=int, nargs="+", default=[1, 2, 4])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--older", type=Path, help="the program that `cores` compares with")
    parser.add_argument("--folder", type=Path, default=harness.ROOT / "build/model")
    given = parser.parse_args()
    harness.run("cmake", "-DMOTZKIN_MODEL=ON", harness.BUILD)
    harness.run("cmake", "--build", harness.BUILD)
    workloads = {
        name: Workload(given.program, given.folder, name, given.different)
        for name in given.workloads
    }
    if given.table == "throughput":
        print_throughput(workloads, given.graphs[-1], given.slowness)
    elif given.table == "harm":
        print_harm(workloads, given.graphs, given.limits, given.seeds)
    else:
        print_cores(workloads, given.older, given.threads, given.seeds)


if __name__ == "__main__":
    main()
