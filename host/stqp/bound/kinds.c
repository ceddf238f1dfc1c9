/* Each kind of bound on a simplex program, by name. */
#include "stqp/bound/envelope.h"
#include "stqp/bound/semidefinite.h"
#include "stqp/bound/simple.h"
#include "stqp/state.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Liuzzi, Locatelli and Piccialli add supporting planes at two points. */
enum { CUT_ROUNDS = 2 };

/* The first LP level of Bomze and de Klerk: the least mean of W_ij, W_ik and W_jk. */
static mz_relaxed first_lp_level(const mz_simplex_program *program, mz_run *run) {
    double least = INFINITY;
    for (int i = 0; i < program->n; i++)
        for (int j = 0; j <= i; j++) {
            const double *of_i = mz_program_row(program, i), *of_j = mz_program_row(program, j);
            if (j % 256 == 0 && mz_run_over(run))
                return (mz_relaxed){.bound = 0, .converged = false};
            for (int k = 0; k <= j && of_i[j] < least; k++)
                least = MZ_MIN(least, of_i[j] + of_i[k] + of_j[k]);
        }
    return (mz_relaxed){.bound = least / 3 * (1 - 4 * DBL_EPSILON), .converged = true};
}

typedef struct envelope_job {
    mz_best_point *best;
    mz_bound_kind kind;
    mz_relaxed *outcome;
} envelope_job;

/* Each kind goes on from the one before, so that they are ordered even when a run is cut short. */
static mz_lp_outcome tighten_envelope(mz_envelope *envelope, mz_bound_kind kind) {
    mz_envelope_begin(envelope, NULL, NULL, 0);
    mz_lp_outcome outcome = mz_envelope_solve(envelope, /*every_tau=*/false, INFINITY);
    for (int round = 0; kind != MZ_BOUND_LP && round < CUT_ROUNDS && outcome == MZ_LP_SOLVED;
         round++) {
        mz_envelope_separate(envelope, /*every_tau=*/true);
        outcome = mz_envelope_solve(envelope, /*every_tau=*/false, INFINITY);
    }
    return kind == MZ_BOUND_CONV && outcome == MZ_LP_SOLVED
               ? mz_envelope_solve(envelope, /*every_tau=*/true, INFINITY)
               : outcome;
}

static mz_code solve_envelope(mz_lp *lp, void *data, mz_error *error) {
    const envelope_job *job = data;
    mz_envelope envelope;
    mz_pool pool = {0};
    mz_envelope_init(&envelope, job->best->program, job->best->run, lp, &pool);
    if (!pool.failed) {
        job->outcome->converged = tighten_envelope(&envelope, job->kind) == MZ_LP_SOLVED;
        job->outcome->bound = envelope.bound;
    }
    const bool short_of_memory = pool.failed || envelope.out_of_memory;
    free(envelope.planes);
    mz_pool_free(&pool);
    return short_of_memory ? mz_out_of_memory(error) : MZ_OK;
}

static mz_code compute(mz_best_point *best, mz_bound_kind kind, mz_relaxed *outcome,
                       mz_error *error) {
    switch (kind) {
    case MZ_BOUND_SIMPLE:
        *outcome = (mz_relaxed){.bound = mz_simple_bound(best->program), .converged = true};
        return MZ_OK;
    case MZ_BOUND_LP1:
        *outcome = first_lp_level(best->program, best->run);
        return MZ_OK;
    case MZ_BOUND_LP:
    case MZ_BOUND_LP_CUT:
    case MZ_BOUND_CONV:
        return mz_lp_session(best->run, solve_envelope, &(envelope_job){best, kind, outcome},
                             error);
    default:
        return mz_semidefinite_bound(best, kind, INFINITY, outcome, error);
    }
}

mz_code mz_bound_of_kind(mz_best_point *best, mz_bound_kind kind, mz_relaxed *outcome,
                         mz_error *error) {
    *outcome = (mz_relaxed){.bound = -INFINITY, .converged = false};
    MZ_TRY(compute(best, kind, outcome, error));
    /* The simple bound is itself a certificate for these two, and 0 holds for any. */
    if (kind == MZ_BOUND_DNN || kind == MZ_BOUND_CP1)
        outcome->bound = fmax(outcome->bound, mz_simple_bound(best->program));
    if (isinf(outcome->bound))
        outcome->bound = 0;
    return MZ_OK;
}

mz_code mz_bound_program(mz_stqp_state *state, mz_error *error) {
    mz_best_point *best = &state->best;
    mz_relaxed outcome;
    MZ_TRY(mz_bound_of_kind(best, best->run->options->kind, &outcome, error));
    best->bound = outcome.bound;
    mz_describe_point(state);
    mz_result_mark_bound(state->result, best->run, outcome.converged,
                         state->result->status == MZ_STATUS_OPTIMAL);
    return MZ_OK;
}
