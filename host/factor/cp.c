/* The factorization heuristic on a completely positive program. */
#include "base/dense.h"
#include "factor/factor.h"
#include "multistart/best_point.h"

#include "factor/exclusions.h"
#include <math.h>
#include <string.h>

typedef struct cp_problem {
    const mz_cp_program *program;
    double sign; /* `best` minimises sign times the objective */
    mz_best_point best;
    _Atomic double least_residual;
} cp_problem;

static mz_code take(mz_factor_search *search, const double *v, int64_t start, mz_pool *scratch,
                    mz_error *error) {
    (void)scratch;
    cp_problem *problem = search->problem;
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
    return mz_best_point_settled(&((cp_problem *)search->problem)->best, start);
}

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

mz_code mz_solve_cp(const mz_cp_program *program, mz_run *run, mz_result *result, mz_pool *pool,
                    mz_error *error) {
    const mz_options *options = run->options;
    cp_problem problem = {program, options->minimize ? 1 : -1, .least_residual = INFINITY};
    mz_factor_search search = {.run = run,
                               .task = {0},
                               .until = INFINITY,
                               .take = take,
                               .settled = settled,
                               .problem = &problem};
    result->n = program->n;
    result->constraints = program->m;
    result->maximize = !options->minimize;
    run->report_scale = problem.sign;
    MZ_TRY((isnan(options->epsilon) ? mz_factor_task_with_exclusions : mz_factor_task_of)(
        program, problem.sign, &search.task, pool, error));
    /* Enough columns for a sparse factor to have more free entries than there are constraints. */
    const int columns =
        MZ_MIN(MZ_MAX(12, 12 * search.task.m / program->n), 3 * program->n + search.task.m);
    mz_factor_task_plan(&search.task, (mz_factor_plan){.outer = 20, .inner = 50, .restoring = 6},
                        columns, options);
    const size_t entries = (size_t)program->n * search.task.k;
    double *v = mz_pool_alloc(&result->pool, entries, sizeof *v);
    if (!v)
        return mz_out_of_memory(error);
    problem.best = mz_best_point_in(
        v, entries, isnan(options->target) ? -INFINITY : problem.sign * options->target, run);
    const mz_code code = mz_search_factors(&search, result->device, error);
    mz_best_point_count_starts(&problem.best);
    const mz_code described = describe(result, &problem, search.task.k, code ? NULL : error);
    return code ? code : described;
}
