"""What ptxas says of the kernels, and the throughput that a roofline model predicts from it.

Nothing here runs on a GPU: `motzkin bench --device cuda` measures. The kernels come from the
build that `tools/test` makes. With --check, fails if a
kernel spills registers, or if a walker that should live in registers has a stack frame.
"""

import argparse
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import harness

ARCHITECTURES = ["sm_80", "sm_90"]
REPORT = re.compile(
    r"entry function '(?P<name>[^']+)'.*?(?P<stack>\d+) bytes stack frame, "
    r"(?P<stores>\d+) bytes spill stores, (?P<loads>\d+) bytes spill loads.*?"
    r"Used (?P<registers>\d+) registers",
    re.DOTALL,
)

# Of each entry of a column, the fused kernel reads y and z for the value (6 bytes), reads x, g
# and z and writes x and g for the gradient (20), and reads x and g and writes y for the next
# trial (10). The model sends all of that to memory, though L2 holds much of it.
FUSED_BYTES = 36
# By order: four waves of the blocks that make up 32 warps, with a thread for each 8 entries.
COLUMNS_A_MULTIPROCESSOR = {1000: 32, 4000: 16}
GEMM_EFFICIENCY, MEMORY_EFFICIENCY = 0.8, 0.8


@dataclass(frozen=True)
class Gpu:
    name: str
    multiprocessors: int
    clock: float
    tensor_flops: float  # dense, half precision in and single precision accumulated
    bandwidth: float


GPUS = [
    Gpu("A100 80 GB SXM", 108, 1.41e9, 312e12, 2039e9),
    Gpu("RTX 4090", 128, 2.52e9, 165e12, 1008e9),
]


@dataclass(frozen=True)
class Kernel:
    name: str
    registers: int
    stack: int
    spilled: int

    @property
    def resident_warps(self) -> int:
        """A quarter of a multiprocessor has 16,384 registers, given out 256 at a time."""
        per_warp = -(-self.registers * 32 // 256) * 256
        warps = min(64, 4 * (16384 // per_warp))
        return warps - warps % 8 if self.name.endswith("_factors") else warps  # blocks of 8 warps

    @property
    def is_faulty(self) -> bool:
        return self.spilled > 0 or (self.stack > 0 and not self.name.startswith("walk<0"))


def embedded_ptx(module: Path) -> list[bytes]:
    return re.findall(rb"\.version \S+\n\.target sm_80\n[^\0]+", module.read_bytes())


def assemble(ptxas: str, module: Path, architecture: str) -> list[Kernel]:
    report = ""
    for text in embedded_ptx(module):
        with tempfile.NamedTemporaryFile(suffix=".ptx") as file:
            file.write(text)
            file.flush()
            command = [ptxas, f"-arch={architecture}", "-v", file.name, "-o", "/dev/null"]
            report += subprocess.run(command, check=True, capture_output=True, text=True).stderr
    kernels = []
    for found in REPORT.finditer(report):
        name = harness.run("c++filt", "--no-params", found["name"]).strip().split("::")[-1]
        spilled = int(found["stores"]) + int(found["loads"])
        kernels.append(Kernel(name, int(found["registers"]), int(found["stack"]), spilled))
    if not any(kernel.name.startswith("walk<") for kernel in kernels):
        raise SystemExit(f"no walk kernel in the report of ptxas:\n{report}")
    return sorted(kernels, key=lambda kernel: kernel.name)


def print_descent_model() -> None:
    harness.header(
        "GPU",
        "n",
        "GFLOP a round",
        "MB a round",
        "GEMM µs",
        "Fused µs",
        "GEMM share",
        "Evaluations/s",
    )
    for gpu in GPUS:
        for n, columns in COLUMNS_A_MULTIPROCESSOR.items():
            batch, padded = columns * gpu.multiprocessors, -(-n // 64) * 64
            flops, fused_bytes = 2 * padded**2 * batch, FUSED_BYTES * padded * batch
            gemm = flops / (GEMM_EFFICIENCY * gpu.tensor_flops)
            fused = fused_bytes / (MEMORY_EFFICIENCY * gpu.bandwidth)
            cells = [flops / 1e9, fused_bytes / 1e6, gemm * 1e6, fused * 1e6]
            share, rate = gemm / (gemm + fused), batch / (gemm + fused)
            harness.row(
                gpu.name, n, *map(round, cells), f"{share:.0%}", f"{rate / 1e6:.1f} million"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ptxas", default="ptxas")
    parser.add_argument(
        "--module", type=Path, default=harness.ROOT / "build/test/libmotzkin-cuda-ptx.so"
    )
    parser.add_argument("--check", action="store_true")
    given = parser.parse_args()
    columns = [assemble(given.ptxas, given.module, architecture) for architecture in ARCHITECTURES]
    harness.header(
        "Kernel", "Registers, " + " / ".join(ARCHITECTURES), "Warps of 64", "Stack bytes", "Spilled"
    )
    for versions in zip(*columns, strict=True):
        fields = ["registers", "resident_warps", "stack", "spilled"]
        cells = [" / ".join(str(getattr(each, field)) for each in versions) for field in fields]
        harness.row(f"`{versions[0].name}`", *cells)
    faulty = sorted({kernel.name for column in columns for kernel in column if kernel.is_faulty})
    if given.check and faulty:
        raise SystemExit(f"not in registers: {', '.join(faulty)}")
    print()
    print_descent_model()


if __name__ == "__main__":
    main()
