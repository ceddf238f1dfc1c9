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
    ("padding not kept zero", "descent_kernels.cuh", "first + k < queue->n", "first + k <= queue->n"),
    ("packing forgets the gradient", "descent_kernels.cuh", "batch.gradient[i - shift] = batch.gradient[i];", ""),
    ("leading dimension swapped for the batch", "descents.cu", "y_.data(), type, n, &zero", "y_.data(), type, width_, &zero"),
    ("leading dimension unpadded", "descents.cu", "matrices_.data(), type, n, y_", "matrices_.data(), type, queues_[0].n, y_"),
    ("output type wrong", "descents.cu", "z_.data(), CUDA_R_32F", "z_.data(), type"),
    ("matrix not cleared", "descents.cu", "std::fill_n(row, stride, 0.0F);", ""),
    ("host read before the copy ends", "engine.cu", "rounds && rounds->is_reached()", "rounds"),
    ("rounds recorded in a graph", "descents.cu", "began_.record(device_.stream());", "cudaStreamBeginCapture(device_.stream().get(), cudaStreamCaptureModeThreadLocal);"),
    ("host pointer given to a kernel", "descents.cu", "graphs_.data(), shape.stride", "graphs.data(), shape.stride"),
    ("one block too few", "walks.cu", "{flight.lanes / WARP, WARP,", "{std::max(flight.lanes / WARP - 1, 1), WARP,"),
    ("specialists never wait", "specialists.cu", "__syncwarp();", ""),
    ("ties broken the other way", "specialists.cu", "length : 0)) ^ (~tie & 63)", "length : 0)) ^ (tie & 63)"),
    ("wheel shared between lanes", "walk_team.cuh", "slot * WARP + threadIdx.x", "slot * WARP"),
    ("walker array one short", "walks.cu", "request.count * walker_bytes(graph.words)", "request.count * walker_bytes(graph.words) - 32"),
    ("vote not masked to the team", "walk_team.cuh", "condition) & team.lanes", "condition) & (team.lanes | 1)"),
    ("collective in a divergent branch", "walk_team.cuh", "return __any_sync(WHOLE_WARP, condition);", "return condition;"),
    ("team split over two warps", "walks.cu", "WARP + lanes > WARP", "WARP + lanes > WARP + 1"),
    ("wheel lost between launches", "walk_kernels.cuh", "stored->wheel.slots[slot] = *wheel_slot(team, slot);", ";"),
    ("idle lane takes steps", "walk_kernels.cuh", "idle ? 0 : steps", "steps"),
    ("rounding reads a set before it is written", "walk_kernels.cuh", "__syncwarp(); // every lane reads", "//"),
    ("batched product with the narrowed stride", "descents.cu", "1LL * n * shape_.columns", "1LL * n * width_"),
    ("requests share their points", "descents.cu", "queue.first_point = points;", ""),
    ("half and single precision in one batch", "engine.cu", "Descents::in_half_precision(a) ==", "Descents::in_half_precision(b) =="),
    ("forgotten graph keeps its walkers", "walks.cu", "found->second->forgotten = true;", ""),
    ("upload from pageable memory", "uploader.cuh", "upload_rows(to, 1, count, [from](size_t i, T *entry) { *entry = from[i]; });", "check(cudaMemcpyAsync(to, from, count * sizeof(T), cudaMemcpyHostToDevice, stream_.get()), \"copying\");"),
    ("staging reused before its copy", "uploader.cu", "staged_bytes_ += mz_round_up(bytes, 16);", ""),
    ("launch of whole walks", "walks.cu", "int steps = timed_steps_;", "int steps = 1 << 14;"),
    ("factorization runs a whole period unwatched", "factor_engine.cu", "std::min(timed_iterations_, period - iteration_ % period)", "period - iteration_ % period"),
    ("launch does not wait for the one before", "walk_launch.cu", "previous.ended_.hold_up(stream_);", ""),
    ("launch does not wait for new walkers", "walks.cu", "&& arrivals_.front().ready.is_reached()", ""),
    ("main stream does not wait for a graph", "arrays.cuh", "event.hold_up(other);", ""),
    ("news read before its copy ends", "walk_launch.cu", "reported_.wait();", ""),
    ("half of the staging reused too early", "uploader.cu", "half_is_read_.at(half_).wait();", ""),
    ("launch's buffers reused too early", "walks.cu", "while (in_flight_ < 2", "while (in_flight_ < 3"),
    ("pool used without asking", "allocator.cu", "if (!has_pools)", "if (false)"),
    ("pool gives its memory back", "allocator.cu", "kept_bytes = UINT64_MAX", "kept_bytes = 0"),
    ("Cholesky factorization in one launch", "factor_engine.cu", "FLOPS_OF_A_PIECE = 2e7", "FLOPS_OF_A_PIECE = 2e17"),
]  # fmt: skip


def tests_pass(build, *targets):
    subprocess.run(["ninja", "-C", build, *targets], check=True, stdout=subprocess.DEVNULL)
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
        passed, failed = tests_pass(build, "motzkin-cuda-emulated")
        (copy / name).write_text(original)
        print(f"{what}: {'MISSED' if passed else 'caught by ' + ', '.join(failed)}", flush=True)
        missed += passed
    print(f"{len(FAULTS) - missed} passed, {missed} failed")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
