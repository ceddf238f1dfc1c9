/* The bound on the clique number that costs next to nothing. */
#ifndef MZ_BOUND_COLOURING_H
#define MZ_BOUND_COLOURING_H

#include "problem/conflicts.h"

/* The number of classes of a greedy colouring. `scratch` has room for two rows. */
int64_t mz_colouring_bound(const mz_conflicts *graph, uint64_t *scratch);

#endif
