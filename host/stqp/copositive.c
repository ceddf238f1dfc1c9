/* Copositivity: floating point looks for the answer, and rational arithmetic has the last word. */
#include "stqp/exact/rational_faces.h"
#include "stqp/state.h"

#include <float.h>
#include <math.h>

/* Where the bound has decided already, confirming it gets this many seconds. */
static const double TIME_TO_CONFIRM = 2;

/* Where the numerals are no longer held, their doubles stand in, and a margin must cover that. */
static bool point_is_witness(const mz_stqp_state *state, mz_arithmetic *math,
                             mz_rational *witness) {
    const mz_matrix *matrix = state->matrix;
    for (int i = 0; i < state->program.n; i++)
        mz_rational_set(math, witness + i, state->best.x[i]);
    return (!matrix->rounded ||
            state->result->value <
                -4 * DBL_EPSILON * mz_matrix_magnitude(matrix, state->best.x) - DBL_MIN) &&
           mz_is_witness(math, matrix, witness);
}

/* Rounded to doubles, the witness may no longer hold, so the result has its fractions too. */
static mz_code keep_rational_witness(mz_stqp_state *state, mz_arithmetic *math,
                                     mz_rational *witness, mz_error *error) {
    mz_result *result = state->result;
    char **fractions = mz_pool_alloc(&result->pool, result->n, sizeof *fractions);
    for (int i = 0; i < result->n; i++) {
        if (!fractions || !(fractions[i] = mz_rational_text(math, witness + i, &result->pool)))
            return mz_out_of_memory(error);
        result->x[i] = mz_rational_value(witness + i);
    }
    result->fractions = fractions;
    result->value = mz_matrix_objective(state->matrix, result->x);
    result->bound = fmin(result->bound, result->value);
    result->found_by = "rational";
    return MZ_OK;
}

static mz_code decide(mz_stqp_state *state, mz_arithmetic *math, mz_error *error) {
    mz_result *result = state->result;
    mz_run *run = state->best.run;
    mz_rational *witness;
    if (!MZ_ALLOC(&math->pool, witness, result->n))
        return mz_out_of_memory(error);
    const bool clearly_yes =
        result->bound > 4 * DBL_EPSILON * (double)fabsl(state->program.shift) + DBL_MIN;
    mz_rational_search exact = {.matrix = state->matrix,
                                .run = run,
                                .math = math,
                                .sign = 1,
                                .first_suffices = true,
                                .until =
                                    clearly_yes ? mz_run_seconds(run) + TIME_TO_CONFIRM : INFINITY,
                                .most_steps = INT64_MAX,
                                .point = witness};
    if (!clearly_yes && point_is_witness(state, math, witness)) {
        exact.found = exact.complete = true;
    } else if (!state->matrix->rounded) {
        mz_search_rationally(&exact);
        if (exact.found)
            MZ_TRY(keep_rational_witness(state, math, witness, error));
    }
    if (math->pool.failed)
        return mz_out_of_memory(error);
    if (exact.beyond_reach && !clearly_yes) {
        result->value = NAN;
        return mz_fail(
            error, MZ_ERROR_INPUT,
            "%s: the verdict needs exact arithmetic, and an entry's exponent is beyond 5000",
            state->matrix->source);
    }

    result->exact = exact.complete;
    result->copositive = exact.complete ? !exact.found : clearly_yes ? 1 : -1;
    if (exact.complete && !exact.found) {
        result->value = fmax(result->value, 0);
        if (result->bound < 0)
            result->bound_by = "rational";
        result->bound = fmax(result->bound, 0);
    }
    const bool closed =
        mz_gap_is_closed(state->matrix, result->x, result->value, result->bound, run->options->gap);
    result->status = result->copositive < 0 ? mz_run_reason(run)
                     : closed               ? MZ_STATUS_OPTIMAL
                                            : MZ_STATUS_TARGET;
    if (!exact.found)
        result->x = NULL;
    return MZ_OK;
}

mz_code mz_decide_copositivity(void *state, mz_error *error) {
    mz_arithmetic math = {0};
    const mz_code code = decide(state, &math, error);
    mz_pool_free(&math.pool);
    return code;
}
