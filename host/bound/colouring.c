#include "bound/colouring.h"

#include <string.h>

int64_t mz_colouring_bound(const mz_conflicts *graph, uint64_t *scratch) {
    const size_t words = graph->words;
    uint64_t *uncoloured = scratch, *fitting = scratch + words;
    int64_t bound = 0;
    mz_fill_bits(uncoloured, words, graph->n);
    for (int first = 0; (first = mz_next_bit(uncoloured, words, first)) >= 0; bound++) {
        memcpy(fitting, uncoloured, words * sizeof *fitting);
        for (int v = first; v >= 0; v = mz_next_bit(fitting, words, v)) {
            const uint64_t *row = mz_conflict_row(graph, v);
            mz_clear_bit(uncoloured, v);
            for (size_t w = v / 64; w < words; w++)
                fitting[w] &= row[w];
        }
    }
    return bound;
}
