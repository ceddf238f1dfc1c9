#include "factor/box.h"

#include "base/dense.h"
#include "base/random.h"
#include "schedule/point.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* More kicks search one start more deeply, and leave time for fewer starts. */
enum { KICKS = 200, ROUGH_SWEEPS = 30, FINE_SWEEPS = 5000 };

typedef struct ascent {
    const mz_matrix *box;
    mz_run *run;
    double *x, *gradient; /* one after the other */
    double value;
} ascent;

static void set_coordinate(ascent *self, int i, double to) {
    const size_t n = self->box->n;
    const double *row = self->box->q + i * n, step = to - self->x[i];
    self->value += step * (self->gradient[i] + step * row[i] / 2);
    self->x[i] = to;
    mz_add_multiple(self->gradient, step, row, n);
}

static void measure(ascent *self) {
    const size_t n = self->box->n;
    self->value = 0;
    for (size_t i = 0; i < n; i++) {
        const double linear = self->box->linear ? self->box->linear[i] : 0;
        self->gradient[i] = linear + mz_dot(self->box->q + i * n, self->x, n);
        self->value += self->x[i] * (self->gradient[i] + linear) / 2;
    }
}

/* Moves each coordinate in turn to its best place, until none moves by more than `still`. */
static void ascend(ascent *self, int sweeps, double still) {
    const int n = self->box->n;
    for (bool moved = true; moved && sweeps-- > 0 && !(n > 256 && mz_run_over(self->run));) {
        moved = false;
        for (int i = 0; i < n; i++) {
            const double curvature = self->box->q[(size_t)i * n + i],
                         at_zero = self->gradient[i] - curvature * self->x[i];
            const double to = curvature < 0 ? MZ_MAX(0, MZ_MIN(1, at_zero / -curvature))
                                            : at_zero + curvature / 2 > 0;
            if (fabs(to - self->x[i]) > still) {
                set_coordinate(self, i, to);
                moved = true;
            }
        }
    }
}

double mz_box_ascend(const mz_matrix *box, mz_best_point *best, double *x, int64_t rank,
                     const char *found_by) {
    ascent self = {.box = box, .run = best->run, .x = x, .gradient = x + box->n, .value = 0};
    measure(&self);
    ascend(&self, FINE_SWEEPS, 1e-14);
    const double value = -mz_box_objective(box, x);
    mz_best_point_offer_value(best, x, value, rank, found_by);
    return value;
}

/* Each kick reflects a few coordinates of the best point of this start. */
static void run_start(ascent *self, double *kept, mz_random *random) {
    const int n = self->box->n;
    const size_t bytes = 2 * (size_t)n * sizeof *kept;
    for (int i = 0; i < n; i++)
        self->x[i] = mz_random_real(random);
    measure(self);
    double kept_value = -INFINITY;
    for (int kick = 0; kick <= KICKS && !(n > 256 && kick && mz_run_over(self->run)); kick++) {
        for (int flips = kick ? 2 + mz_random_below(random, 2 + MZ_MIN(n / 4, 30)) : 0; flips > 0;
             flips--) {
            const int i = mz_random_below(random, n);
            set_coordinate(self, i, self->x[i] < 0.5);
        }
        ascend(self, ROUGH_SWEEPS, 1e-4);
        if (kick == 0 || self->value >= kept_value) {
            kept_value = self->value;
            memcpy(kept, self->x, bytes);
        } else {
            self->value = kept_value;
            memcpy(self->x, kept, bytes);
        }
    }
}

mz_code mz_box_search_locally(mz_box *box, int64_t end, mz_turn *turn, mz_error *error) {
    const size_t n = box->matrix->n;
    mz_run *run = turn->run;
    double *memory = malloc(4 * n * sizeof *memory);
    if (!memory)
        return mz_out_of_memory(error);
    ascent self = {.box = box->matrix, .run = run, .x = memory, .gradient = memory + n, .value = 0};
    while (mz_turn_has_time(turn, 0)) {
        const int64_t start = box->next_start++;
        if (start >= end || mz_best_point_settled(&box->best, start))
            break;
        mz_random random = mz_random_stream(run->options->seed, start);
        run_start(&self, memory + 2 * n, &random);
        const double value = mz_box_ascend(box->matrix, &box->best, self.x, start, "local");
        mz_report_point(&turn->report, &box->best, value);
        run->starts++;
    }
    free(memory);
    return MZ_OK;
}

/* Under a budget, the local search has had the first ranks. */
static int64_t rank_of(const mz_factor_search *search, int64_t start) {
    const mz_options *options = search->run->options;
    return start + (mz_box_only_factorizes(options) ? 0 : options->starts);
}

/* A column is a multiple of (1, x). */
static mz_code take_columns(mz_factor_search *search, const double *v, int64_t start,
                            mz_pool *scratch, mz_error *error) {
    mz_box *box = (mz_box *)search;
    const int n = box->matrix->n;
    const int64_t rank = rank_of(search, start);
    double *x = mz_pool_alloc(scratch, 2 * (size_t)n, sizeof *x);
    if (!x)
        return mz_out_of_memory(error);
    for (int c = 0; c < search->task.k; c++, v += n + 1) {
        for (int i = 0; i < n; i++)
            x[i] = v[0] > 0 ? fmin(1, v[1 + i] / v[0]) : 0;
        if (search->run->options->no_polish)
            mz_best_point_offer_value(&box->best, x, -mz_box_objective(box->matrix, x), rank,
                                      "factor");
        else
            mz_box_ascend(box->matrix, &box->best, x, rank, "factor");
    }
    return MZ_OK;
}

static bool box_settled(mz_factor_search *search, int64_t start) {
    return mz_best_point_settled(&((mz_box *)search)->best, rank_of(search, start));
}

/* Burer's form has X = (1, x, s)(1, x, s)' with X_00 = 1, x_i + s_i = 1 and (x_i + s_i)² = 1. For
 * X = VV' the last two say exactly that x + s = t in each column (t, x, s). As equations they have
 * no multipliers and stall the method, so they are kept implicit: s is left out, and x <= t. */
static void add_burer_form(const mz_matrix *box, mz_cp_program *program) {
    const int n = box->n;
    mz_cp_add(program, 1, 0, 0, program->b[0] = 1);
    for (int i = 0; i < n; i++) {
        mz_cp_add(program, 0, 0, 1 + i, box->linear ? box->linear[i] / 2 : 0);
        for (int j = i; j < n; j++)
            mz_cp_add(program, 0, 1 + i, 1 + j, box->q[(size_t)i * n + j] / 2);
    }
}

static mz_code prepare(mz_factor_search *search, mz_error *error) {
    const mz_matrix *box = ((mz_box *)search)->matrix;
    mz_cp_program *program = mz_cp_create(box->n + 1, 1);
    if (program)
        add_burer_form(box, program);
    const mz_code code = !program || program->failed
                             ? mz_out_of_memory(error)
                             : mz_factor_task_of(program, -1, &search->task, &search->pool, error);
    mz_cp_free(program);
    MZ_TRY(code);
    search->task.boxed = true;
    mz_factor_task_plan(&search->task, (mz_factor_plan){.outer = 10, .inner = 30}, 10,
                        search->run->options);
    return MZ_OK;
}

const mz_factor_use MZ_BOX_FACTORS = {prepare, take_columns, box_settled};
