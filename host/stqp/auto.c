/* What `stqp` does when no method is named. */
#include "stqp/bound/simple.h"
#include "stqp/bound/tangent.h"
#include "stqp/exact/faces.h"
#include "stqp/search/descents.h"
#include "stqp/stqp.h"

#include <string.h>

/* Under a budget of starts, each one buys this many nodes of the face search. */
enum { NODES_A_START = 20000 };

mz_code mz_solve_simple_cases(mz_stqp_state *state, mz_start_budget *descents, mz_error *error) {
    mz_best_point *best = &state->best;
    *descents = (mz_start_budget){0};
    if (!mz_best_point_satisfied(best) && mz_is_concave(best->program))
        mz_best_point_tighten(best, best->value);
    if (!mz_best_point_satisfied(best) && mz_is_motzkin_straus(best->program))
        return mz_stqp_by_cliques(state, error);
    if (!mz_best_point_satisfied(best))
        MZ_TRY(mz_prove_by_tangent(best, error));
    if (!mz_best_point_done(best))
        *descents = mz_initial_budget(best);
    return MZ_OK;
}

static mz_code close_gap(mz_best_point *best, char devices[static MZ_NAME_SIZE], mz_pool *pool,
                         mz_error *error);

/* Solves the program on the `count` vertices listed, among which all its optima lie. */
static mz_code solve_restricted(mz_best_point *best, const int *vertices, int count,
                                char devices[static MZ_NAME_SIZE], mz_pool *pool, mz_error *error) {
    mz_simplex_program program;
    mz_best_point part;
    double *x = mz_pool_alloc(pool, best->length, sizeof *x);
    if (!x || !mz_restrict_program(best->program, vertices, count, &program, pool))
        return mz_out_of_memory(error);
    MZ_TRY(mz_best_point_init(&part, best->run, &program, pool, error));
    for (int k = 0; k < count; k++)
        x[k] = best->x[vertices[k]];
    mz_best_point_offer_value(&part, x, best->value, best->rank, best->found_by);
    part.seconds = best->seconds;
    part.target = best->target;
    part.bound = best->bound;
    const mz_code code = close_gap(&part, devices, pool, error);
    memset(x, 0, count * sizeof *x);
    for (int k = 0; k < count; k++)
        x[vertices[k]] = part.x[k];
    mz_best_point_offer_value(best, x, part.value, part.rank, part.found_by);
    mz_best_point_tighten(best, part.bound);
    best->seconds = part.seconds;
    best->resolved = part.resolved;
    return code;
}

static mz_code close_gap(mz_best_point *best, char devices[static MZ_NAME_SIZE], mz_pool *pool,
                         mz_error *error) {
    const int n = best->program->n;
    const int64_t budget = best->run->options->starts;
    bool *excluded = mz_pool_alloc(pool, n, sizeof *excluded);
    int *vertices = mz_pool_alloc(pool, n, sizeof *vertices), count = 0;
    if (pool->failed)
        return mz_out_of_memory(error);
    if (!mz_best_point_done(best))
        MZ_TRY(mz_bound_by_tangent(best, excluded, error));
    if (mz_best_point_done(best))
        return MZ_OK;
    for (int v = 0; v < n; v++)
        if (!excluded[v] || best->x[v] > 0 || v == best->program->least_vertex)
            vertices[count++] = v;
    if (count < n - n / 4)
        return solve_restricted(best, vertices, count, devices, pool, error);
    if (!budget)
        return mz_run_schedule(best, devices, error);
    mz_face_search faces;
    MZ_TRY(mz_face_search_init(&faces, best, pool, error));
    return mz_face_search_run(&faces, INFINITY, MZ_MIN(budget, INT32_MAX) * NODES_A_START, error);
}

mz_code mz_close_the_gap(mz_stqp_state *state, mz_error *error) {
    return close_gap(&state->best, state->result->device, &state->pool, error);
}

mz_code mz_stqp_auto(mz_stqp_state *state, mz_error *error) {
    mz_start_budget descents;
    MZ_TRY(mz_solve_simple_cases(state, &descents, error));
    if (!descents.starts)
        return MZ_OK;
    MZ_TRY(mz_search_points(&state->best, descents, state->result->device, error));
    return mz_close_the_gap(state, error);
}
