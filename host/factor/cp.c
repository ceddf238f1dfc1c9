/* The factorization heuristic on a completely positive program. */
#include "base/dense.h"
#include "factor/exclusions.h"
#include "factor/factor.h"
#include "problem/digest.h"
#include "schedule/point.h"

#include <stdlib.h>
#include <string.h>

typedef struct cp_problem {
    mz_factor_search factors;
    const mz_cp_program *program;
    double sign; /* `best` minimises sign times the objective */
    mz_best_point best;
    _Atomic double least_residual;
} cp_problem;

static mz_code take(mz_factor_search *search, const double *v, int64_t start, mz_pool *scratch,
                    mz_error *error) {
    (void)scratch;
    cp_problem *problem = (cp_problem *)search;
    mz_cp_check check;
    MZ_TRY(mz_cp_evaluate(problem->program, v, search->task.k, &check, error));
    if (check.feasible)
        mz_best_point_offer_value(&problem->best, v, problem->sign * check.objective, start,
                                  "factor");
    for (double least = problem->least_residual;
         check.residual < least &&
         !atomic_compare_exchange_weak(&problem->least_residual, &least, check.residual);) {
    }
    return MZ_OK;
}

static bool settled(mz_factor_search *search, int64_t start) {
    return mz_best_point_settled(&((cp_problem *)search)->best, start);
}

/* The job has made the task, to size the best point. */
static mz_code prepare(mz_factor_search *search, mz_error *error) {
    (void)search;
    (void)error;
    return MZ_OK;
}

static const mz_factor_use FACTORS = {prepare, take, settled};

/* With the variant true, it is the step. */
static double floor_of(const void *problem, int step) {
    return (((const mz_factor_search *)problem)->run->options->starts != 0) == step;
}

static const mz_method METHODS[] = {
    {"factor", MZ_STEP, MZ_EACH_CORE, floor_of, mz_endless_cost,
     MZ_STARTS(MZ_FACTORIZATIONS, true)},
    {"factor", MZ_VALUE, MZ_EACH_CORE, floor_of, NULL, MZ_STARTS(MZ_FACTORIZATIONS, false)},
};

static bool is_done(const void *problem) {
    return mz_best_point_satisfied(&((const cp_problem *)problem)->best);
}

static mz_standing standing(const void *problem) {
    return mz_standing_of(&((const cp_problem *)problem)->best);
}

static const mz_table TABLE = {METHODS, MZ_COUNT(METHODS), is_done, standing};

/* Keeps the columns that are not zero, and evaluates what is kept. */
static mz_code describe(mz_result *result, const cp_problem *problem, int columns,
                        mz_error *error) {
    const size_t n = result->n;
    const mz_best_point *best = &problem->best;
    result->residual = problem->least_residual;
    result->status = mz_best_point_satisfied(best) ? MZ_STATUS_TARGET : mz_run_reason(best->run);
    if (isinf(best->value))
        return MZ_OK;
    for (int c = 0; c < columns; c++)
        if (mz_sum(best->x + c * n, n) > 0)
            memmove(best->x + result->columns++ * n, best->x + c * n, n * sizeof *best->x);
    mz_cp_check check;
    MZ_TRY(mz_cp_evaluate(problem->program, best->x, result->columns, &check, error));
    result->factor = best->x;
    result->value = check.objective;
    result->residual = check.residual;
    result->found_by = best->found_by;
    result->seconds_to_best = best->seconds;
    return MZ_OK;
}

typedef struct cp_job {
    mz_job base;
    mz_run run;
    cp_problem problem;
    mz_stage stage;
} cp_job;

static mz_code open_problem(cp_job *self, mz_error *error) {
    const mz_options *options = self->run.options;
    cp_problem *problem = &self->problem;
    const mz_cp_program *program = problem->program;
    mz_factor_task *task = &problem->factors.task;
    MZ_TRY((isnan(options->epsilon) ? mz_factor_task_with_exclusions : mz_factor_task_of)(
        program, problem->sign, task, &problem->factors.pool, error));
    /* Enough columns for a sparse factor to have more free entries than there are constraints. */
    const int columns = MZ_MIN(MZ_MAX(12, 12 * task->m / program->n), 3 * program->n + task->m);
    mz_factor_task_plan(task, (mz_factor_plan){.outer = 20, .inner = 50, .restoring = 6}, columns,
                        options);
    const size_t entries = (size_t)program->n * task->k;
    double *v = mz_pool_alloc(&self->base.result->pool, entries, sizeof *v);
    if (!v)
        return mz_out_of_memory(error);
    const double target = isnan(options->target) ? -INFINITY : problem->sign * options->target;
    problem->best = mz_best_point_in(v, entries, target, &self->run);
    return mz_stage_open(&self->stage, &TABLE, problem, program->n, &self->run, error);
}

static mz_code next_stage(mz_job *job, mz_stage **stage, mz_error *error) {
    cp_job *self = (cp_job *)job;
    *stage = self->problem.best.x ? NULL : &self->stage;
    return *stage ? open_problem(self, error) : MZ_OK;
}

static mz_code end(mz_job *job, mz_code code, mz_result **delivered, mz_error *error) {
    cp_job *self = (cp_job *)job;
    cp_problem *problem = &self->problem;
    mz_result *result = job->result;
    mz_stage_close(&self->stage);
    if (problem->best.x) {
        mz_best_point_count_starts(&problem->best);
        mz_error *failure = code ? NULL : &result->failure;
        code = mz_first_failure(code, describe(result, problem, problem->factors.task.k, failure));
    }
    mz_factor_search_end(&problem->factors);
    code = mz_result_deliver(result, &self->run, code, result->factor, delivered, error);
    mz_run_end(&self->run);
    free(self);
    return code;
}

mz_code mz_begin_cp_job(const mz_cp_program *program, const mz_options *options, mz_job **job,
                        mz_error *error) {
    MZ_TRY(mz_check_devices(options, error));
    cp_job *self = calloc(1, sizeof *self);
    if (!self)
        return mz_out_of_memory(error);
    mz_run_begin(&self->run, options, /*endless=*/false);
    mz_result *result = mz_result_create(MZ_PROBLEM_CP, program->source, &self->run);
    if (!result) {
        free(self);
        return mz_out_of_memory(error);
    }
    self->problem = (cp_problem){mz_factor_search_for(&FACTORS, &self->run), program,
                                 options->minimize ? 1 : -1, .least_residual = INFINITY};
    self->run.report_scale = self->problem.sign;
    result->n = program->n;
    result->digest = mz_cp_digest(program);
    mz_result_warn(result, program->warnings);
    result->constraints = program->m;
    result->maximize = !options->minimize;
    mz_job_init(&self->base, next_stage, end, &self->run, result);
    *job = &self->base;
    return MZ_OK;
}
