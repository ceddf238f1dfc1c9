"""Plants one fault at a time in a copy of cuda/, and checks that the emulated tests catch it."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# (what, file, the text, its replacement); white space in the text matches any.
FAULTS = [
    ("barrier before a reduction's reads", "collectives.cuh", "__syncthreads(); // every warp has written", ""),
    ("barrier after a reduction's reads", "collectives.cuh", "__syncthreads(); // every warp has read", "//"),
    ("barrier before a broadcast's reads", "collectives.cuh", "__syncthreads(); // thread 0 has written", ""),
    ("barrier after a broadcast's reads", "collectives.cuh", "__syncthreads(); // every thread has its", "//"),
    ("butterfly one level short", "collectives.cuh", "distance > 0", "distance > 1"),
    ("random offset shifted", "descent_kernels.cuh", "column.start, first, &stream", "column.start, first + 1, &stream"),
    ("padding not kept zero", "descent_kernels.cuh", "first + k < batch.n", "first + k <= batch.n"),
    ("packing forgets the gradient", "descent_kernels.cuh", "batch.gradient[i - shift] = batch.gradient[i];", ""),
    ("leading dimension swapped for the batch", "descents.cu", "batch_.y, type, stride_", "batch_.y, type, columns"),
    ("leading dimension unpadded", "descents.cu", "q_, type, stride_", "q_, type, batch_.n"),
    ("output type wrong", "descents.cu", "batch_.z, CUDA_R_32F", "batch_.z, type"),
    ("matrix not cleared", "descents.cu", "allocate_zeroed<T>(size_t(stride_)", "allocate<T>(size_t(stride_)"),
    ("host read before the copy ends", "standings.cu", "device_.wait();", ""),
    ("wait inside a recording", "descents.cu", "round < rounds; round++) {", "round < rounds; round++) { device_.wait();"),
    ("host pointer given to a kernel", "walks.cu", "copy.rows = rows;", ""),
    ("one block too few", "walks.cu", "(starts + WALKERS_A_BLOCK - 1) /", "std::max(starts, WALKERS_A_BLOCK) /"),
    ("wheel slot shifted", "warp_lanes.cuh", "lane() == static_cast<int>(slot)", "lane() + 1 == static_cast<int>(slot)"),
    ("walker array one short", "walks.cu", "allocate<mz_walker>(capacity)", "allocate<mz_walker>(capacity - 1)"),
]  # fmt: skip


def tests_pass(build):
    subprocess.run(["ninja", "-C", build], check=True, stdout=subprocess.DEVNULL)
    command = ["ctest", "--test-dir", build, "-L", "cuda-emulated", "-j2", "--stop-on-failure"]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.returncode == 0, re.findall(r"- cuda-emulated-(\w+) \(", done.stdout)


def main():
    build = Path(sys.argv[1]).resolve()
    copy = build / "mutated"
    shutil.copytree(ROOT / "cuda", copy, dirs_exist_ok=True, copy_function=shutil.copy)
    settings = [f"-DMOTZKIN_EMULATED_SOURCES={copy}", "-DMOTZKIN_WERROR=OFF"]
    subprocess.run(["cmake", *settings, build], check=True, stdout=subprocess.DEVNULL)
    assert tests_pass(build)[0], "the tests fail with no fault planted"
    missed = 0
    for what, name, text, replacement in FAULTS:
        original = (copy / name).read_text()
        pattern = r"\s*".join(map(re.escape, text.split()))
        mutated, count = re.subn(pattern, replacement, original, count=1)
        assert count == 1, f"{name} no longer holds '{text}'"
        (copy / name).write_text(mutated)
        passed, failed = tests_pass(build)
        (copy / name).write_text(original)
        print(f"{what}: {'MISSED' if passed else 'caught by ' + ', '.join(failed)}", flush=True)
        missed += passed
    print(f"{len(FAULTS) - missed} passed, {missed} failed")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
