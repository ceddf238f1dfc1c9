/* The conflict matrix of a graph: the pairs that cannot stand in one clique. */
#pragma once

#include "problem/graph.h"

enum { MZ_MAX_DENSE = 65535 }; /* vertices: the matrix then takes 512 MiB */

/* Row v holds the vertices that conflict with v, never v itself. Row n is empty and row n + 1 is
 * full. Rows are padded with zeros to whole vectors. */
typedef struct mz_conflicts {
    const uint64_t *rows;
    size_t words;
    int n;
    int most;               /* in any row */
    const int64_t *weights; /* or null */
} mz_conflicts;

static inline const uint64_t *mz_conflict_row(const mz_conflicts *conflicts, int v) {
    return conflicts->rows + (size_t)v * conflicts->words;
}

/* Each pair counts twice. */
static inline int64_t mz_conflict_count(const mz_graph *graph, bool complement) {
    return complement ? 2 * graph->edges : (int64_t)graph->n * (graph->n - 1) - 2 * graph->edges;
}

/* The value of a set of vertices. */
int64_t mz_set_weight(const mz_conflicts *conflicts, const uint64_t *set);

/* With `complement`, the edges themselves are the conflicts. The rows come from `pool`. */
mz_code mz_conflicts_of(const mz_graph *graph, bool complement, mz_conflicts *conflicts,
                        mz_pool *pool, mz_error *error);

/* Whether those of a graph with rows have several components. False if memory is short. */
bool mz_conflicts_fall_apart(const mz_graph *graph, bool complement);
