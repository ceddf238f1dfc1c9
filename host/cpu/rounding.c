#include "cpu/rounding.h"

#include "base/bits.h"

#include <stdlib.h>
#include <string.h>

MZ_INLINE void take(const mz_conflicts *graph, int v, uint64_t *clique, uint64_t *fitting,
                    size_t words) {
    const uint64_t *row = mz_conflict_row(graph, v);
    for (size_t w = 0; w < words; w++)
        fitting[w] &= ~row[w];
    mz_clear_bit(fitting, v);
    mz_set_bit(clique, v);
}

static int take_the_rest(const mz_conflicts *graph, uint64_t *clique, uint64_t *fitting,
                         size_t words) {
    int taken = 0;
    for (int v = 0; (v = mz_next_bit(fitting, words, v)) >= 0; taken++)
        take(graph, v, clique, fitting, words);
    return taken;
}

static int descending(const void *a, const void *b) {
    const uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first < second) - (first > second);
}

int mz_round_to_clique(const mz_conflicts *graph, const float *y, uint64_t *clique,
                       uint64_t *scratch) {
    uint64_t *fitting = scratch, *keys = scratch + graph->words;
    int count = 0, size = 0;
    for (int v = 0; v < graph->n; v++)
        if (y[v] > 0) { /* positive floats order as their bits do */
            uint32_t bits;
            memcpy(&bits, y + v, sizeof bits);
            keys[count++] = (uint64_t)bits << 32 | ~(uint32_t)v;
        }
    qsort(keys, count, sizeof *keys, descending);
    memset(clique, 0, graph->words * sizeof *clique);
    mz_fill_bits(fitting, graph->words, graph->n);
    for (int k = 0; k < count; k++) {
        const int v = (int)~(uint32_t)keys[k];
        if (mz_bit(fitting, v)) {
            take(graph, v, clique, fitting, graph->words);
            size++;
        }
    }
    return size + take_the_rest(graph, clique, fitting, graph->words);
}

static int take_least_conflicting(const mz_conflicts *graph, uint64_t *clique, uint64_t *fitting) {
    int taken = 0;
    for (; *fitting; taken++) {
        int best = INT32_MAX;
        for (uint64_t rest = *fitting; rest; rest &= rest - 1) {
            const int v = __builtin_ctzll(rest);
            const int key = 64 * __builtin_popcountll(*mz_conflict_row(graph, v) & *fitting) + v;
            best = MZ_MIN(best, key);
        }
        take(graph, best % 64, clique, fitting, 1);
    }
    return taken;
}

int mz_extend_clique(const mz_conflicts *graph, uint64_t *clique, uint64_t *scratch) {
    const size_t words = mz_words_for(graph->n);
    mz_fill_bits(scratch, words, graph->n);
    for (int v = 0; (v = mz_next_bit(clique, words, v)) >= 0; v++)
        take(graph, v, clique, scratch, words);
    return words == 1 ? take_least_conflicting(graph, clique, scratch)
                      : take_the_rest(graph, clique, scratch, words);
}
