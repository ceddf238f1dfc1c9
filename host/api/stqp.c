/* mz_stqp: the method that the options name, and the verified result. */
#include "api/stqp.h"

#include "bound/semidefinite.h"
#include "bound/simple.h"
#include "exact/faces.h"
#include "exact/kkt.h"
#include "exact/milp.h"
#include "io/write.h"
#include "search/crew.h"
#include "search/factor_simplex.h"
#include "search/point_search.h"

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
    result->seconds_to_best = best->seconds;
    const long double allowed =
        program->scale * mz_program_tolerance(program, best->value) + 4 * program->rounding;
    result->status = fabsl((long double)result->value - result->bound) <= allowed
                         ? MZ_STATUS_OPTIMAL
                     : best->value <= best->target ? MZ_STATUS_TARGET
                                                   : mz_run_reason(best->run);
}

static mz_code prepare(mz_stqp_state *state, mz_problem problem, mz_run *run, mz_error *error) {
    const mz_matrix *matrix = state->matrix;
    MZ_TRY(mz_simplex_program_of(matrix, run->options->maximize, run->options->gap, &state->program,
                                 &state->pool, error));
    MZ_TRY(mz_best_point_init(&state->best, run, &state->program, &state->pool, error));
    mz_best_point_tighten(&state->best, mz_simple_bound(&state->program));
    mz_result *result = state->result = mz_result_create(problem, matrix->source, run);
    if (!result || !MZ_ALLOC(&result->pool, result->x, 2 * (size_t)matrix->n)) {
        mz_result_free(result);
        return mz_out_of_memory(error);
    }
    result->n = matrix->n;
    if (matrix->linear)
        result->linear =
            memcpy(result->x + matrix->n, matrix->linear, matrix->n * sizeof *matrix->linear);
    return MZ_OK;
}

mz_code mz_run_stqp(mz_problem problem, const mz_matrix *matrix, const mz_options *options,
                    bool endless, mz_stqp_method *method, mz_result **result, mz_error *error) {
    mz_stqp_state state = {.matrix = matrix};
    mz_run run;
    mz_run_begin(&run, options, endless);
    mz_code code = prepare(&state, problem, &run, error);
    if (code == MZ_OK) {
        code = method(&state, &state.result->failure);
        code =
            mz_result_deliver(state.result, &run, code,
                              !isnan(state.result->value) && code != MZ_ERROR_USAGE, result, error);
    }
    mz_run_end(&run);
    mz_pool_free(&state.pool);
    return code;
}

static bool is_exact(int method) {
    return method >= MZ_METHOD_FACES && method <= MZ_METHOD_MILP2;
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

static mz_code search_exactly(mz_stqp_state *state, mz_error *error) {
    mz_best_point *best = &state->best;
    const int method = best->run->options->method;
    MZ_TRY(mz_seed_points(best, state->result->device, error));
    if (mz_best_point_done(best))
        return MZ_OK;
    if (method != MZ_METHOD_FACES)
        return method == MZ_METHOD_KKT ? mz_kkt_search(best, error) : mz_milp_search(best, error);
    mz_face_search faces;
    MZ_TRY(mz_face_search_init(&faces, best, &state->pool, error));
    return mz_face_search_run(&faces, INFINITY, INT64_MAX, error);
}

static mz_code search(mz_stqp_state *state, mz_error *error) {
    mz_best_point *best = &state->best;
    const mz_options *options = best->run->options;
    mz_relaxed dnn;
    if (options->milp_bound == MZ_BOUND_DNN && !mz_best_point_satisfied(best))
        MZ_TRY(mz_semidefinite_bound(best, MZ_BOUND_DNN, best->run->time_limit / 2, &dnn, error));
    if (options->export_path)
        MZ_TRY(export_model(state, error));
    if (options->method == MZ_METHOD_AUTO && !options->no_polish)
        return mz_stqp_auto(state, error);
    if (mz_best_point_satisfied(best))
        return MZ_OK;
    if (is_exact(options->method))
        return search_exactly(state, error);
    if (options->method == MZ_METHOD_FACTOR)
        return mz_factor_points(best, state->result->device, error);
    const mz_effort effort = {options->starts ? options->starts : INT64_MAX, INFINITY};
    return mz_search_points(best, effort, state->result->device, error);
}

static mz_code solve(mz_stqp_state *state, mz_error *error) {
    const mz_code code = search(state, error);
    mz_run *run = state->best.run;
    mz_describe_point(state);
    if (code == MZ_OK && is_exact(run->options->method) &&
        state->result->status == MZ_STATUS_WORK_LIMIT)
        mz_run_note(run, "the search is complete, but rounding leaves more than the gap asked for");
    return code;
}

mz_code mz_stqp(const mz_matrix *matrix, const mz_options *given, mz_result **result,
                mz_error *error) {
    const mz_options options = mz_options_or_defaults(given);
    *result = NULL;
    MZ_TRY(mz_check_choice(&options, "method", "stqp", error));
    MZ_TRY(mz_check_choice(&options, "milp-bound", "stqp", error));
    if (options.no_polish && is_exact(options.method))
        return mz_fail(error, MZ_ERROR_USAGE, "--no-polish forbids an exact method");
    MZ_TRY(mz_check_devices(&options, error));
    return mz_run_stqp(MZ_PROBLEM_STQP, matrix, &options, options.prove || is_exact(options.method),
                       solve, result, error);
}
