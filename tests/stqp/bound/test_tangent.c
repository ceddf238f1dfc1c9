/* Convex and nearly convex programs. */
#include "base/dense.h"
#include "base/random.h"
#include "stqp/bound/tangent.h"
#include "support/simplex.h"

/* The Gram matrix of n points in `rank` dimensions about (offset, 0, ...), with symmetric noise,
 * and a diagonal of about `ridge` added. With an odd seed, the points come in equal pairs. */
static mz_matrix *gram_matrix(int n, int rank, double offset, double noise, double ridge,
                              int seed) {
    mz_random random = mz_random_stream(seed, 0);
    double *points = malloc(sizeof(double) * n * rank), *q = malloc(sizeof(double) * n * n);
    for (int k = 0; k < n * rank; k++)
        points[k] = seed % 2 && k / rank % 2 ? points[k - rank]
                                             : mz_random_normal(&random) + (k % rank ? 0 : offset);
    for (size_t i = 0; i < (size_t)n; i++)
        for (size_t j = 0; j <= i; j++)
            q[i * n + j] = q[j * n + i] = mz_dot(points + i * rank, points + j * rank, rank) +
                                          noise * mz_random_normal(&random) +
                                          (i == j ? ridge * (0.5 + mz_random_real(&random)) : 0);
    mz_matrix *matrix = matrix_of(n, q, NULL);
    free(q);
    free(points);
    return matrix;
}

/* The bound holds, and the optimum stays when the excluded vertices are made too dear to use. */
TEST(bounds_and_exclusions_keep_the_brute_force_optimum) {
    enum { N = 11 };
    const mz_options options = mz_options_or_defaults(NULL);
    int proved = 0, reduced = 0;
    for (int seed = 0; seed < 400; seed++) {
        mz_matrix *matrix =
            gram_matrix(N, 1 + seed % 3, seed % 4 * 0.6, seed % 5 ? 0.002 : 0.02, 0, seed);
        const double truth = brute_force_stqp(matrix, 1);
        bool excluded[N] = {0}, any = false;
        mz_pool pool = {0};
        mz_simplex_program program;
        mz_best_point best;
        mz_run run;
        mz_run_begin(&run, &options, true);
        OK(mz_simplex_program_of, matrix, false, 1e-6, &program, &pool);
        OK(mz_best_point_init, &best, &run, &program, &pool);
        OK(mz_bound_by_tangent, &best, excluded);
        assert_true(mz_program_bound(&program, best.bound) <= truth + 1e-14);
        for (size_t v = 0; v < N; v++)
            for (size_t u = 0; u < N && excluded[v]; u++, any = true)
                matrix->q[v * N + u] = matrix->q[u * N + v] = 1000;
        assert_near(brute_force_stqp(matrix, 1), truth, 1e-10);
        proved += mz_best_point_satisfied(&best);
        reduced += any;
        mz_run_end(&run);
        mz_pool_free(&pool);
        mz_matrix_free(matrix);
    }
    assert_in_range(proved, 50, 399);
    assert_in_range(reduced, 10, 399);
}

TEST(the_default_agrees_with_the_face_search_on_nearly_convex_programs) {
    for (int seed = 0; seed < 60; seed++) {
        mz_matrix *matrix = gram_matrix(60, 1 + seed % 2, seed % 5 * 0.6, 0.004, 0, seed);
        mz_result *faces = solved_stqp(matrix, options_from("method=faces")),
                  *chosen = solved_stqp(matrix, options_from("prove"));
        assert_int_equal(chosen->status, MZ_STATUS_OPTIMAL);
        assert_near(chosen->value, faces->value, 1e-6 * fabs(faces->value));
        mz_result_free(chosen);
        mz_result_free(faces);
        mz_matrix_free(matrix);
    }
}

/* Conjugate gradients solve the first two, and the blocked factor the ill-conditioned last. */
TEST(large_supports_are_proved_without_a_search) {
    static const struct {
        int rank;
        double offset, ridge;
    } CASES[] = {{5, 0, 1}, {5, 1.2, 30}, {430, 0, 1e-4}};
    for (size_t k = 0; k < MZ_COUNT(CASES); k++) {
        mz_matrix *matrix = gram_matrix(500, CASES[k].rank, CASES[k].offset, 0, CASES[k].ridge, 2);
        mz_result *result = solved_stqp(matrix, options_from("prove"));
        int support = 0;
        for (int i = 0; i < 500; i++)
            support += result->x[i] > 0;
        assert_true(support > 200);
        assert_int_equal(result->status, MZ_STATUS_OPTIMAL);
        assert_int_equal(result->nodes + result->starts, 0);
        assert_near(kkt_residual(matrix, result->x), 0, 1e-9);
        mz_result_free(result);
        mz_matrix_free(matrix);
    }
}

TEST(a_singular_matrix_with_rounded_entries_is_proved_without_a_search) {
    mz_matrix *matrix = gram_matrix(400, 100, 8, 1e-4, 0, 2);
    mz_result *result = solved_stqp(matrix, options_from("prove"));
    assert_int_equal(result->status, MZ_STATUS_OPTIMAL);
    assert_int_equal(result->nodes + result->starts, 0);
    assert_near(kkt_residual(matrix, result->x), 0, 1e-9);
    mz_result_free(result);
    mz_matrix_free(matrix);
}

/* The barycentre of the rest is a KKT point, and the pair that beats it is in the last block. */
TEST(a_late_direction_of_negative_curvature_is_not_missed) {
    enum { N = 420 };
    double *q = calloc((size_t)N * N, sizeof *q);
    for (size_t i = 0; i < N; i++)
        q[i * N + i] = i < N - 2 ? 1 : 2;
    q[(N - 1) * N + N - 2] = q[(N - 2) * N + N - 1] = -3;
    for (size_t i = 0; i < N - 2; i++)
        for (size_t j = N - 2; j < N; j++)
            q[i * N + j] = q[j * N + i] = 0.01;
    mz_matrix *matrix = matrix_of(N, q, NULL);
    mz_result *result = solved_stqp(matrix, options_from("starts=1"));
    assert_true(result->bound <= -0.5);
    mz_result_free(result);
    mz_matrix_free(matrix);
    free(q);
}

RUN_TESTS(CASE(bounds_and_exclusions_keep_the_brute_force_optimum),
          CASE(the_default_agrees_with_the_face_search_on_nearly_convex_programs),
          CASE(large_supports_are_proved_without_a_search),
          CASE(a_singular_matrix_with_rounded_entries_is_proved_without_a_search),
          CASE(a_late_direction_of_negative_curvature_is_not_missed))
