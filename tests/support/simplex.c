#include "support/simplex.h"

#include "base/random.h"

mz_matrix *matrix_of(int n, const double *q, const double *linear) {
    mz_matrix *matrix;
    OK(mz_matrix_from_array, n, q, linear, NULL, &matrix);
    return matrix;
}

mz_matrix *random_matrix(matrix_kind kind, int n, int seed) {
    mz_random random = mz_random_stream(seed, kind);
    const int rank = kind == CONVEX ? 1 + mz_random_below(&random, n) : 3;
    double *q = calloc((size_t)n * (n + rank + 1), sizeof *q), *factors = q + n * n,
           *scales = factors + n * rank;
    for (int k = 0; k < n * rank; k++)
        factors[k] =
            kind == CONVEX ? mz_random_normal(&random) + 0.2 : mz_random_below(&random, 5) - 2;
    for (int i = 0; i < n; i++)
        scales[i] = kind == BADLY_SCALED ? pow(10, 6 * mz_random_real(&random) - 3) : 1;
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            double entry = 0;
            if (kind == SINGULAR || kind == CONVEX)
                for (int k = 0; k < rank; k++)
                    entry += (kind == SINGULAR && k == 2 ? -1 : 1) * factors[i * rank + k] *
                             factors[j * rank + k];
            else if (kind == INTEGER)
                entry = mz_random_below(&random, 7) - 3 + 2 * (i == j);
            else if (kind == TIED)
                entry = i == j || mz_random_below(&random, 3) == 0;
            else
                entry = (2 * mz_random_real(&random) - 1 + (i == j)) * scales[i] * scales[j];
            q[i * n + j] = q[j * n + i] = entry;
        }
    mz_matrix *matrix = matrix_of(n, q, NULL);
    free(q);
    return matrix;
}

bool solve_system(long double a[SYSTEM_SIZE][SYSTEM_SIZE], int size) {
    for (int c = 0; c < size; c++) {
        int pivot = c;
        for (int r = c; r < size; r++)
            pivot = fabsl(a[r][c]) > fabsl(a[pivot][c]) ? r : pivot;
        if (a[pivot][c] == 0)
            return false;
        for (int k = size; k >= c; k--) {
            const long double entry = a[pivot][k] / a[pivot][c];
            a[pivot][k] = a[c][k];
            a[c][k] = entry;
        }
        for (int r = 0; r < size; r++)
            for (int k = size; k >= c && r != c; k--)
                a[r][k] -= a[r][c] * a[c][k];
    }
    return true;
}

/* Every candidate is evaluated as a feasible point, so a singular system does no harm. */
double brute_force_stqp(const mz_matrix *matrix, double sign) {
    const int n = matrix->n;
    double best = INFINITY;
    for (unsigned face = 1; face < 1U << n; face++) {
        long double a[SYSTEM_SIZE][SYSTEM_SIZE] = {0}, sum = 0;
        int members[SYSTEM_SIZE], size = 0;
        for (int i = 0; i < n; i++)
            if (face >> i & 1)
                members[size++] = i;
        for (int r = 0; r < size; r++) {
            for (int c = 0; c < size; c++)
                a[r][c] = 2 * matrix->q[members[r] * n + members[c]];
            a[r][size] = a[size][r] = 1;
            a[r][size + 1] = matrix->linear ? -matrix->linear[members[r]] : 0;
        }
        a[size][size + 1] = 1;
        if (!solve_system(a, size + 1))
            continue;
        double x[SYSTEM_SIZE] = {0};
        for (int r = 0; r < size; r++)
            sum += fabsl(a[r][size + 1]);
        for (int r = 0; r < size; r++)
            x[members[r]] = (double)(fabsl(a[r][size + 1]) / sum);
        best = fmin(best, sign * mz_matrix_objective(matrix, x));
    }
    return sign * best;
}

mz_result *solved_stqp(const mz_matrix *matrix, mz_options *options) {
    mz_result *result;
    OK(mz_stqp, matrix, options, &result);
    double sum = 0, value = 0, magnitude = 0;
    for (int i = 0; i < matrix->n; i++) {
        assert_true(result->x[i] >= 0);
        sum += result->x[i];
        for (int j = 0; j < matrix->n; j++) {
            const double term =
                (matrix->q[i * matrix->n + j] + (matrix->linear ? matrix->linear[i] : 0)) *
                result->x[i] * result->x[j];
            value += term;
            magnitude += fabs(term);
        }
    }
    assert_near(sum, 1, 1e-13);
    assert_near(result->value, value, 1e-12 * magnitude);
    assert_true(options->maximize ? result->bound >= result->value
                                  : result->bound <= result->value);
    mz_options_free(options);
    return result;
}

double kkt_residual(const mz_matrix *matrix, const double *x) {
    const double value = mz_matrix_objective(matrix, x);
    double worst = 0;
    for (int i = 0; i < matrix->n; i++) {
        double multiplier = -value;
        for (int j = 0; j < matrix->n; j++)
            multiplier += matrix->q[i * matrix->n + j] * x[j];
        worst = fmax(worst, x[i] > 0 ? fabs(multiplier) : -multiplier);
    }
    return worst;
}
