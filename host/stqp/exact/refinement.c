/* The last stage of an exact method, for optima that are tiny beside the entries they are made of.
 */
#include "stqp/exact/rational_faces.h"
#include "stqp/state.h"

#include <float.h>
#include <math.h>

/* Steps of about 100 ns. A value that is 0 within rounding counts as proved already, and gets only
 * enough to settle a small matrix. More steps prove more, and keep the user waiting longer. */
static const int64_t FEW_STEPS = 300000, USUAL_STEPS = 50000000;

static mz_code refine(mz_stqp_state *state, mz_arithmetic *math, mz_error *error) {
    const mz_matrix *matrix = state->matrix;
    const mz_options *options = state->run.options;
    mz_result *result = state->result;
    const int sign = options->maximize ? -1 : 1;
    const bool proved = result->status == MZ_STATUS_OPTIMAL;
    const int64_t steps = proved ? FEW_STEPS : options->prove ? INT64_MAX : USUAL_STEPS;
    if (30 * (int64_t)matrix->n * matrix->n > steps || matrix->rounded)
        return MZ_OK;
    const double at_x = sign * mz_exact_objective(math, matrix, result->x);
    mz_rational_search search = {.matrix = matrix,
                                 .run = &state->run,
                                 .math = math,
                                 .sign = sign,
                                 .cutoff = at_x - 4 * DBL_EPSILON * fabs(at_x),
                                 .until = INFINITY,
                                 .most_steps = steps};
    if (isfinite(at_x) && MZ_ALLOC(&math->pool, search.point, matrix->n))
        mz_search_rationally(&search);
    if (search.found) {
        for (int i = 0; i < matrix->n; i++)
            result->x[i] = mz_rational_value(search.point + i);
        result->found_by = "rational";
        result->seconds_to_best = mz_run_seconds(&state->run);
    }
    const double value = search.found ? mz_exact_objective(math, matrix, result->x) : sign * at_x;
    if (math->pool.failed) {
        mz_describe_point(state);
        return mz_out_of_memory(error);
    }
    if (!search.found && !search.complete)
        return MZ_OK;
    const double bound = search.complete ? search.least - 4 * DBL_EPSILON * fabs(search.least)
                                         : sign * result->bound;
    result->value = value;
    if (search.complete)
        result->bound_by = "rational";
    result->bound = sign * fmin(bound, sign * value) + 0.0;
    result->status = mz_gap_is_closed(matrix, result->x, result->value, result->bound, options->gap)
                         ? MZ_STATUS_OPTIMAL
                         : mz_run_reason(&state->run);
    return MZ_OK;
}

bool mz_has_exhausted_doubles(const mz_stqp_state *state) {
    const mz_options *options = state->run.options;
    const mz_result *result = state->result;
    if (state->run.stopped || state->best.value <= state->best.target ||
        fabs(result->value - result->bound) <= state->program.gap * fabs(result->value))
        return false;
    const bool went_to_the_end = !options->starts || mz_best_point_satisfied(&state->best);
    return mz_is_exact(options->method) || (mz_chooses_its_method(options) && went_to_the_end);
}

mz_code mz_refine_exactly(void *data, mz_error *error) {
    mz_stqp_state *state = data;
    mz_arithmetic math = {0};
    const mz_code code = refine(state, &math, error);
    mz_pool_free(&math.pool);
    if (code == MZ_OK && state->result->status == MZ_STATUS_WORK_LIMIT)
        mz_run_remark(&state->run, MZ_WARNING,
                      "the search is complete, but rounding leaves more than the gap asked for");
    return code;
}
