#include "verify/verify.h"

#include <stdlib.h>

/* Free it. */
static uint64_t *members_of(const mz_graph *graph, const int *vertices, int count) {
    uint64_t *members = calloc(mz_words_for(graph->n), sizeof *members);
    for (int i = 0; i < count && members; i++)
        mz_set_bit(members, vertices[i]);
    return members;
}

/* An independent set of a sparse graph may be huge, so there we go through the edges. */
static mz_code verify_by_edges(const mz_graph *graph, const int *vertices, int count, int pair[2],
                               mz_error *error) {
    uint64_t *members = members_of(graph, vertices, count);
    if (!members)
        return mz_out_of_memory(error);
    for (int i = 0; i < count && pair[0] < 0; i++)
        for (size_t k = graph->offsets[vertices[i]]; k < graph->offsets[vertices[i] + 1]; k++)
            if (mz_bit(members, graph->lists[k])) {
                pair[0] = vertices[i];
                pair[1] = graph->lists[k];
            }
    free(members);
    return MZ_OK;
}

static void verify_by_pairs(const mz_graph *graph, bool complement, const int *vertices, int count,
                            int pair[2]) {
    for (int i = 0; i < count && pair[0] < 0; i++)
        for (int j = i + 1; j < count; j++) {
            const int u = vertices[i], v = vertices[j];
            const bool adjacent =
                graph->rows ? mz_bit(mz_graph_row(graph, u), v) : mz_graph_adjacent(graph, u, v);
            if (adjacent == complement) {
                pair[0] = u;
                pair[1] = v;
            }
        }
}

/* For a large set in a matrix, a word at a time. */
static mz_code verify_by_rows(const mz_graph *graph, bool complement, const int *vertices,
                              int count, int pair[2], mz_error *error) {
    uint64_t *later = members_of(graph, vertices, count);
    if (!later)
        return mz_out_of_memory(error);
    for (int i = 0; i < count && pair[0] < 0; i++) {
        const uint64_t *row = mz_graph_row(graph, vertices[i]);
        mz_clear_bit(later, vertices[i]);
        for (int w = vertices[i] / 64; 64 * w < graph->n && pair[0] < 0; w++) {
            const uint64_t wrong = later[w] & (complement ? row[w] : ~row[w]);
            if (wrong) {
                pair[0] = vertices[i];
                pair[1] = 64 * w + __builtin_ctzll(wrong);
            }
        }
    }
    free(later);
    return MZ_OK;
}

mz_code mz_verify_clique(const mz_graph *graph, bool complement, const int *vertices, int count,
                         mz_error *error) {
    char first[24], second[24];
    for (int i = 0; i < count; i++) {
        if (vertices[i] < 0 || vertices[i] >= graph->n)
            return mz_fail(error, MZ_ERROR_REFUTED, "a vertex is not in the graph");
        if (i > 0 && vertices[i] <= vertices[i - 1])
            return mz_fail(error, MZ_ERROR_REFUTED, "vertex %s is listed twice",
                           mz_label_text(&graph->labels, vertices[i], first));
    }
    int pair[2] = {-1, -1};
    if (complement && graph->lists)
        MZ_TRY(verify_by_edges(graph, vertices, count, pair, error));
    else if (graph->rows && (size_t)count > 64 + graph->words)
        MZ_TRY(verify_by_rows(graph, complement, vertices, count, pair, error));
    else
        verify_by_pairs(graph, complement, vertices, count, pair);
    if (pair[0] < 0)
        return MZ_OK;
    return mz_fail(error, MZ_ERROR_REFUTED, "vertices %s and %s are %sadjacent",
                   mz_label_text(&graph->labels, pair[0], first),
                   mz_label_text(&graph->labels, pair[1], second), complement ? "" : "not ");
}
