#include "problem/conflicts.h"

#include <stdlib.h>
#include <string.h>

/* Of each row, only the first `used` words can have bits. */
MZ_INLINE int fill_rows(const mz_graph *graph, bool complement, uint64_t *rows, size_t words,
                        size_t used) {
    const int n = graph->n;
    uint64_t *all = rows + (n + 1) * words;
    int most = 0;
    mz_fill_bits(all, used, n);
    for (int v = 0; v < n; v++) {
        uint64_t *row = rows + v * words;
        if (graph->rows)
            memcpy(row, mz_graph_row(graph, v), used * sizeof *row);
        else
            for (size_t k = graph->offsets[v]; k < graph->offsets[v + 1]; k++)
                mz_set_bit(row, graph->lists[k]);
        for (size_t w = 0; w < used && !complement; w++)
            row[w] ^= all[w];
        mz_clear_bit(row, v);
        const int count = mz_count_bits(row, used);
        most = MZ_MAX(most, count);
    }
    return most;
}

mz_code mz_conflicts_of(const mz_graph *graph, bool complement, mz_conflicts *conflicts,
                        mz_pool *pool, mz_error *error) {
    const int n = graph->n;
    if (n > MZ_MAX_DENSE)
        return mz_fail(error, MZ_ERROR_INPUT, "%d vertices are over the limit of %d", n,
                       MZ_MAX_DENSE);
    const size_t words = mz_padded_words(n);
    uint64_t *rows;
    if (!MZ_ALLOC(pool, rows, (n + 2) * words))
        return mz_out_of_memory(error);
    const int most = n <= 64 ? fill_rows(graph, complement, rows, words, 1)
                             : fill_rows(graph, complement, rows, words, mz_words_for(n));
    *conflicts = (mz_conflicts){.rows = rows, .words = words, .n = n, .most = most};
    return MZ_OK;
}

int64_t mz_set_weight(const mz_conflicts *conflicts, const uint64_t *set) {
    const size_t words = mz_words_for(conflicts->n);
    int64_t weight = conflicts->weights ? 0 : mz_count_bits(set, words);
    for (int v = 0; conflicts->weights && (v = mz_next_bit(set, words, v)) >= 0 && v < conflicts->n;
         v++)
        weight += conflicts->weights[v];
    return weight;
}

/* Breadth first on the rows. */
bool mz_conflicts_fall_apart(const mz_graph *graph, bool complement) {
    const size_t words = mz_words_for(graph->n);
    uint64_t *unseen = malloc(words * sizeof *unseen);
    int *queue = malloc(graph->n * sizeof *queue), count = graph->n;
    if (unseen && queue) {
        mz_fill_bits(unseen, words, graph->n);
        mz_clear_bit(unseen, queue[0] = 0);
        count = 1;
    }
    for (int k = 0; k < count && count < graph->n; k++)
        for (size_t w = 0; w < words; w++) {
            const uint64_t edges = mz_graph_row(graph, queue[k])[w];
            uint64_t found = unseen[w] & (complement ? edges : ~edges);
            for (unseen[w] ^= found; found; found &= found - 1)
                queue[count++] = (int)(64 * w) + __builtin_ctzll(found);
        }
    free(unseen);
    free(queue);
    return count < graph->n;
}
