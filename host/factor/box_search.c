#include "factor/box_search.h"

#include "base/dense.h"
#include "base/random.h"
#include "base/threads.h"
#include "factor/factor.h"

#include <math.h>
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

void mz_box_ascend(const mz_matrix *box, mz_best_point *best, double *x, int64_t rank,
                   const char *found_by) {
    ascent self = {.box = box, .run = best->run, .x = x, .gradient = x + box->n, .value = 0};
    measure(&self);
    ascend(&self, FINE_SWEEPS, 1e-14);
    mz_best_point_offer_value(best, x, -mz_box_objective(box, x), rank, found_by);
}

typedef struct local_search {
    const mz_matrix *box;
    mz_best_point *best;
    int64_t end;
    double until;
    _Atomic int64_t next_start;
} local_search;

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

static mz_code search_locally(void *shared, int index, mz_error *error) {
    (void)index;
    local_search *search = shared;
    mz_run *run = search->best->run;
    const size_t n = search->box->n;

    mz_pool pool = {0};
    double *memory = mz_pool_alloc(&pool, 4 * n, sizeof *memory);
    if (!memory)
        return mz_out_of_memory(error);
    ascent self = {.box = search->box, .run = run, .x = memory, .gradient = memory + n, .value = 0};
    for (int64_t start;
         (start = search->next_start++) < search->end && !mz_run_over(run) &&
         mz_run_seconds(run) < search->until && !mz_best_point_settled(search->best, start);
         run->starts++) {
        mz_random random = mz_random_stream(run->options->seed, start);
        run_start(&self, memory + 2 * n, &random);
        mz_box_ascend(search->box, search->best, self.x, start, "local");
    }
    mz_pool_free(&pool);
    return MZ_OK;
}

mz_code mz_box_local_search(const mz_matrix *box, mz_best_point *best, int64_t starts, double until,
                            mz_error *error) {
    local_search search = {box, best, starts, until, best->run->starts};
    return mz_run_threads(best->run->threads, search_locally, &search, error);
}

typedef struct box_problem {
    const mz_matrix *box;
    mz_best_point *best;
    bool polish;
    int64_t first_rank;
} box_problem;

/* A column is a multiple of (1, x). */
static mz_code take_columns(mz_factor_search *search, const double *v, int64_t start,
                            mz_pool *scratch, mz_error *error) {
    const box_problem *problem = search->problem;
    const int n = problem->box->n;
    double *x = mz_pool_alloc(scratch, 2 * (size_t)n, sizeof *x);
    if (!x)
        return mz_out_of_memory(error);
    for (int c = 0; c < search->task.k; c++, v += n + 1) {
        for (int i = 0; i < n; i++)
            x[i] = v[0] > 0 ? fmin(1, v[1 + i] / v[0]) : 0;
        if (problem->polish)
            mz_box_ascend(problem->box, problem->best, x, problem->first_rank + start, "factor");
        else
            mz_best_point_offer_value(problem->best, x, -mz_box_objective(problem->box, x),
                                      problem->first_rank + start, "factor");
    }
    return MZ_OK;
}

static bool box_settled(mz_factor_search *search, int64_t start) {
    const box_problem *problem = search->problem;
    return mz_best_point_settled(problem->best, problem->first_rank + start);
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

mz_code mz_box_factor_search(const mz_matrix *box, mz_best_point *best, bool polish, double until,
                             char devices[static MZ_NAME_SIZE], mz_error *error) {
    mz_cp_program *program = mz_cp_create(box->n + 1, 1);
    if (program)
        add_burer_form(box, program);
    mz_pool pool = {0};
    mz_factor_search search = {.run = best->run,
                               .task = {0},
                               .until = until,
                               .take = take_columns,
                               .settled = box_settled,
                               .problem = &(box_problem){box, best, polish, best->run->starts}};
    mz_code code = !program || program->failed
                       ? mz_out_of_memory(error)
                       : mz_factor_task_of(program, -1, &search.task, &pool, error);
    mz_cp_free(program);
    if (code == MZ_OK) {
        search.task.boxed = true;
        mz_factor_task_plan(&search.task, (mz_factor_plan){.outer = 10, .inner = 30}, 10,
                            best->run->options);
        code = mz_search_factors(&search, devices, error);
    }
    mz_pool_free(&pool);
    return code;
}
