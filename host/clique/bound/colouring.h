/* The bounds on a clique that cost next to nothing: a clique takes at most one vertex from each set
 * of mutual conflicts. */
#pragma once

#include "problem/conflicts.h"
#include "problem/sparse.h"

/* By a greedy colouring, with each class counted at its heaviest vertex. */
mz_code mz_colouring_bound(const mz_conflicts *graph, int64_t *bound, mz_error *error);

/* The same for conflicts that are given as lists. `weights` may be null. So may `shares`, which
 * takes what each vertex added to the bound. */
mz_code mz_clique_cover_bound(const mz_lists *conflicts, const int64_t *weights, int64_t *bound,
                              int64_t *shares, mz_error *error);

/* The greedy class of each vertex, from 0 up; or null if memory is short. It takes no weights. */
int *mz_colour_vertices(const mz_conflicts *graph, mz_pool *pool);
