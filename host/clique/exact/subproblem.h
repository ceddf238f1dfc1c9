/* A subproblem of the exact clique search: a list of candidates, copied into a small matrix of
 * their own in an order that suits them. */
#pragma once

#include "problem/conflicts.h"
#include "problem/sparse.h"

/* Where subproblems come from: a conflict matrix, or the edges of a sparse graph, each listed once.
 */
typedef struct mz_clique_source {
    mz_conflicts matrix; /* of a sparse graph, only its order and weights are set */
    mz_lists later;
    bool keeps_order; /* the candidates come in the order in which to colour them */
} mz_clique_source;

/* Such a source is loaded without scratch. */
static inline bool mz_goes_by_degree(const mz_clique_source *source) {
    const mz_conflicts *matrix = &source->matrix;
    return matrix->rows && matrix->n <= 64 && !matrix->weights && !source->keeps_order;
}

typedef struct mz_subproblem {
    int n, words;
    uint64_t *rows;
    int64_t *weights;
    int *names;   /* the vertices of the source */
    int *colours; /* of a large one without weights that is made of an order; or null */
} mz_subproblem;

/* Scratch for making subproblems. */
typedef struct mz_renumbering {
    int *places; /* by vertex of the source: one more than its place among the candidates, or 0 */
    uint64_t *mask, *from_lists, *later_conflicts;
    int64_t *keys;
    int *order;
} mz_renumbering;

/* For up to `room` candidates, from sources of order up to n. A lack of memory shows in the pool.
 */
void mz_subproblem_init(mz_subproblem *subproblem, int room, mz_pool *pool);
void mz_renumbering_init(mz_renumbering *scratch, int room, int n, mz_pool *pool);

/* Leaves out candidates that are plainly in no clique of more than `gap`. */
void mz_subproblem_load(mz_subproblem *subproblem, const mz_clique_source *source,
                        const int *candidates, int count, int64_t gap, mz_renumbering *scratch);

/* The last `count` vertices of an order, numbered from its end. Of a matrix it takes all, and of
 * lists only those that the order made. False if memory is short. */
bool mz_subproblem_of_order(mz_subproblem *subproblem, const mz_clique_source *source,
                            const int *order, int count, mz_pool *pool);
