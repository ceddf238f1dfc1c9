#include "stqp/exact/milp.h"

#include "base/dense.h"
#include "relax/lp.h"
#include "stqp/search/finish.h"

#include <math.h>

/* GLPK works to fixed tolerances, and its bound is not checked. Up to this range of entries, its
 * errors stay well within the default gap. */
static const double WIDEST_RANGE = 1e4;

/* What its bound may still be off by, relative to the value. */
static const double GLPK_ERROR = 1e-7;

typedef struct formulation {
    const mz_best_point *best;
    const mz_matrix *matrix; /* null: in the units of W */
    double lower, upper;
} formulation;

static double entry(const formulation *form, int i, int j) {
    const mz_simplex_program *program = form->best->program;
    if (form->matrix)
        return (double)mz_folded_entry(form->matrix, program->sign, i, j);
    return mz_program_row(program, i)[j];
}

static double big_m(const formulation *form, int j) {
    double largest = form->lower;
    for (int i = 0; i < form->best->program->n; i++)
        largest = fmax(largest, entry(form, j, i));
    return largest - form->lower;
}

static void add_pair(mz_linear_model *model, int first, int second, double weight, double side) {
    mz_model_add_row(model, /*equality=*/false, side);
    mz_model_add_entry(model, first, 1);
    mz_model_add_entry(model, second, weight);
}

/* Columns: x, s, y, λ. */
static void formulate(const formulation *form, mz_linear_model *model) {
    const mz_options *options = form->best->run->options;
    const int n = form->best->program->n, s = n, y = 2 * n, lambda = 3 * n;
    for (int j = 0; j < n; j++)
        mz_model_add_column(model, "x", j + 1, (mz_model_column){.upper = 1});
    for (int j = 0; j < n; j++)
        mz_model_add_column(model, "s", j + 1, (mz_model_column){.upper = big_m(form, j)});
    for (int j = 0; j < n; j++)
        mz_model_add_column(model, "y", j + 1, (mz_model_column){.upper = 1, .binary = true});
    mz_model_add_column(
        model, "lambda", 0,
        (mz_model_column){
            .name = "", .cost = 1, .lower = form->lower, .upper = form->upper, .binary = false});

    mz_model_add_row(model, /*equality=*/true, 1);
    for (int j = 0; j < n; j++)
        mz_model_add_entry(model, j, 1);
    for (int j = 0; j < n; j++) {
        mz_model_add_row(model, options->method == MZ_METHOD_MILP1, 0);
        for (int i = 0; i < n; i++)
            mz_model_add_entry(model, i, entry(form, j, i));
        mz_model_add_entry(model, s + j, -1);
        mz_model_add_entry(model, lambda, -1);
        add_pair(model, j, y + j, -1, 0);
        add_pair(model, s + j, y + j, big_m(form, j), big_m(form, j));
    }
    for (int i = 0; i < n && options->valid_inequalities; i++)
        for (int j = 0; j < i; j++)
            if (entry(form, i, i) + entry(form, j, j) <= 2 * entry(form, i, j))
                add_pair(model, y + j, y + i, 1, 1);
}

void mz_milp_model(const mz_best_point *best, const mz_matrix *matrix, mz_linear_model *model) {
    const mz_simplex_program *program = best->program;
    formulation form = {.best = best,
                        .matrix = matrix,
                        .lower = program->sign * mz_program_bound(program, best->bound),
                        .upper = 0};
    form.upper = entry(&form, program->least_vertex, program->least_vertex);
    formulate(&form, model);
}

typedef struct solver {
    mz_best_point *best;
    mz_linear_model model;
    mz_finisher finisher;
    double *start;
} solver;

static bool on_bound(void *data, const double *solution, double bound) {
    solver *self = data;
    mz_best_point *best = self->best;
    for (int j = 0; j < best->program->n && solution; j++)
        self->finisher.x[j] = fmax(0, solution[j]);
    if (solution && mz_sum(self->finisher.x, best->program->n) > 0) {
        mz_finish(&self->finisher);
        mz_best_point_offer(best, self->finisher.x, INT64_MAX,
                            mz_choice_name("method", best->run->options->method));
    }
    mz_best_point_tighten(best, fmin(bound, best->value),
                          mz_choice_name("method", best->run->options->method));
    return !mz_best_point_satisfied(best);
}

/* A KKT point, with its support and its multipliers, is a solution of both forms. */
static void make_start(solver *self) {
    const mz_best_point *best = self->best;
    const int n = best->program->n;
    for (int j = 0; j < n; j++) {
        self->start[j] = best->x[j];
        self->start[n + j] =
            fmax(0, mz_dot(mz_program_row(best->program, j), best->x, n) - best->value);
        self->start[2 * n + j] = best->x[j] > 0;
    }
    self->start[3 * n] = best->value;
}

static mz_code solve(mz_lp *lp, void *data, mz_error *error) {
    (void)error;
    solver *self = data;
    const mz_linear_model *model = &self->model;
    mz_run *run = self->best->run;
    for (size_t j = 0; j < model->column_count; j++) {
        const mz_model_column *column = model->columns + j;
        mz_lp_add_column(lp, column->cost, column->lower, column->upper, column->binary);
    }
    for (size_t i = 0; i < model->row_count && !(i % 64 == 0 && mz_run_over(run)); i++) {
        const mz_model_row *row = model->rows + i;
        mz_lp_add_row(lp, row->count, model->indices + row->first, model->values + row->first,
                      row->equality ? row->side : -INFINITY, row->side);
    }
    make_start(self);
    const mz_milp milp = {self->start,
                          fmax(mz_program_slack(self->best->program, self->best->value) / 2,
                               GLPK_ERROR * self->best->value),
                          on_bound, self};
    if (mz_lp_solve_integer(lp, &milp) == MZ_LP_FAILED && !mz_lp_is_broken(lp))
        mz_run_remark(run, MZ_WARNING,
                      "GLPK ran into numerical trouble; --method faces does without it");
    return MZ_OK;
}

bool mz_milp_is_well_scaled(const mz_simplex_program *program) {
    for (size_t k = 0; k < (size_t)program->n * program->n; k++)
        if (program->w[k] > WIDEST_RANGE)
            return false;
    return true;
}

mz_code mz_milp_search(mz_best_point *best, mz_error *error) {
    solver self = {.best = best};
    mz_pool pool = {0};
    mz_finisher_init(&self.finisher, best->program, best->run, &pool);
    MZ_ALLOC(&pool, self.start, 3 * best->program->n + 1);
    /* A little room below the bound, which may be the optimum itself. */
    formulate(
        &(formulation){.best = best, .matrix = NULL, .lower = best->bound * (1 - 1e-4), .upper = 1},
        &self.model);
    const mz_code code = pool.failed || self.model.failed
                             ? mz_out_of_memory(error)
                             : mz_lp_session(best->run, solve, &self, error);
    mz_model_free(&self.model);
    mz_pool_free(&pool);
    return code;
}
