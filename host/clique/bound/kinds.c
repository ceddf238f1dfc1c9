/* The kinds of bound on a clique number that need no program. */
#include "clique/bound/colouring.h"
#include "clique/bound/theta.h"
#include "clique/clique.h"

mz_code mz_bound_cliques(const mz_conflicts *graph, int clique, mz_run *run, mz_relaxed *outcome,
                         mz_error *error) {
    const int kind = run->options->kind;
    if (graph->n > 0 && mz_is_theta(kind))
        return mz_theta_bound(graph, kind == MZ_BOUND_THETA_PRIME, clique, run, outcome, error);
    int64_t colours;
    MZ_TRY(mz_colouring_bound(graph, &colours, error));
    *outcome = (mz_relaxed){.bound = (double)colours, .converged = true};
    return MZ_OK;
}
