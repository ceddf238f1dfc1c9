// Stands in front of NVIDIA's cuda_runtime.h, so that the host compiler can build .cu files as
// they are. Types and the C API come from the real headers; this adds what nvcc would.
#pragma once
// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-sizeof-expression): the names are CUDA's.

#include_next <cuda_runtime_api.h>
#include <vector_functions.h>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>
#include <tuple>

#undef __shared__
#define __shared__
#define __launch_bounds__(...)

namespace emulator {

enum class Collective { BARRIER, SYNC_WARP, BALLOT, SHUFFLE };

// Waits for the other threads, which must arrive from the same line. Returns the values that the
// lanes of the warp brought.
const uint64_t *meet(Collective kind, unsigned mask, uint64_t value, int line);

// Refuses an argument that holds the address of host memory.
bool holds_host_pointer(const void *argument, size_t size);

struct Call {
    const void *kernel;
    const void *arguments; // a tuple, which lasts as long as the launch's call
    std::function<void()> thread;
    bool valid;
};

cudaError_t launch(const cudaLaunchConfig_t &config, const Call &call);

template <class T> bool is_fit_for_device(T argument) {
#if __has_builtin(__builtin_clear_padding)
    __builtin_clear_padding(&argument);
#endif
    return !holds_host_pointer(&argument, sizeof(T));
}

} // namespace emulator

// Kernels run one at a time, so these can be plain variables.
extern uint3 threadIdx, blockIdx;
extern dim3 blockDim;

template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t *config, void (*kernel)(Parameters...),
                               Arguments &&...arguments) {
    static_assert((sizeof(Parameters) + ... + 0) <= 4096, "too many bytes of arguments");
    static_assert((std::is_trivially_copyable_v<Parameters> && ...));
    const std::tuple<Parameters...> copies(arguments...);
    return emulator::launch(*config, {reinterpret_cast<const void *>(kernel), &copies,
                                      [=] { std::apply(kernel, copies); },
                                      (emulator::is_fit_for_device<Parameters>(arguments) && ...)});
}

inline void __syncthreads(int line = __builtin_LINE()) {
    emulator::meet(emulator::Collective::BARRIER, ~0U, 0, line);
}

inline void __syncwarp(unsigned mask = ~0U, int line = __builtin_LINE()) {
    emulator::meet(emulator::Collective::SYNC_WARP, mask, 0, line);
}

inline unsigned __ballot_sync(unsigned mask, int predicate, int line = __builtin_LINE()) {
    const uint64_t *votes =
        emulator::meet(emulator::Collective::BALLOT, mask, predicate != 0, line);
    unsigned ballot = 0;
    for (int lane = 0; lane < 32; lane++)
        ballot |= static_cast<unsigned>(votes[lane]) << lane;
    return ballot;
}

inline int __any_sync(unsigned mask, int predicate, int line = __builtin_LINE()) {
    return __ballot_sync(mask, predicate, line) != 0;
}

template <class T> T __shfl_sync(unsigned mask, T value, int source, int line = __builtin_LINE()) {
    uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof value);
    bits = emulator::meet(emulator::Collective::SHUFFLE, mask, bits, line)[source & 31];
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

template <class T>
T __shfl_xor_sync(unsigned mask, T value, int flip, int line = __builtin_LINE()) {
    return __shfl_sync(mask, value, static_cast<int>(threadIdx.x) ^ flip, line);
}

// A fiber is never interrupted between two collectives.
template <class T> T atomicAdd(T *address, T value) {
    return (*address += value) - value;
}

template <class T> T __ldg(const T *address) {
    return *address;
}

inline int __popc(unsigned word) {
    return __builtin_popcount(word);
}

inline int __popcll(unsigned long long word) {
    return __builtin_popcountll(word);
}

inline int __ffs(int word) {
    return __builtin_ffs(word);
}

inline int __ffsll(long long word) {
    return __builtin_ffsll(word);
}

inline unsigned __float_as_uint(float value) {
    unsigned bits;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
}

inline int __float_as_int(float value) {
    return static_cast<int>(__float_as_uint(value));
}
// NOLINTEND(bugprone-reserved-identifier, bugprone-sizeof-expression)
