// A warp as one vector of 2048 bits, for walk_step.h: lane l holds word l. All lanes take the
// same branches, and each reads back only what it wrote itself.
#pragma once

#include "collectives.cuh"

#include <curand_kernel.h>

namespace motzkin {

constexpr int MZ_LANE_WORDS = WARP;
using mz_lanes = uint64_t;

// Lane l holds slot l.
using mz_wheel = int;
static_assert(MZ_WHEEL_SLOTS == WARP);

MZ_KERNEL_INLINE mz_lanes lanes_all(uint64_t word) {
    return word;
}

MZ_KERNEL_INLINE mz_lanes lanes_load(const uint64_t *words, int i) {
    return words[i * WARP + lane()];
}

MZ_KERNEL_INLINE void lanes_store(uint64_t *words, int i, mz_lanes vector) {
    words[i * WARP + lane()] = vector;
}

MZ_KERNEL_INLINE unsigned lanes_nonzero(mz_lanes vector) {
    return __ballot_sync(WHOLE_WARP, vector != 0);
}

// These two mask every vector in turn, since an index would push the set out of the registers.
MZ_KERNEL_INLINE uint64_t lanes_word(const mz_lanes *set, int vectors, int w) {
    unsigned long long own = 0;
    MZ_UNROLL
    for (int i = 0; i < vectors; i++)
        own |= set[i] & -uint64_t{i == w / WARP};
    return __shfl_sync(WHOLE_WARP, own, w % WARP);
}

MZ_KERNEL_INLINE void lanes_flip(mz_lanes *set, int vectors, int v, bool on) {
    const uint64_t bit = uint64_t{on} << (v & 63);
    MZ_UNROLL
    for (int i = 0; i < vectors; i++)
        set[i] ^= i * WARP + lane() == v >> 6 ? bit : 0;
}

MZ_KERNEL_INLINE int count_bits(uint64_t word) {
    return __popcll(word);
}

MZ_KERNEL_INLINE int lowest_bit(uint64_t word) {
    return __ffsll(static_cast<long long>(word)) - 1;
}

// In the half that holds it, the answer is the number of positions with at most n bits up to them.
MZ_KERNEL_INLINE int nth_bit(uint64_t word, int n) {
    const int in_low = __popc(static_cast<uint32_t>(word)), skipped = n < in_low ? 0 : 32;
    const auto half = static_cast<uint32_t>(word >> skipped);
    const int up_to_here = __popc(half << (31 - lane()));
    return skipped + __popc(__ballot_sync(WHOLE_WARP, up_to_here <= (skipped ? n - in_low : n)));
}

MZ_KERNEL_INLINE int wheel_get(const mz_wheel *wheel, unsigned slot) {
    return __shfl_sync(WHOLE_WARP, *wheel, static_cast<int>(slot));
}

MZ_KERNEL_INLINE void wheel_put(mz_wheel *wheel, unsigned slot, int v) {
    if (lane() == static_cast<int>(slot))
        *wheel = v;
}

#include "backend/walk_step.h"

// The walker of an order's start, on a clique of that size and value.
__device__ __forceinline__ mz_walker begin_walker(const mz_order &order, int start, int size,
                                                  int64_t value) {
    curandStatePhilox4_32_10_t stream;
    curand_init(order.seed, order.first + start, 4 * MZ_WALK_BLOCK, &stream);
    const uint4 random = curand4(&stream);
    return mz_walker_begin(mz_style_of(order.styles, order.first + start), random.x, random.y, size,
                           value);
}

} // namespace motzkin
