/* One thread's part of the listing: the tree below a root. */
#pragma once

#include "clique/list/lister.h"
#include "problem/sparse.h"

/* A node of the tree. It has three sets of the root's candidates: those that can still join the
 * clique, those of them to branch on, and those that could join but have had their branch. */
enum { MZ_LIST_SETS = 3 };
typedef struct mz_list_node {
    int earlier; /* so many at the front of the worker's `earlier` are adjacent to the whole clique
                  */
    int64_t value;
} mz_list_node;

typedef struct mz_list_worker {
    mz_lister *lister;
    atomic_bool *ended; /* for all threads */

    /* The root's neighbourhood. Its candidates come first, and then the earlier neighbours. */
    int candidates, members;
    size_t words;        /* for a set of candidates */
    uint64_t *rows;      /* the candidates that are adjacent to each member */
    int *vertices;       /* of the graph, by member */
    int stripe, stripes; /* of the root's branches, this worker takes those of one stripe */

    mz_list_node *nodes;
    uint64_t *sets;
    int *earlier;          /* the members before the root */
    int *clique, verified; /* so many of its first vertices are known to be a clique */
    bool *in_clique;       /* by vertex of the graph; all false between checks */
    int *batch;
    size_t batch_length, batch_room;
    int64_t batch_count, work, next_poll;
    bool refuted;
} mz_list_worker;

/* Lists the cliques whose first vertex is clique[0]. */
void mz_list_below_root(mz_list_worker *worker);

/* sparse.c: lists all maximal independent sets, and takes the vertices of `graph` from the last.
 * `vertices` has their numbers in the lister's graph. A lack of memory shows in the pool. */
void mz_list_sparse_sets(mz_list_worker *worker, const mz_lists *graph, const int *vertices,
                         mz_pool *pool);

/* Verifies the first `size` vertices of `clique`, and adds them to the batch if they are wanted. */
void mz_list_emit(mz_list_worker *worker, int size, int64_t value);

/* Hands over the cliques that wait in the batch. */
void mz_list_flush(mz_list_worker *worker);

/* Flushes, and looks at the clock, if enough work has been done since the last time. */
void mz_list_poll(mz_list_worker *worker);
