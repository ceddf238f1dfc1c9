/* A simple graph, held as a bit matrix or as adjacency lists, whichever suits its density. */
#pragma once

#include "base/bits.h"
#include "problem/problem.h"

enum { MZ_MAX_VERTICES = 200000000 };

struct mz_graph {
    int n;
    int64_t edges;

    uint64_t *rows; /* n rows of `words` words; null if the graph is held as lists */
    size_t words;
    size_t *offsets; /* the neighbours of v, ascending, are lists[offsets[v] .. offsets[v + 1]) */
    int *lists;
    uint64_t *loops; /* a bit for each vertex that had one, which only covers heed; or null */

    int64_t *weights; /* or null; see weights.h */
    const struct mz_given_weights *given;
    const char *weight_fault; /* why the file's weights could not be read, or null */
    mz_labels labels;
    const char *source; /* the path, for messages and results; null if made in memory */
    mz_read_as read_as;
    const char *warnings; /* a line for each note on its reading; or null */
    int64_t index;        /* in a file of several */
    mz_pool pool;
};

static inline const uint64_t *mz_graph_row(const mz_graph *graph, int v) {
    return graph->rows + (size_t)v * graph->words;
}

static inline bool mz_has_loop(const mz_graph *graph, int v) {
    return graph->loops && mz_bit(graph->loops, v);
}

static inline int64_t mz_label_number(const mz_labels *labels, int v) {
    return labels->numbers ? labels->numbers[v] : (int64_t)v + labels->first;
}

/* Null weights are all 1. */
MZ_INLINE int64_t mz_weight_of(const int64_t *weights, int v) {
    return weights ? weights[v] : 1;
}

static inline int64_t mz_total_weight(const int64_t *weights, const int *vertices, int count) {
    int64_t total = weights ? 0 : count;
    for (int k = 0; k < count && weights; k++)
        total += weights[vertices[k]];
    return total;
}

int mz_graph_degree(const mz_graph *graph, int v);

/* The neighbours of v in ascending order. `scratch` has room for n, and may hold the answer. */
const int *mz_graph_neighbours(const mz_graph *graph, int v, int *scratch, int *count);

/* Lists in `others` the vertices, ascending, that are neither v nor its neighbours, and counts
 * them. `scratch` is as above. */
int mz_graph_non_neighbours(const mz_graph *graph, int v, int *scratch, int *others);

/* The list ascends. */
bool mz_list_holds(const int *list, size_t length, int v);

void mz_sort_vertices(int *vertices, size_t count);

/* The label of v as text. `digits` may hold the answer. */
const char *mz_label_text(const mz_labels *labels, int v, char digits[24]);
