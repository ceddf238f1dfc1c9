"""What ptxas says of the kernels, from the build that `tools/test` makes.

With --check, fails if a kernel spills registers, or if a walker that should live in registers has a
stack frame.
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
        return (
            warps - warps % 8 if self.name.endswith(("_factors", "_grams")) else warps
        )  # blocks of 8 warps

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


if __name__ == "__main__":
    main()
