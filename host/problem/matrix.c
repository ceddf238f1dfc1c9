#include "problem/matrix.h"

#include "base/buffer.h"
#include "problem/digest.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double *copy_of(const double *values, size_t count) {
    double *copy = malloc(count * sizeof *copy);
    return copy ? memcpy(copy, values, count * sizeof *copy) : NULL;
}

static bool find_asymmetry(const mz_matrix *matrix, size_t *row, size_t *column) {
    enum { BLOCK = 32 };
    const size_t n = matrix->n;
    for (size_t first = 0; first < n; first += BLOCK)
        for (size_t j = first; j < n; j++)
            for (size_t i = first; i < MZ_MIN(first + BLOCK, j); i++)
                if (matrix->q[i * n + j] != matrix->q[j * n + i]) {
                    *row = i;
                    *column = j;
                    return true;
                }
    return false;
}

static bool symmetrise(mz_matrix *matrix, const mz_options *options) {
    const size_t n = matrix->n;
    size_t i, j;
    if (!find_asymmetry(matrix, &i, &j))
        return true;
    mz_note(options, "%s%sentries (%zu, %zu) and (%zu, %zu) differ; using (Q + Q')/2",
            matrix->source ? matrix->source : "", matrix->source ? ": " : "", i + 1, j + 1, j + 1,
            i + 1);
    const double *given = matrix->asymmetric = copy_of(matrix->q, n * n);
    for (i = 0; i < n && given; i++)
        for (j = 0; j < i; j++)
            matrix->q[i * n + j] = matrix->q[j * n + i] =
                (double)(((long double)given[i * n + j] + given[j * n + i]) / 2);
    return given;
}

mz_code mz_matrix_finish(mz_matrix *draft, const mz_options *options, mz_matrix **matrix,
                         mz_error *error) {
    mz_buffer own = {0};
    mz_options noting = mz_options_or_defaults(options);
    if (!noting.warnings)
        noting.warnings = &own;
    const bool symmetric = draft->q && symmetrise(draft, &noting);
    char *warnings = mz_buffer_take(noting.warnings);
    *matrix = symmetric && warnings ? malloc(sizeof **matrix) : NULL;
    if (!*matrix) {
        free(warnings);
        mz_matrix_clear(draft);
        return mz_out_of_memory(error);
    }
    draft->digest_of_q = mz_digest_entries(draft->q, draft->n);
    draft->warnings = warnings;
    **matrix = *draft;
    *draft = (mz_matrix){0};
    return MZ_OK;
}

mz_code mz_matrix_from_array(int n, const double *q, const double *linear,
                             const mz_options *options, mz_matrix **matrix, mz_error *error) {
    *matrix = NULL;
    if (n < 1 || n > MZ_MAX_MATRIX_ORDER)
        return mz_fail(error, MZ_ERROR_USAGE, "a matrix has 1 to %d rows, not %d",
                       MZ_MAX_MATRIX_ORDER, n);
    for (int k = 0; k < n * n; k++)
        if (!isfinite(q[k]))
            return mz_fail(error, MZ_ERROR_INPUT, "row %d, column %d is not finite", k / n + 1,
                           k % n + 1);
    for (int i = 0; i < n && linear; i++)
        if (!isfinite(linear[i]))
            return mz_fail(error, MZ_ERROR_INPUT, "entry %d of the linear term is not finite",
                           i + 1);
    mz_matrix draft = {.n = n};
    if (!linear || (draft.linear = copy_of(linear, n)))
        draft.q = copy_of(q, (size_t)n * n);
    return mz_matrix_finish(&draft, options, matrix, error);
}

/* A sum that keeps what its additions and products round away (Ogita, Rump and Oishi, "Accurate sum
 * and dot product"). */
typedef struct compensated {
    double sum, error;
} compensated;

static void add_product(compensated *total, double a, double b) {
    const double product = a * b, sum = total->sum + product, part = sum - total->sum;
    total->error += fma(a, b, -product) + ((total->sum - (sum - part)) + (product - part));
    total->sum = sum;
}

static double compensated_objective(const mz_matrix *matrix, double weight, const double *x) {
    const size_t n = matrix->n;
    compensated total = {0};
    for (size_t i = 0; i < n; i++) {
        compensated row = {.sum = matrix->linear ? matrix->linear[i] : 0};
        for (size_t j = 0; j < n && x[i] != 0; j++)
            if (x[j] != 0)
                add_product(&row, matrix->q[i * n + j], weight * x[j]);
        add_product(&total, row.sum, x[i]);
        total.error += row.error * x[i];
    }
    return total.sum + total.error;
}

/* The plain sum, in extended precision, and the sum of the terms' magnitudes. */
static double plain_objective(const mz_matrix *matrix, double weight, const double *x,
                              double *magnitude) {
    const size_t n = matrix->n;
    long double total = 0, size = 0;
    for (size_t i = 0; i < n; i++) {
        if (x[i] == 0)
            continue;
        const double linear = matrix->linear ? matrix->linear[i] : 0;
        long double row = 0, row_size = 0;
        for (size_t j = 0; j < n; j++) {
            const long double term = (long double)matrix->q[i * n + j] * x[j];
            row += term;
            row_size += fabsl(term);
        }
        total += (weight * row + linear) * x[i];
        size += (weight * row_size + fabs(linear)) * x[i];
    }
    *magnitude = (double)size;
    return (double)total;
}

static double objective(const mz_matrix *matrix, double weight, const double *x) {
    double magnitude;
    const double plain = plain_objective(matrix, weight, x, &magnitude);
    const double value =
        magnitude > 64 * fabs(plain) ? compensated_objective(matrix, weight, x) : plain;
    return isfinite(value) ? value : plain;
}

double mz_matrix_magnitude(const mz_matrix *matrix, const double *x) {
    double magnitude;
    plain_objective(matrix, 1, x, &magnitude);
    return magnitude;
}

double mz_matrix_objective(const mz_matrix *matrix, const double *x) {
    return objective(matrix, 1, x);
}

double mz_box_objective(const mz_matrix *matrix, const double *x) {
    return objective(matrix, 0.5, x);
}

int mz_matrix_order(const mz_matrix *matrix) {
    return matrix->n;
}

void mz_matrix_clear(mz_matrix *matrix) {
    free(matrix->q);
    free(matrix->linear);
    free(matrix->written.text);
    free(matrix->written.starts);
    free(matrix->asymmetric);
    free(matrix->names);
    free(matrix->source);
    free(matrix->warnings);
    *matrix = (mz_matrix){0};
}

void mz_matrix_free(mz_matrix *matrix) {
    if (matrix)
        mz_matrix_clear(matrix);
    free(matrix);
}
