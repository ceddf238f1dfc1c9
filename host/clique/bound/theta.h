/* Lovász's θ and Schrijver's θ': the largest sum of a semidefinite X with trace 1 that is zero on
 * the conflicts; for θ', also X >= 0. */
#pragma once

#include "problem/conflicts.h"
#include "relax/splitting.h"

/* The outcome bounds the clique number from above. The run ends early if the bound comes down to
 * `clique`, the size of one that is known. */
mz_code mz_theta_bound(const mz_conflicts *graph, bool nonnegative, int clique, mz_run *run,
                       mz_relaxed *outcome, mz_error *error);
