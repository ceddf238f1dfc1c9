/* The kernels in plain C, for any processor. */
#include "cpu/kernels.h"

#define MZ_KERNEL_SET mz_portable_kernels
#define MZ_KERNEL_NAME "portable"

enum { MZ_LANE_WORDS = 1, STRIP_VECTORS = 2 };
typedef uint64_t mz_lanes;
typedef double mz_doubles __attribute__((vector_size(16), may_alias));
typedef float mz_floats __attribute__((vector_size(16), may_alias));

MZ_INLINE mz_lanes lanes_all(uint64_t word) {
    return word;
}

MZ_INLINE mz_lanes lanes_one(unsigned w, uint64_t word) {
    (void)w;
    return word;
}

MZ_INLINE unsigned lanes_nonzero(mz_lanes vector) {
    return vector != 0;
}

MZ_INLINE int count_bits(uint64_t word) {
    return __builtin_popcountll(word);
}

MZ_INLINE int nth_bit(uint64_t word, int n) {
    while (n--)
        word &= word - 1;
    return __builtin_ctzll(word);
}

MZ_INLINE mz_floats floats_fma(float a, mz_floats b, mz_floats c) {
    return a * b + c;
}

/* One look-up for each byte, in a table of the sums of all subsets of eight. */
MZ_INLINE void add_selected(const uint32_t *bits, const int32_t *y, int32_t *sums, int rows) {
    int32_t tables[4][256];
    for (int t = 0; t < 4; t++) {
        tables[t][0] = 0;
        for (int j = 0; j < 8; j++)
            for (int subset = 0; subset < 1 << j; subset++)
                tables[t][(1 << j) + subset] = tables[t][subset] + y[8 * t + j];
    }
    for (int i = 0; i < rows; i++)
        sums[i] += tables[0][bits[i] & 255] + tables[1][bits[i] >> 8 & 255] +
                   tables[2][bits[i] >> 16 & 255] + tables[3][bits[i] >> 24];
}

MZ_INLINE uint32_t *keep_selected(const uint32_t *from, uint32_t mask, uint32_t *to) {
    for (; mask; mask &= mask - 1)
        *to++ = from[__builtin_ctz(mask)];
    return to;
}

MZ_INLINE mz_doubles doubles_gather(const double *base, const int *indices) {
    return (mz_doubles){base[indices[0]], base[indices[1]]};
}

MZ_INLINE unsigned doubles_above(mz_doubles vector, double bound) {
    return (vector[0] > bound) | (vector[1] > bound) << 1;
}

#include "cpu/kernel_set.h"
