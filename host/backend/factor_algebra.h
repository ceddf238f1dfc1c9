/* The linear algebra of one start of the factorization, for a team of threads: a block on a GPU,
 * one thread on the CPU. The including file first defines
 *
 *     MZ_TEAM_FUNCTION        the qualifiers of a function
 *     TEAM_FOR(i, count)      a loop that the team shares
 *     TEAM_SUM_FOR(sums, ...) the same, adding to the variables that `sums` lists
 *     FOR_COLUMNS, FOR_ROWS   two nested loops that it shares; SUM_ROWS like TEAM_SUM_FOR
 *     OWN_SUM_FOR             a summing loop that one thread runs alone
 *     column_sum(value)       the sum over the threads that share a column
 *     team_sum(value)         the sum over the team, which also acts as team_sync()
 *     team_leads()            true for one thread
 *
 * Each function here ends with the team in step. */
#pragma once

#include "backend/factor_state.h"

#include <math.h>

MZ_TEAM_FUNCTION double team_dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    TEAM_SUM_FOR((+ : sum), i, count) {
        sum += a[i] * b[i];
    }
    return team_sum(sum);
}

/* The product with an operator that is not dense; dense ones are left to the device's GEMM. */
MZ_TEAM_FUNCTION void apply_operator(const mz_operator *matrix, int n, int k, const double *u,
                                     double *product) {
    const size_t rows = matrix->rows;
    if (matrix->kind == MZ_SPARSE)
        FOR_COLUMNS(c, k) {
            FOR_ROWS(r, rows) {
                double sum = 0;
                for (int e = matrix->first[r]; e < matrix->first[r + 1]; e++)
                    sum += matrix->values[e] * u[c * n + matrix->columns[e]];
                product[c * rows + r] = sum;
            }
        }
    if (matrix->kind == MZ_CONSTANT)
        FOR_COLUMNS(c, k) {
            double sum = 0;
            SUM_ROWS((+ : sum), r, n) {
                sum += u[c * n + r];
            }
            sum = column_sum(sum) * matrix->constant;
            FOR_ROWS(r, rows) {
                product[c * rows + r] = sum;
            }
        }
    team_sync();
}

/* forms_i = <A_i U, max(x, 0)>. */
MZ_TEAM_FUNCTION void apply_jacobian(const mz_factor_task *task, const double *jacobian,
                                     const double *x, double *forms) {
    const size_t n = task->n, rows = task->constraints.rows;
    const mz_slices *slices = &task->slices;
    if (task->constraints.kind == MZ_SPARSE)
        TEAM_FOR(i, task->m) {
            double sum = 0;
            for (int s = slices->first[i]; s < slices->first[i + 1]; s++)
                for (size_t c = 0; c < (size_t)task->k; c++)
                    sum += jacobian[c * rows + s] * MZ_MAX(x[c * n + slices->row[s]], 0);
            forms[i] = sum;
        }
    else
        for (size_t i = 0; i < (size_t)task->m; i++) {
            double sum = 0;
            FOR_COLUMNS(c, task->k) {
                SUM_ROWS((+ : sum), r, n) {
                    sum += jacobian[c * rows + i * n + r] * MZ_MAX(x[c * n + r], 0);
                }
            }
            sum = team_sum(sum);
            if (team_leads())
                forms[i] = sum;
        }
    team_sync();
}

/* change = sum of weights_i A_i U. */
MZ_TEAM_FUNCTION void combine_jacobian(const mz_factor_task *task, const double *jacobian,
                                       const double *weights, double *change) {
    const size_t n = task->n, rows = task->constraints.rows;
    const mz_slices *slices = &task->slices;
    FOR_COLUMNS(c, task->k) {
        const double *stack = jacobian + c * rows;
        double *column = change + c * n;
        if (task->constraints.kind == MZ_SPARSE) {
            FOR_ROWS(r, n) {
                double sum = 0;
                for (int e = slices->row_first[r]; e < slices->row_first[r + 1]; e++)
                    sum +=
                        weights[slices->constraint[slices->by_row[e]]] * stack[slices->by_row[e]];
                column[r] = sum;
            }
            continue;
        }
        for (size_t i = 0; i < (size_t)task->m; i++) {
            const double weight = weights[i];
            FOR_ROWS(r, n) {
                column[r] = (i ? column[r] : 0) + weight * stack[i * n + r];
            }
        }
    }
    team_sync();
}

/* The lower triangle, by rows, of <A_i U, A_j U> over the entries where z > 0. */
MZ_TEAM_FUNCTION void sparse_gram(const mz_factor_task *task, const mz_factor_arrays *at) {
    const size_t n = task->n, rows = task->constraints.rows;
    const mz_slices *slices = &task->slices;
    TEAM_FOR(i, task->m) {
        double *gram_row = at->gram + i * task->m;
        for (size_t j = 0; j <= i; j++)
            gram_row[j] = 0;
        for (int s = slices->first[i]; s < slices->first[i + 1]; s++) {
            const int r = slices->row[s];
            for (size_t c = 0; c < (size_t)task->k; c++) {
                const double *stack = at->jacobian + c * rows;
                for (int e = slices->row_first[r];
                     at->z[c * n + r] > 0 && e < slices->row_first[r + 1] && slices->by_row[e] <= s;
                     e++)
                    gram_row[slices->constraint[slices->by_row[e]]] +=
                        stack[s] * stack[slices->by_row[e]];
            }
        }
    }
    team_sync();
}

MZ_TEAM_FUNCTION double own_dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    OWN_SUM_FOR((+ : sum), i, count) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* Constraints may depend on each other, so the Gram matrix needs this on its diagonal. */
MZ_TEAM_FUNCTION double ridge_for(const double *gram, size_t m) {
    double trace = 0;
    TEAM_FOR(i, m) {
        trace += gram[i * m + i];
    }
    return 1e-11 * team_sum(trace) / (double)m + 1e-200;
}

/* Cholesky, in place, from column `first` to before `end`. The diagonal holds reciprocals. */
MZ_TEAM_FUNCTION void factorise_gram(double *gram, size_t m, double ridge, size_t first,
                                     size_t end) {
    for (size_t j = first; j < end; j++) {
        double *pivot_row = gram + j * m;
        if (team_leads())
            pivot_row[j] =
                1 / sqrt(fmax(pivot_row[j] - own_dot(pivot_row, pivot_row, j), 0.0) + ridge);
        team_sync();
        TEAM_FOR(below, m - j - 1) {
            double *row = pivot_row + (below + 1) * m;
            row[j] = (row[j] - own_dot(row, pivot_row, j)) * pivot_row[j];
        }
        team_sync();
    }
}

MZ_TEAM_FUNCTION void solve_gram(const double *factor, size_t m, const double *side,
                                 double *solution) {
    for (size_t i = 0; i < m; i++) {
        const double known = team_dot(factor + i * m, solution, i);
        if (team_leads())
            solution[i] = (side[i] - known) * factor[i * m + i];
        team_sync();
    }
    for (size_t i = m; i-- > 1;) {
        const double entry = solution[i] * factor[i * m + i];
        TEAM_FOR(j, i) {
            solution[j] -= entry * factor[i * m + j];
        }
        team_sync();
    }
    TEAM_FOR(i, m) {
        solution[i] *= factor[i * m + i];
    }
    team_sync();
}
