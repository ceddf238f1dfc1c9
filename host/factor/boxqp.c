/* The job of a box QP, from a first point and bound to its result. */
#include "base/dense.h"
#include "factor/box.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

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

typedef struct box_job {
    mz_job base;
    mz_run run;
    const mz_matrix *given;
    double sign; /* the objective asked for is this times that of the box's matrix */
    mz_matrix negated;
    mz_box box;
    mz_stage stage;
    mz_pool pool;
} box_job;

static mz_code negate(box_job *self, mz_error *error) {
    const mz_matrix *given = self->given;
    const size_t n = given->n;
    self->negated = (mz_matrix){.n = given->n};
    if (!MZ_ALLOC(&self->pool, self->negated.q, n * n + n))
        return mz_out_of_memory(error);
    self->negated.linear = self->negated.q + n * n;
    mz_add_multiple(self->negated.q, -1, given->q, n * n);
    if (given->linear)
        mz_add_multiple(self->negated.linear, -1, given->linear, n);
    return MZ_OK;
}

static mz_code open_box(box_job *self, mz_error *error) {
    mz_result *result = self->base.result;
    const mz_matrix *matrix = self->sign > 0 ? self->given : &self->negated;
    if (self->sign < 0)
        MZ_TRY(negate(self, error));
    double *first = mz_pool_alloc(&self->pool, matrix->n, sizeof *first);
    if (!first || !MZ_ALLOC(&result->pool, result->x, matrix->n) ||
        !mz_result_set_names(result, self->given))
        return mz_out_of_memory(error);
    const double bound = separable_bound(matrix, first), value = mz_box_objective(matrix, first);
    const double target = self->sign * self->run.options->target;
    if (!isfinite(bound) || !isfinite(value))
        return mz_fail(error, MZ_ERROR_INPUT, "the objective overflows");
    mz_best_point *best = &self->box.best;
    self->box.matrix = matrix;
    *best = mz_best_point_in(result->x, matrix->n, isnan(target) ? -INFINITY : -target, &self->run);
    self->run.report_scale = -self->sign;
    mz_best_point_tighten(best, -bound, "separable");
    mz_best_point_offer_value(best, first, -value, -1, "trivial");
    return mz_stage_open(&self->stage, &MZ_BOX_METHODS, &self->box, matrix->n, &self->run, error);
}

static mz_code next_stage(mz_job *job, mz_stage **stage, mz_error *error) {
    box_job *self = (box_job *)job;
    *stage = self->box.matrix ? NULL : &self->stage;
    return *stage ? open_box(self, error) : MZ_OK;
}

static void describe(box_job *self) {
    mz_result *result = self->base.result;
    mz_best_point *best = &self->box.best;
    const double least = best->value;
    if (!self->box.bounded)
        mz_best_point_count_starts(best);
    result->maximize = self->sign > 0;
    result->value = -self->sign * least + 0.0;
    result->bound = -self->sign * fmin(best->bound, least) + 0.0;
    result->found_by = best->found_by;
    result->bound_by = best->bound_by;
    result->seconds_to_best = best->seconds;
    result->status = least - best->bound <= self->run.options->gap * fabs(least) ? MZ_STATUS_OPTIMAL
                     : mz_best_point_satisfied(best)                             ? MZ_STATUS_TARGET
                                                     : mz_run_reason(&self->run);
}

static mz_code end(mz_job *job, mz_code code, mz_result **result, mz_error *error) {
    box_job *self = (box_job *)job;
    mz_stage_close(&self->stage);
    mz_factor_search_end(&self->box.factors);
    if (self->box.matrix)
        describe(self);
    code = mz_result_deliver(job->result, &self->run, code, self->box.matrix, result, error);
    mz_run_end(&self->run);
    mz_pool_free(&self->pool);
    free(self);
    return code;
}

mz_code mz_begin_boxqp_job(const mz_matrix *box, const mz_options *options, mz_job **job,
                           mz_error *error) {
    MZ_TRY(mz_check_choice(options, "method", "boxqp", error));
    MZ_TRY(mz_check_devices(options, error));
    box_job *self = calloc(1, sizeof *self);
    if (!self)
        return mz_out_of_memory(error);
    self->given = box;
    self->sign = options->minimize ? -1 : 1;
    self->box.factors = mz_factor_search_for(&MZ_BOX_FACTORS, &self->run);
    mz_run_begin(&self->run, options, /*endless=*/false);
    mz_result *result = mz_result_create(MZ_PROBLEM_BOXQP, box->source, &self->run);
    if (!result) {
        free(self);
        return mz_out_of_memory(error);
    }
    mz_job_init(&self->base, next_stage, end, &self->run, result);
    *job = &self->base;
    return MZ_OK;
}
