#include "base/bits.h"

/* Swaps the off-diagonal blocks of each square of twice this side. */
MZ_INLINE void swap_corners(uint64_t *rows, int count, int side) {
    const uint64_t low = UINT64_MAX / ((UINT64_C(1) << side) + 1);
    for (int base = 0; base + side < count; base += 2 * side)
        for (int i = base; i < base + side; i++) {
            const uint64_t differing = (rows[i] >> side ^ rows[i + side]) & low;
            rows[i] ^= differing << side;
            rows[i + side] ^= differing;
        }
}

/* Transposes each of the squares of this order that lie side by side in so many rows. */
MZ_INLINE void transpose_squares(uint64_t *rows, int order) {
#pragma GCC unroll 6
    for (int level = 5; level >= 0; level--)
        swap_corners(rows, order, 1 << level);
}

/* Its four quarters fit side by side in 16 rows. */
static void transpose_32(uint64_t rows[32]) {
    const uint64_t QUARTER = 0xffff;
    uint64_t quarters[16];
    for (int i = 0; i < 16; i++)
        quarters[i] = rows[i] | rows[i + 16] << 32;
    transpose_squares(quarters, 16);
    for (int i = 0; i < 16; i++) {
        rows[i] = (quarters[i] & QUARTER) | (quarters[i] >> 16 & QUARTER << 16);
        rows[i + 16] = (quarters[i] >> 16 & QUARTER) | (quarters[i] >> 32 & QUARTER << 16);
    }
}

void mz_transpose_bits(uint64_t block[64], int n) {
    if (n <= 16)
        transpose_squares(block, 16);
    else if (n <= 32)
        transpose_32(block);
    else
        transpose_squares(block, 64);
}

/* Block (j, i) takes in the transpose of block (i, j). */
MZ_INLINE void add_transpose(uint64_t *rows, int side, size_t words, size_t i, size_t j) {
    uint64_t block[64];
    for (int k = 0; k < side; k++)
        block[k] = rows[(64 * i + k) * words + j];
    mz_transpose_bits(block, side);
    for (int k = 0; k < side; k++)
        rows[(64 * j + k) * words + i] |= block[k];
}

void mz_symmetrise_bits(uint64_t *rows, int n, size_t words, bool is_upper) {
    if (n <= 32 && words == 1 && n > 0) {
        add_transpose(rows, n <= 16 ? 16 : 32, 1, 0, 0);
        return;
    }
    for (size_t i = 0; i < mz_words_for(n); i++)
        for (size_t j = is_upper ? i : 0; j < mz_words_for(n); j++)
            add_transpose(rows, 64, words, i, j);
}
