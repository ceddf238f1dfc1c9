#include "cpu/rounding.h"

#include "base/bits.h"

#include <stdlib.h>
#include <string.h>

static void take(const mz_conflicts *graph, int v, uint64_t *clique, uint64_t *fitting) {
    const uint64_t *row = graph->rows + v * graph->words;
    for (size_t w = 0; w < graph->words; w++)
        fitting[w] &= ~row[w];
    mz_clear_bit(fitting, v);
    mz_set_bit(clique, v);
}

static int take_the_rest(const mz_conflicts *graph, uint64_t *clique, uint64_t *fitting) {
    int taken = 0;
    for (int v = 0; (v = mz_next_bit(fitting, graph->words, v)) >= 0; taken++)
        take(graph, v, clique, fitting);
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
            take(graph, v, clique, fitting);
            size++;
        }
    }
    return size + take_the_rest(graph, clique, fitting);
}

int mz_extend_clique(const mz_conflicts *graph, uint64_t *clique, uint64_t *scratch) {
    mz_fill_bits(scratch, graph->words, graph->n);
    for (int v = 0; (v = mz_next_bit(clique, graph->words, v)) >= 0; v++)
        take(graph, v, clique, scratch);
    return take_the_rest(graph, clique, scratch);
}
