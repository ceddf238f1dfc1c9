#include "problem/best_point.h"

#include <math.h>
#include <string.h>

mz_best_point mz_best_point_in(double *x, size_t length, double target, mz_run *run) {
    return (mz_best_point){.run = run,
                           .length = length,
                           .target = target,
                           .value = INFINITY,
                           .bound = -INFINITY,
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .x = x,
                           .rank = INT64_MAX};
}

mz_code mz_best_point_init(mz_best_point *best, mz_run *run, const mz_simplex_program *program,
                           mz_pool *pool, mz_error *error) {
    const double target = run->options->target;
    *best = (mz_best_point){
        .run = run,
        .program = program,
        .length = program->n,
        .target = isnan(target) || program->scale == 0
                      ? -INFINITY
                      : (double)((program->sign * target - program->shift) / program->scale),
        .value = !program->trivial,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .rank = -1,
        .found_by = "trivial",
        .bound_by = "trivial",
    };
    if (!MZ_ALLOC(pool, best->x, program->n))
        return mz_out_of_memory(error);
    best->x[program->least_vertex] = 1;
    run->report_offset = (double)(program->sign * program->shift);
    run->report_scale = (double)(program->sign * program->scale);
    mz_run_show_value(run, best->value, best->found_by);
    return MZ_OK;
}

static bool is_enough(const mz_best_point *best, double value) {
    const double tolerance = best->program ? mz_program_tolerance(best->program, value)
                                           : best->run->options->gap * fabs(value);
    return value <= best->target || (isfinite(tolerance) && value - best->bound <= tolerance);
}

double mz_best_point_slack(const mz_best_point *best, double value) {
    return best->program ? mz_program_slack(best->program, value) : 1e-12 * fabs(value);
}

void mz_best_point_offer(mz_best_point *best, const double *x, int64_t rank, const char *found_by) {
    mz_best_point_offer_value(best, x, mz_program_value(best->program, x), rank, found_by);
}

void mz_best_point_offer_value(mz_best_point *best, const double *x, double value, int64_t rank,
                               const char *found_by) {
    const double slack = mz_best_point_slack(best, value);
    pthread_mutex_lock(&best->lock);
    const bool tied = value == best->value || (rank != best->rank && is_enough(best, value) &&
                                               is_enough(best, best->value));
    if (tied ? rank < best->rank : value < best->value) {
        if (value < best->value - slack)
            best->seconds = mz_run_seconds(best->run);
        memcpy(best->x, x, best->length * sizeof *x);
        best->value = value;
        best->rank = rank;
        best->found_by = found_by;
        mz_run_show_value(best->run, value, found_by);
    }
    pthread_mutex_unlock(&best->lock);
}

void mz_best_point_tighten(mz_best_point *best, double bound, const char *bound_by) {
    pthread_mutex_lock(&best->lock);
    if (bound > best->bound) {
        best->bound = bound;
        best->bound_by = bound_by;
        mz_run_show_bound(best->run, bound);
    }
    pthread_mutex_unlock(&best->lock);
}

double mz_best_point_cutoff(const mz_best_point *best) {
    const double value = best->value;
    return value - mz_program_slack(best->program, value);
}

bool mz_best_point_satisfied(const mz_best_point *best) {
    return best->resolved || is_enough(best, best->value);
}

bool mz_best_point_settled(mz_best_point *best, int64_t start) {
    pthread_mutex_lock(&best->lock);
    const bool could_win = best->run->options->starts && start < best->rank;
    pthread_mutex_unlock(&best->lock);
    return !could_win && mz_best_point_satisfied(best);
}

void mz_best_point_count_starts(mz_best_point *best) {
    mz_run *run = best->run;
    if (run->options->starts && mz_best_point_satisfied(best) && !run->stopped)
        run->starts = best->rank + 1;
}

bool mz_best_point_done(const mz_best_point *best) {
    return mz_best_point_satisfied(best) || mz_run_over(best->run);
}

int mz_best_point_support(const mz_best_point *best) {
    int support = 0;
    for (int i = 0; i < best->program->n; i++)
        support += best->x[i] > 0;
    return support;
}
