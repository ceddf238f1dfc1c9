#include "problem/cp_program.h"

#include "base/dense.h"

#include <math.h>
#include <stdlib.h>

static const double FEASIBILITY = 1e-10;

mz_cp_program *mz_cp_create(int n, int m) {
    mz_cp_program *program = malloc(sizeof *program);
    if (program)
        *program = (mz_cp_program){n, m, calloc((size_t)m + 1, sizeof *program->b), .optimum = NAN};
    if (program && program->b)
        return program;
    free(program);
    return NULL;
}

void mz_cp_add(mz_cp_program *program, int matrix, int row, int column, double value) {
    program->failed |= !MZ_RESERVE(program->entries, program->capacity, program->count + 1);
    if (!program->failed && value != 0)
        program->entries[program->count++] =
            (mz_cp_entry){matrix, MZ_MIN(row, column), MZ_MAX(row, column), value};
}

int mz_cp_compare(const void *a, const void *b) {
    const mz_cp_entry *p = a, *q = b;
    return p->matrix != q->matrix ? p->matrix - q->matrix
           : p->row != q->row     ? p->row - q->row
                                  : p->column - q->column;
}

static void judge(const mz_cp_program *program, const long double *forms,
                  const long double *squares, mz_cp_check *check) {
    long double scale = 0, worst = 0;
    *check = (mz_cp_check){
        .objective = (double)forms[0], .residual = 0, .feasible = isfinite((double)forms[0])};
    for (int i = 1; i <= program->m; i++) {
        const long double residual = fabsl(forms[i] - program->b[i - 1]);
        check->residual = fmax(check->residual, (double)residual);
        check->feasible &= isfinite((double)residual) && (squares[i] > 0 || residual == 0);
        if (squares[i] > 0) {
            scale = fmaxl(scale, fabs(program->b[i - 1]) / sqrtl(squares[i]));
            worst = fmaxl(worst, residual / sqrtl(squares[i]));
        }
    }
    check->feasible &= worst <= FEASIBILITY * (scale > 0 ? scale : 1);
}

mz_code mz_cp_evaluate(const mz_cp_program *program, const double *v, int columns,
                       mz_cp_check *check, mz_error *error) {
    const size_t n = program->n;
    mz_pool pool = {0};
    double *x = mz_pool_alloc(&pool, n * n, sizeof *x);
    long double *forms = mz_pool_alloc(&pool, 2 * ((size_t)program->m + 1), sizeof *forms);
    const bool ready = !pool.failed;
    if (ready) {
        long double *squares = forms + program->m + 1;
        for (const double *column = v; column < v + n * columns; column += n)
            for (size_t i = 0; i < n; i++)
                if (column[i] != 0)
                    mz_add_multiple(x + i * n + i, column[i], column + i, n - i);
        for (size_t k = 0; k < program->count; k++) {
            const mz_cp_entry *entry = program->entries + k;
            const long double weight = (entry->row == entry->column ? 1.0L : 2.0L) * entry->value;
            forms[entry->matrix] += weight * x[entry->row * n + entry->column];
            squares[entry->matrix] += weight * entry->value;
        }
        judge(program, forms, squares, check);
    }
    mz_pool_free(&pool);
    return ready ? MZ_OK : mz_out_of_memory(error);
}

mz_code mz_cp_from_arrays(int n, int m, const double *c, const double *a, const double *b,
                          mz_cp_program **made, mz_error *error) {
    *made = NULL;
    if (n < 1 || n > MZ_MAX_CP_ORDER || m < 1 || m > MZ_MAX_CP_CONSTRAINTS)
        return mz_fail(error, MZ_ERROR_USAGE,
                       "a program has an order of 1 to %d and 1 to %d constraints", MZ_MAX_CP_ORDER,
                       MZ_MAX_CP_CONSTRAINTS);
    mz_cp_program *program = mz_cp_create(n, m);
    if (!program)
        return mz_out_of_memory(error);
    bool finite = true;
    for (int k = 0; k <= m; k++) {
        const double *matrix = k ? a + (size_t)(k - 1) * n * n : c;
        finite &= k == 0 || isfinite(program->b[k - 1] = b[k - 1]);
        for (int i = 0; i < n; i++)
            for (int j = i; j < n; j++) {
                const double value = matrix[i * n + j] / 2 + matrix[j * n + i] / 2;
                finite &= isfinite(value) != 0;
                mz_cp_add(program, k, i, j, value);
            }
    }
    if (finite && !program->failed) {
        *made = program;
        return MZ_OK;
    }
    mz_cp_free(program);
    return finite ? mz_out_of_memory(error)
                  : mz_fail(error, MZ_ERROR_INPUT, "an entry is not finite");
}

void mz_cp_free(mz_cp_program *program) {
    if (!program)
        return;
    free(program->b);
    free(program->entries);
    free(program->source);
    free(program->warnings);
    free(program);
}
