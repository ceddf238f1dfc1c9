/* min <C, VV'> over V >= 0 with <A_i, VV'> = b_i, in the form that devices take.
 *
 * Factors are stored by columns, and the factors of many starts lie side by side, so each product
 * with C or with the stacked A_i is one wide GEMM. */
#pragma once

#include "base/options.h"
#include "problem/cp_program.h"

typedef enum mz_operator_kind { MZ_DENSE, MZ_SPARSE, MZ_CONSTANT } mz_operator_kind;

/* A matrix of n columns. */
typedef struct mz_operator {
    mz_operator_kind kind;
    int rows;
    double constant;      /* every entry of MZ_CONSTANT */
    const double *values; /* MZ_DENSE: by columns. MZ_SPARSE: by rows, with these two: */
    const int *first, *columns;
} mz_operator;

/* Dense constraints are stacked whole: row r of A_i is row i n + r. Of sparse ones only the rows
 * that are not zero are stacked; we call those slices. */
typedef struct mz_slices {
    const int *first;              /* m + 1: the slices of each constraint */
    const int *row, *constraint;   /* of each slice */
    const int *row_first, *by_row; /* n + 1, and the slices in the order of their rows */
} mz_slices;

typedef struct mz_factor_plan {
    bool adaptive; /* steps from the curvature; otherwise the paper's ε and τ */
    double epsilon;
    int outer, inner;
    int restoring; /* further inner iterations, which only mend the constraints */
    bool identity; /* begin with unit vectors, not at random */
} mz_factor_plan;

typedef struct mz_factor_task {
    int n, m, k;
    mz_operator objective, constraints;
    mz_slices slices;
    /* Sparse, with a 1 where X_ij must be 0; or of no rows. As equations these have no multipliers,
     * so they are a penalty, whose weight is at least `exclusion_weight`. */
    mz_operator exclusions;
    double exclusion_weight;
    const double *b;
    bool boxed; /* no entry of a column may exceed its first; the one constraint is X_00 = 1 */
    mz_factor_plan plan;
    const struct mz_blas *blas; /* for the CPU */
} mz_factor_task;

/* Sets the plan and the number of columns: the caller's choice, but for what the options say. */
void mz_factor_task_plan(mz_factor_task *task, mz_factor_plan plan, int columns,
                         const mz_options *options);

/* Lays out a program for minimising `sign` times its objective, with each A_i scaled to norm 1. */
mz_code mz_factor_task_of(const mz_cp_program *program, double sign, mz_factor_task *task,
                          mz_pool *pool, mz_error *error);
