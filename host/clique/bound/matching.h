/* A bound from a matching of the conflicts: an answer holds at most one end of each pair. On sparse
 * conflicts with few triangles it is about the best that any partition gives. */
#pragma once

#include "problem/sparse.h"

/* Matches greedily, and then looks once for a short augmenting path from each vertex that is left.
 */
mz_code mz_matching_bound(const mz_lists *conflicts, mz_run *run, int64_t *bound, mz_error *error);
