#include "stqp/state.h"

#include "io/matrix/writer.h"
#include "stqp/bound/semidefinite.h"
#include "stqp/bound/simple.h"
#include "stqp/exact/milp.h"

#include <math.h>
#include <string.h>

void mz_describe_point(mz_stqp_state *state) {
    const mz_simplex_program *program = &state->program;
    mz_best_point *best = &state->best;
    mz_result *result = state->result;
    memcpy(result->x, best->x, program->n * sizeof *best->x);
    result->value = mz_matrix_objective(state->matrix, result->x);
    result->bound = mz_program_bound(program, best->bound);
    if (program->sign * result->bound > program->sign * result->value) /* by the value's rounding */
        result->bound = result->value;
    result->found_by = best->found_by;
    result->bound_by = best->bound_by;
    result->seconds_to_best = best->seconds;
    result->status =
        mz_gap_is_closed(state->matrix, result->x, result->value, result->bound, program->gap)
            ? MZ_STATUS_OPTIMAL
        : best->value <= best->target ? MZ_STATUS_TARGET
                                      : mz_run_reason(best->run);
}

static mz_code prepare(mz_stqp_state *state, mz_problem problem, mz_run *run, mz_error *error) {
    const mz_matrix *matrix = state->matrix;
    MZ_TRY(mz_simplex_program_of(matrix, run->options->maximize, run->options->gap, &state->program,
                                 &state->pool, error));
    MZ_TRY(mz_best_point_init(&state->best, run, &state->program, &state->pool, error));
    mz_best_point_tighten(&state->best, mz_simple_bound(&state->program), "simple");
    /* The first value that is clearly negative settles copositivity. */
    if (problem == MZ_PROBLEM_COPOSITIVE && state->program.scale > 0)
        state->best.target = (double)(-state->program.shift / state->program.scale) - 1e-9;
    mz_result *result = state->result = mz_result_create(problem, matrix->source, run);
    if (!result || !MZ_ALLOC(&result->pool, result->x, 2 * (size_t)matrix->n)) {
        mz_result_free(result);
        return mz_out_of_memory(error);
    }
    if (!mz_result_set_names(result, matrix)) {
        mz_result_free(result);
        return mz_out_of_memory(error);
    }

    if (matrix->linear)
        result->linear =
            memcpy(result->x + matrix->n, matrix->linear, matrix->n * sizeof *matrix->linear);
    return MZ_OK;
}

static mz_code release(mz_stqp_state *state, mz_code code) {
    mz_run_end(&state->run);
    mz_pool_free(&state->pool);
    return code;
}

mz_code mz_stqp_begin(mz_stqp_state *state, mz_problem problem, const mz_matrix *matrix,
                      const mz_options *options, mz_error *error) {
    *state = (mz_stqp_state){.matrix = matrix};
    mz_run_begin(&state->run, options, options->prove || mz_is_exact(options->method));
    const mz_code code = prepare(state, problem, &state->run, error);
    return code == MZ_OK ? code : release(state, code);
}

mz_code mz_stqp_deliver(mz_stqp_state *state, mz_code code, mz_result **result, mz_error *error) {
    const bool holds_answer = !isnan(state->result->value) && code != MZ_ERROR_USAGE;
    return release(
        state, mz_result_deliver(state->result, &state->run, code, holds_answer, result, error));
}

static mz_code export_model(const mz_stqp_state *state, mz_error *error) {
    mz_linear_model model = {0};
    mz_milp_model(&state->best, state->matrix, &model);
    const mz_code code = model.failed
                             ? mz_out_of_memory(error)
                             : mz_write_model(&model, state->best.run->options->export_path, error);
    mz_model_free(&model);
    return code;
}

mz_code mz_prepare_model(void *data, mz_error *error) {
    mz_stqp_state *state = data;
    mz_best_point *best = &state->best;
    const mz_options *options = best->run->options;
    mz_relaxed dnn;
    if (options->milp_bound == MZ_BOUND_DNN && !mz_best_point_satisfied(best))
        MZ_TRY(mz_semidefinite_bound(best, MZ_BOUND_DNN, best->run->time_limit / 2, &dnn, error));
    return options->export_path ? export_model(state, error) : MZ_OK;
}

mz_code mz_check_stqp_options(const mz_options *options, mz_error *error) {
    MZ_TRY(mz_check_choice(options, "method", "stqp", error));
    MZ_TRY(mz_check_choice(options, "milp-bound", "stqp", error));
    if (options->no_polish && mz_is_exact(options->method))
        return mz_fail(error, MZ_ERROR_USAGE, "--no-polish forbids an exact method");
    return mz_check_devices(options, error);
}
