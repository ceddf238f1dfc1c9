/* The provers that run as coroutines. Each is an mz_coroutine_body whose data is an mz_prover_task,
 * and returns when it can do no more. */
#pragma once

#include "base/coroutine.h"
#include "clique/bound/partition.h"
#include "clique/incumbent.h"

typedef struct mz_prover_task {
    mz_incumbent *incumbent;
    mz_lists conflicts;
    const mz_conflicts *matrix; /* or null */
    const mz_partition *partition;
    _Atomic int64_t bound; /* this prover's own */
    const char *name;
} mz_prover_task;

/* `bound` need hold only for cliques that are better than the incumbent. */
static inline void mz_prover_report(mz_prover_task *task, int64_t bound) {
    const int64_t value = task->incumbent->value, before = task->bound;
    task->bound = MZ_MIN(before, MZ_MAX(bound, value));
    mz_incumbent_tighten(task->incumbent, task->bound, task->name);
}

/* Core-guided search: asks a SAT solver for one vertex from each class of the partition, and lowers
 * the bound for each set of classes that cannot all be met. */
mz_coroutine_body mz_search_cores;

/* Branches on a vertex of most conflicts, and reduces and splits what is left. */
mz_coroutine_body mz_branch_and_reduce;

/* The LP with clique and odd-cycle rows, and branch and cut if it is nearly tight. */
mz_coroutine_body mz_branch_and_cut;

/* Schrijver's θ', which needs the matrix. */
mz_coroutine_body mz_tighten_by_theta;

/* Hoffman's eigenvalue bound, scaled for unequal degrees and weights. Its certificate is random,
 * and fails with a chance under 1e-30. So it only suggests a bound, and proves nothing. */
mz_coroutine_body mz_bound_by_eigenvalue;
