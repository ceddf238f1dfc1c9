#include "problem/verify_clique.h"

#include <stdlib.h>

static int ascending(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

void mz_sort_vertices(int *vertices, int count) {
    qsort(vertices, count, sizeof *vertices, ascending);
}

/* A member that may not stand beside vertices[i], or -1. An independent set of a sparse graph
 * may be huge, so there we go through the neighbours rather than the pairs. */
static int find_conflict(const mz_graph *graph, bool complement, const int *vertices, int count,
                         int i) {
    const int v = vertices[i];
    if (complement && graph->lists) {
        for (size_t k = graph->offsets[v]; k < graph->offsets[v + 1]; k++)
            if (bsearch(graph->lists + k, vertices, count, sizeof *vertices, ascending))
                return graph->lists[k];
        return -1;
    }
    for (int j = i + 1; j < count; j++)
        if (mz_graph_adjacent(graph, v, vertices[j]) == complement)
            return vertices[j];
    return -1;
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
    for (int i = 0; i < count; i++) {
        const int other = find_conflict(graph, complement, vertices, count, i);
        if (other >= 0)
            return mz_fail(error, MZ_ERROR_REFUTED, "vertices %s and %s are %sadjacent",
                           mz_label_text(&graph->labels, vertices[i], first),
                           mz_label_text(&graph->labels, other, second), complement ? "" : "not ");
    }
    return MZ_OK;
}
