"""Warp instructions for each walker's move, counted by executing the PTX that nvcc emits.

Nothing here runs on a GPU. Both this checkout and the one given as `--baseline` need the build that
`tools/test` makes. The baseline's CUDA objects get this checkout's PTX executor. With
`--cuobjdump`, the main loop of the machine code is counted too. The speeds at the end are a model.
"""

import re
import subprocess
import tempfile
from dataclasses import dataclass
from os import environ
from pathlib import Path

import harness

GRAPHS = ["brock200_1", "C250.9", "C500.9", "C1000.9", "DSJC1000.5", "C2000.9", "C4000.5"]
STYLES = ["drop", "exchange", "roam", "restart"]
MOVES, WARPS = 3000, 2

# With a clock that stands still, launches grow as long as they would on a GPU.
FROZEN_CLOCK = """
#include <chrono>
namespace emulator { void spend(double) {} }
std::chrono::steady_clock::time_point std::chrono::steady_clock::now() noexcept { return {}; }
"""


@dataclass(frozen=True)
class Build:
    program: Path
    module: Path


def build_baseline(checkout: Path, folder: Path) -> Build:
    emulator, include = checkout / "tests/cuda/emulator", cuda_include()
    objects = []
    for source in sorted((checkout / "cuda").glob("*.cu")):
        objects.append(folder / f"{source.stem}.o")
        harness.run(
            *["nvcc", "-std=c++17", "-O3", "-arch=compute_80", "-Xfatbin=-compress=false"],
            *["-Xcompiler=-fPIC", f'-DMZ_VERSION="{version(checkout)}"', "-c", source],
            *[f"-I{checkout}/host", f"-I{checkout}/include", "-o", objects[-1]],
        )
    (folder / "clock.cpp").write_text(FROZEN_CLOCK)
    (folder / "spend.hpp").write_text("namespace emulator { void spend(double); }\n")
    sources = [path for path in emulator.glob("*.cpp") if path.name != "fibers.cpp"]
    sources += [*(harness.ROOT / "tests/cuda/ptx").glob("*.cpp"), folder / "clock.cpp"]
    harness.run(
        *["c++", "-std=c++17", "-O2", "-shared", "-fPIC", "-Wl,-Bsymbolic", *sources, *objects],
        *["-include", folder / "spend.hpp", f"-I{emulator}", f"-I{emulator}/include"],
        *["-isystem", include, "-o", folder / "baseline.so"],
    )
    return Build(checkout / "build/test/motzkin", folder / "baseline.so")


def cuda_include() -> Path:
    return Path(harness.run("which", "nvcc").strip()).resolve().parent.parent / "include"


def version(checkout: Path) -> str:
    return harness.run(checkout / "build/test/motzkin", "--version").split()[-1]


def count(build: Build, graph: Path, style: str, starts: int) -> tuple[float, list[int]]:
    """The instructions of the walk kernel for each move, and the best clique."""
    with tempfile.NamedTemporaryFile("r") as counts:
        environ.update(MOTZKIN_PTX_COUNTS=counts.name, MOTZKIN_EMULATOR_SPEED="1000")
        result = harness.solve(
            build.program,
            *["clique", graph, "--device=cuda:0", "--cuda-module", build.module],
            *["--method=walk", f"--strategy={style}", f"--starts={starts}"],
            f"--walk-moves={MOVES}",
        )
        launches = [line.split() for line in counts]
    if result["status"] != "work_limit":
        raise SystemExit(f"{graph}: the walks ended early")
    issued = sum(int(number) for kernel, number in launches if "4walkI" in kernel)
    return issued / (starts * MOVES), result["vertices"]


def walkers_a_warp(n: int) -> int:
    return 32 // -(-n // 256)


def main_loop(cuobjdump: str, module: Path, kernel: str) -> int:
    """The instructions from the start of the longest loop to its end, whatever path is taken."""
    listing = subprocess.run(
        [cuobjdump, "-sass", "-arch=sm_80", module], check=True, capture_output=True, text=True
    ).stdout
    body = next(part for part in listing.split("Function : ") if kernel in part.split("\n")[0])
    code = [(int(at, 16), text) for at, text in re.findall(r"/\*(\w{4})\*/\s+(.*?);", body)]
    end = max(at for at, text in code if "EXIT" in text)
    jumps = [(at, re.search(r"BRA.*0x(\w+)", text)) for at, text in code if at < end]
    return max(at - int(jump[1], 16) for at, jump in jumps if jump) // 16 + 1


def main() -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--baseline", type=Path, required=True, help="a checkout of release 0.1.0")
    parser.add_argument("--cuobjdump")
    given = parser.parse_args()
    tested = harness.ROOT / "build/test"
    ours = Build(tested / "motzkin", tested / "libmotzkin-cuda-ptx.so")

    with tempfile.TemporaryDirectory() as folder:
        theirs = build_baseline(given.baseline.resolve(), Path(folder))
        harness.header("Graph", "n", *(f"`{style}`" for style in STYLES), "Least ratio")
        graphs = {
            each.name: each.path for each in harness.instances(given.data, ["dimacs"], GRAPHS)
        }
        for name in GRAPHS:
            n = harness.solve(ours.program, "clique", graphs[name], "--time-limit=0")["n"]
            starts = WARPS * walkers_a_warp(n)
            pairs = []
            for style in STYLES:
                new, clique = count(ours, graphs[name], style, starts)
                old, old_clique = count(theirs, graphs[name], style, min(starts, 4))
                pairs.append((new, old))
                if starts <= 4 and clique != old_clique:
                    raise SystemExit(f"{name}: the two took different steps")
            cells = (f"{new:.0f} / {old:.0f}" for new, old in pairs)
            harness.row(name, n, *cells, min(old / new for new, old in pairs))

    if given.cuobjdump:
        print_machine_code(given.cuobjdump, tested, given.baseline / "build/test")


def print_machine_code(cuobjdump: str, ours: Path, theirs: Path) -> None:
    module = "libmotzkin-cuda.so"
    new = main_loop(cuobjdump, ours / module, "4walkILi4ELi7E")
    print()
    harness.header("n", "Loop", "Walkers", "For each", "Before")
    for n, old_kernel in [
        (256, "4walkILi1ELi7E"),
        (1000, "4walkILi1ELi7E"),
        (4000, "4walkILi2ELi7E"),
    ]:
        each = new / walkers_a_warp(n)
        old = main_loop(cuobjdump, theirs / module, old_kernel)
        harness.row(n, new, walkers_a_warp(n), round(each), old)


if __name__ == "__main__":
    main()
