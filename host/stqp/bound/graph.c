/* Each kind of bound on a clique number, by name. */
#include "clique/clique.h"
#include "stqp/stqp.h"

#include <float.h>
#include <math.h>

/* By Motzkin and Straus, the clique number is 1 / min x'(I + conflicts)x. */
static mz_code bound_through_matrix(const mz_conflicts *graph, const mz_result *clique, mz_run *run,
                                    mz_relaxed *outcome, mz_pool *pool, mz_error *error) {
    const size_t n = graph->n;
    double *w = mz_pool_alloc(pool, n * n, sizeof *w);
    if (!w)
        return mz_out_of_memory(error);
    for (size_t k = 0; k < n * n; k++)
        w[k] = k / n == k % n || mz_bit(mz_conflict_row(graph, (int)(k / n)), k % n);
    const mz_simplex_program program = {
        .n = graph->n, .w = w, .sign = 1, .scale = 1, .gap = run->options->gap};
    mz_best_point best;
    double *x = mz_pool_alloc(pool, n, sizeof *x);
    MZ_TRY(mz_best_point_init(&best, run, &program, pool, error));
    if (!x)
        return mz_out_of_memory(error);
    for (int i = 0; i < clique->size; i++)
        x[clique->vertices[i]] = 1.0 / clique->size;
    mz_best_point_offer(&best, x, 0, "walk");
    run->report_reciprocal = true;
    MZ_TRY(mz_bound_of_kind(&best, run->options->kind, outcome, error));
    outcome->bound =
        outcome->bound * graph->n > 1 ? (1 + 4 * DBL_EPSILON) / outcome->bound : graph->n;
    return MZ_OK;
}

mz_code mz_bound_graph_by_kind(const mz_graph *input, mz_run *run, mz_result *result, mz_pool *pool,
                               mz_error *error) {
    const int kind = run->options->kind;
    mz_conflicts graph;
    mz_relaxed outcome;
    MZ_TRY(mz_conflicts_of(input, run->options->complement, &graph, pool, error));
    if (graph.n == 0 || kind == MZ_BOUND_SIMPLE || mz_is_theta(kind))
        MZ_TRY(mz_bound_cliques(&graph, result->size, run, &outcome, error));
    else
        MZ_TRY(bound_through_matrix(&graph, result, run, &outcome, pool, error));
    result->bound = outcome.bound;
    result->bound_by_chance = false;
    mz_result_mark_bound(result, run, outcome.converged,
                         outcome.bound - result->value <
                             fmin(1, 1.001 * run->options->gap * outcome.bound + DBL_MIN));
    return MZ_OK;
}
