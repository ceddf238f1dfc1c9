/* Box QPs: local search, factorization and bounds. All of them maximise. */
#include "factor/box_bound.h"
#include "factor/box_search.h"
#include "factor/factor.h"
#include "relax/splitting.h"

#include "base/dense.h"
#include <float.h>
#include <math.h>

/* Since x_i x_j <= (x_i + x_j)/2, the objective lies below a sum of parabolas in one variable.
 * Writes their maximiser, which is a fair first point. */
static double separable_bound(const mz_matrix *box, double *x) {
    long double bound = 0, magnitude = 0;
    for (int i = 0; i < box->n; i++) {
        const double *row = box->q + (size_t)i * box->n;
        long double slope = box->linear ? box->linear[i] : 0;
        magnitude += fabsl(slope);
        for (int j = 0; j < box->n; j++) {
            slope += j != i && row[j] > 0 ? row[j] / 2 : 0;
            magnitude += fabs(row[j]);
        }
        x[i] = row[i] < 0 ? fmax(0, fmin(1, (double)slope / -row[i])) : slope + row[i] / 2 > 0;
        bound += x[i] * (slope + x[i] * (long double)row[i] / 2);
    }
    return (double)(bound +
                    (bound > 0 ? DBL_EPSILON * bound + box->n * LDBL_EPSILON * magnitude : 0));
}

/* A few starts nearly always find the optimum. The bound needs this many iterations to be of use.
 */
enum { FIRST_STARTS = 32, USEFUL_ITERATIONS = 50 };

/* Under a budget, the bound comes last, so that it cannot change which start wins. */
static mz_code search_by_budget(const mz_matrix *box, mz_best_point *best,
                                char devices[static MZ_NAME_SIZE], mz_error *error) {
    MZ_TRY(mz_box_local_search(box, best, best->run->options->starts, INFINITY, error));
    if (!mz_best_point_done(best))
        MZ_TRY(mz_box_factor_search(box, best, /*polish=*/true, INFINITY, devices, error));
    mz_best_point_count_starts(best);
    if (mz_best_point_done(best) || mz_splitting_iteration_seconds(box->n) > 0.1)
        return MZ_OK;
    return mz_box_semidefinite_bound(box, best, INFINITY, error);
}

/* Local search goes first and last: it is the quicker to find the optimum. */
static mz_code search(const mz_matrix *box, mz_best_point *best, char devices[static MZ_NAME_SIZE],
                      mz_error *error) {
    mz_run *run = best->run;
    const mz_options *options = run->options;
    if (options->method == MZ_METHOD_FACTOR || options->no_polish) {
        const mz_code code =
            mz_box_factor_search(box, best, !options->no_polish, INFINITY, devices, error);
        mz_best_point_count_starts(best);
        return code;
    }
    if (options->starts)
        return search_by_budget(box, best, devices, error);
    const double plan = fmin(run->time_limit, 60);
    const bool bounds =
        USEFUL_ITERATIONS * mz_splitting_iteration_seconds(box->n) < run->time_limit &&
        box->n < MZ_LARGEST_SPECTRAL_ORDER;
    MZ_TRY(bounds && isnan(options->target)
               ? mz_box_local_search(box, best, FIRST_STARTS, plan / 10, error)
               : mz_box_local_search(box, best, INT64_MAX, plan / 2, error));
    if (bounds && !mz_best_point_done(best))
        MZ_TRY(mz_box_semidefinite_bound(box, best, 0.75 * run->time_limit, error));
    if (!mz_best_point_done(best))
        MZ_TRY(mz_box_factor_search(box, best, /*polish=*/true,
                                    mz_run_seconds(run) + fmin(mz_run_seconds_left(run), plan) / 2,
                                    devices, error));
    return mz_best_point_done(best) ? MZ_OK
                                    : mz_box_local_search(box, best, INT64_MAX, INFINITY, error);
}

/* The objective asked for is `sign` times that of `box`. */
static mz_code maximise(const mz_matrix *box, double sign, mz_run *run, mz_result *result,
                        mz_error *error) {
    double *first = mz_pool_alloc(&result->pool, box->n, sizeof *first);
    if (!first || !MZ_ALLOC(&result->pool, result->x, box->n) || !mz_result_set_names(result, box))
        return mz_out_of_memory(error);
    const double bound = separable_bound(box, first), target = sign * run->options->target;
    if (!isfinite(bound) || !isfinite(mz_box_objective(box, first)))
        return mz_fail(error, MZ_ERROR_INPUT, "the objective overflows");
    mz_best_point best =
        mz_best_point_in(result->x, box->n, isnan(target) ? -INFINITY : -target, run);
    run->report_scale = -sign;
    mz_best_point_tighten(&best, -bound);
    mz_best_point_offer_value(&best, first, -mz_box_objective(box, first), -1, "trivial");
    const mz_code code =
        mz_best_point_satisfied(&best) ? MZ_OK : search(box, &best, result->device, error);
    const double least = best.value;
    result->maximize = sign > 0;
    result->value = -sign * least + 0.0;
    result->bound = -sign * fmin(best.bound, least) + 0.0;
    result->found_by = best.found_by;
    result->seconds_to_best = best.seconds;
    result->status = least - best.bound <= run->options->gap * fabs(least) ? MZ_STATUS_OPTIMAL
                     : mz_best_point_satisfied(&best)                      ? MZ_STATUS_TARGET
                                                                           : mz_run_reason(run);
    return code;
}

mz_code mz_solve_boxqp(const mz_matrix *box, mz_run *run, mz_result *result, mz_error *error) {
    if (!run->options->minimize)
        return maximise(box, 1, run, result, error);
    const size_t n = box->n;
    mz_matrix negated = {.n = box->n, .names = box->names, .index = box->index};
    mz_pool pool = {0};
    if (!MZ_ALLOC(&pool, negated.q, n * n + n))
        return mz_out_of_memory(error);
    negated.linear = negated.q + n * n;
    mz_add_multiple(negated.q, -1, box->q, n * n);
    if (box->linear)
        mz_add_multiple(negated.linear, -1, box->linear, n);
    const mz_code code = maximise(&negated, -1, run, result, error);
    mz_pool_free(&pool);
    return code;
}
