/* Sets of vertices as arrays of 64-bit words. Vertex v is bit v % 64 of word v / 64. */
#pragma once

#include "base/base.h"

static inline size_t mz_words_for(size_t bits) {
    return (bits + 63) / 64;
}

/* The length of a row that the widest CPU vectors can run over. */
static inline size_t mz_padded_words(size_t bits) {
    return mz_round_up(mz_words_for(MZ_MAX(bits, 1)), 8);
}

static inline bool mz_bit(const uint64_t *set, size_t v) {
    return set[v / 64] >> v % 64 & 1;
}

static inline void mz_set_bit(uint64_t *set, size_t v) {
    set[v / 64] |= UINT64_C(1) << v % 64;
}

static inline void mz_clear_bit(uint64_t *set, size_t v) {
    set[v / 64] &= ~(UINT64_C(1) << v % 64);
}

/* Word w of the set {0, ..., n - 1}. */
MZ_INLINE uint64_t mz_full_word(size_t n, size_t w) {
    if (n >= 64 * w + 64)
        return UINT64_MAX;
    return n > 64 * w ? (UINT64_C(1) << n % 64) - 1 : 0;
}

static inline void mz_fill_bits(uint64_t *set, size_t words, size_t n) {
    for (size_t w = 0; w < words; w++)
        set[w] = mz_full_word(n, w);
}

static inline int mz_count_bits(const uint64_t *set, size_t words) {
    int count = 0;
    for (size_t w = 0; w < words; w++)
        count += __builtin_popcountll(set[w]);
    return count;
}

/* The least member that is at least `from`, or -1. */
static inline int mz_next_bit(const uint64_t *set, size_t words, int from) {
    size_t w = (size_t)from / 64;
    if (w >= words)
        return -1;
    uint64_t word = set[w] & UINT64_MAX << from % 64;
    while (!word) {
        if (++w == words)
            return -1;
        word = set[w];
    }
    return (int)(w * 64) + __builtin_ctzll(word);
}

/* In ascending order. The body may change the set. */
#define MZ_FOR_BITS(v, set, words) \
    for (int v = mz_next_bit(set, words, 0); (v) >= 0; (v) = mz_next_bit(set, words, (v) + 1))

/* Writes the members in ascending order and returns their number. */
static inline int mz_list_bits(const uint64_t *set, size_t words, int *members) {
    int count = 0;
    for (size_t w = 0; w < words; w++)
        for (uint64_t word = set[w]; word; word &= word - 1)
            members[count++] = (int)(w * 64) + __builtin_ctzll(word);
    return count;
}

/* Transposes the leading n x n bits of a block, outside which all must be 0. */
void mz_transpose_bits(uint64_t block[64], int n);

/* A |= A', for a matrix whose rows are padded with zeros to a multiple of 64. It is the quicker if
 * the lower triangle is known to be empty. */
void mz_symmetrise_bits(uint64_t *rows, int n, size_t words, bool is_upper);
