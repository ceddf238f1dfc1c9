/* The vertices that conflict with both ends of a conflict, as a small matrix, and a large clique
 * among them. */
#pragma once

#include "problem/sparse.h"

/* Any more are left out, since their matrix would take too long to make. */
enum { MZ_LARGEST_NEIGHBOURHOOD = 4096 };

typedef struct mz_neighbourhood {
    const mz_lists *graph;
    int count, *vertices; /* sets and rows go by places in this list */
    size_t words;
    uint64_t *rows;
    uint64_t *wanted; /* the caller's to set, after loading */
    uint64_t *clique; /* the one that was found */
    uint64_t *trial, *fitting, *kept;
    int *numbers; /* scratch, by place */
    int *places;  /* by vertex of the graph: one more than its place, or 0 */
    int64_t work;
} mz_neighbourhood;

/* A lack of memory shows in the pool. */
void mz_neighbourhood_init(mz_neighbourhood *neighbourhood, const mz_lists *graph, mz_pool *pool);
void mz_neighbourhood_load(mz_neighbourhood *neighbourhood, int u, int v);

/* It is maximal. Where it has the choice, it takes in those that are wanted. */
void mz_find_large_clique(mz_neighbourhood *neighbourhood);
