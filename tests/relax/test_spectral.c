#include "base/dense.h"
#include "base/random.h"
#include "relax/spectral.h"
#include "support/testing.h"

enum { N = 200, SQUARE = N * N };

/* H Diag(values) H for the reflection H along u, so its positive part is known. */
static void reflect(const double *values, const double *u, bool positive_part, double *matrix) {
    const double scale = 2 / mz_dot(u, u, N);
    double d[N], form = 0;
    for (int i = 0; i < N; i++) {
        d[i] = positive_part ? fmax(values[i], 0) : values[i];
        form += d[i] * u[i] * u[i];
    }
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            matrix[i * N + j] =
                d[i] * (i == j) + scale * u[i] * u[j] * (scale * form - d[i] - d[j]);
}

/* The matrices drift, and eigenvalues cross zero on the way. */
TEST(positive_parts_are_within_their_tolerance_by_each_method) {
    static const struct {
        int rank;
        double tolerance;
    } CASES[] = {{3, 0}, {3, 1e-6}, {90, 0}, {90, 1e-3}};
    static double matrix[SQUARE], truth[SQUARE], found[SQUARE];
    mz_options *options = options_from("threads=1");
    mz_run run;
    mz_run_begin(&run, options, /*endless=*/true);
    for (size_t c = 0; c < MZ_COUNT(CASES); c++) {
        mz_random random = mz_random_stream(c, 0);
        mz_pool pool = {0};
        mz_spectral spectral;
        OK(mz_spectral_open, &spectral, N, &run, &pool);
        MZ_ALLOC(&pool, spectral.work, mz_spectral_work_size(N));
        double u[N] = {0}, values[N];
        int rank = 0, inexact = 0;
        for (int step = 0; step < 12; step++) {
            for (int i = 0; i < N; i++) {
                u[i] += mz_random_normal(&random) * (step ? 1e-3 : 1);
                values[i] = tanh(0.5 * (CASES[c].rank - i - 0.55 + 0.1 * step));
            }
            reflect(values, u, false, matrix);
            reflect(values, u, true, truth);
            mz_positive_part(&spectral, matrix, CASES[c].tolerance, found, &rank);
            mz_add_multiple(found, -1, truth, SQUARE);
            assert_near(sqrt(mz_dot(found, found, SQUARE)), 0, 1e-11 + 2 * CASES[c].tolerance);
            assert_int_equal(rank, CASES[c].rank + (step > 5));
            inexact += spectral.inexactness > 0;
        }
        assert_true(CASES[c].tolerance > 0 ? inexact > 6 : !inexact);
        mz_spectral_close(&spectral);
        mz_pool_free(&pool);
    }
    mz_run_end(&run);
    mz_options_free(options);
}

RUN_TESTS(CASE(positive_parts_are_within_their_tolerance_by_each_method))
