#include "base/dense.h"
#include "base/random.h"
#include "stqp/exact/ladder.h"
#include "support/simplex.h"

static const char *const METHODS[] = {"auto",
                                      "faces",
                                      "quotient starts=9",
                                      "quartic starts=9",
                                      "penalty starts=9",
                                      "factor starts=2",
#ifdef MOTZKIN_GLPK
                                      "kkt",
                                      "milp1",
                                      "milp2"
#endif
};

static void assert_all_methods_find(const mz_matrix *matrix, const char *settings,
                                    double expected) {
    for (size_t i = 0; i < MZ_COUNT(METHODS); i++) {
        mz_result *result = solved_stqp(matrix, options_from("method=%s %s", METHODS[i], settings));
        assert_near(result->value, expected, 1e-12 * fabs(expected));
        assert_true(strchr(METHODS[i], ' ') || result->status == MZ_STATUS_OPTIMAL);
        mz_result_free(result);
    }
}

TEST(a_stationary_barycentre_is_not_taken_for_the_minimum) {
    mz_matrix *saddle = matrix_of(2, (double[]){0, 1, 1, 0}, NULL),
              *zero = matrix_of(3, (double[9]){0}, NULL);
    assert_all_methods_find(saddle, "", 0);
    assert_all_methods_find(saddle, "maximize", 0.5);
    assert_all_methods_find(zero, "", 0);
    mz_matrix_free(saddle);
    mz_matrix_free(zero);
}

TEST(results_do_not_depend_on_the_scale) {
    static const double SCALES[] = {1e-300, 1e-12, 1, 1e12, 8e307};
    for (size_t i = 0; i < MZ_COUNT(SCALES); i++) {
        const double s = SCALES[i];
        mz_matrix *matrix = matrix_of(2, (double[]){s, 0, 0, 2 * s}, NULL);
        assert_all_methods_find(matrix, "", 2 * s / 3);
        assert_all_methods_find(matrix, "maximize", 2 * s);
        mz_matrix_free(matrix);
    }
}

TEST(an_asymmetric_matrix_is_symmetrised_with_a_note) {
    char notes[NOTES_SIZE] = "";
    mz_options *options = mz_options_create();
    mz_options_listen(options, collect_notes, notes);
    mz_matrix *matrix;
    OK(mz_matrix_from_array, 2, ((double[]){2, -2, 0, 2}), NULL, options, &matrix);
    assert_contains(notes, "(1, 2) and (2, 1) differ");
    assert_all_methods_find(matrix, "", 0.5);
    mz_matrix_free(matrix);
    REFUSED(MZ_ERROR_INPUT, "row 2, column 1", mz_matrix_from_array, 2, ((double[]){1, 1, NAN, 1}),
            NULL, NULL, &matrix);
    mz_options_free(options);
}

TEST(a_linear_term_matches_brute_force) {
    for (int seed = 0; seed < 60; seed++) {
        mz_matrix *plain = random_matrix(seed % 2 ? UNIFORM : CONVEX, 7, seed),
                  *other = random_matrix(UNIFORM, 7, 99 + seed);
        mz_matrix *matrix = matrix_of(7, plain->q, other->q);
        const bool maximize = seed % 3 == 0;
        mz_result *result = solved_stqp(matrix, options_from("%s", maximize ? "maximize" : ""));
        assert_int_equal(result->status, MZ_STATUS_OPTIMAL);
        assert_near(result->value, brute_force_stqp(matrix, maximize ? -1 : 1), 1e-9);
        mz_result_free(result);
        mz_matrix_free(matrix);
        mz_matrix_free(other);
        mz_matrix_free(plain);
    }
}

TEST(a_convex_program_is_proved_without_a_search) {
    for (int seed = 0; seed < 4; seed++) {
        mz_matrix *matrix = random_matrix(CONVEX, 150, seed);
        mz_result *result = solved_stqp(matrix, mz_options_create());
        assert_int_equal(result->status, MZ_STATUS_OPTIMAL);
        assert_int_equal(result->nodes + result->starts, 0);
        assert_near(kkt_residual(matrix, result->x), 0, 1e-9);
        mz_result_free(result);
        mz_matrix_free(matrix);
    }
}

TEST(a_stopped_run_has_a_point_and_a_bound_around_the_optimum) {
    mz_matrix *matrix;
    OK(mz_matrix_generate, "nowak 140 0.95", NULL, &matrix);
    for (int maximize = 0; maximize < 2; maximize++) {
        const char *sense = maximize ? "maximize" : "";
        mz_result *truth = solved_stqp(matrix, options_from("prove %s", sense));
        for (size_t i = 0; i < MZ_COUNT(METHODS); i++) {
            atomic_int polls = 39;
            mz_options *options =
                options_from("method=%.*s %s", (int)strcspn(METHODS[i], " "), METHODS[i], sense);
            mz_options_stop_when(options, count_down, &polls);
            mz_result *result = solved_stqp(matrix, options);
            assert_int_equal(result->status, MZ_STATUS_INTERRUPTED);
            assert_true((result->bound - truth->value) * (maximize ? -1 : 1) <= 0);
            mz_result_free(result);
        }
        mz_result_free(truth);
        for (int k = 0; k < 140 * 140; k++)
            matrix->q[k] = -matrix->q[k];
    }
    mz_matrix_free(matrix);
}

TEST(a_budget_of_starts_gives_one_point_for_any_threads) {
    static const char *const SETTINGS[] = {"method=quotient", "method=quartic target=-6",
                                           "method=auto"};
    mz_matrix *matrix;
    OK(mz_matrix_generate, "nowak 150 0.6", NULL, &matrix);
    for (size_t s = 0; s < MZ_COUNT(SETTINGS); s++) {
        mz_result *one = solved_stqp(matrix, options_from("starts=100 threads=1 %s", SETTINGS[s]));
        mz_result *many = solved_stqp(matrix, options_from("starts=100 threads=5 %s", SETTINGS[s]));
        assert_memory_equal(one->x, many->x, 150 * sizeof *one->x);
        assert_int_equal(one->status, many->status);
        assert_int_equal(one->starts, many->starts);
        assert_near(kkt_residual(matrix, one->x), 0, 1e-12);
        mz_result_free(one);
        mz_result_free(many);
    }
    mz_matrix_free(matrix);
}

/* Such a support is beyond the faces. The optimum is tiny beside the entries, and the DNN bound
 * must not take itself for converged at their scale. */
TEST(the_dnn_bound_proves_a_shifted_covariance) {
    enum { N = 70 };
    static double samples[N][2 * N], q[N][N];
    mz_random random = mz_random_stream(3, 0);
    for (int i = 0; i < N; i++) {
        for (int t = 0; t < 2 * N; t++)
            samples[i][t] = mz_random_normal(&random);
        for (int j = 0; j <= i; j++)
            q[i][j] = q[j][i] =
                mz_dot(samples[i], samples[j], 2 * (size_t)N) / (2 * N) - 0.23 * (i == j);
    }
    mz_matrix *matrix = matrix_of(N, *q, NULL);
    mz_result *result = solved_stqp(matrix, options_from("time-limit=120")), *bound;
    OK(mz_bound_matrix, matrix, NULL, &bound);
    assert_int_equal(result->status, MZ_STATUS_OPTIMAL);
    assert_near(bound->bound, result->value, 1e-6 * fabs(result->value));
    mz_result_free(bound);
    mz_result_free(result);
    mz_matrix_free(matrix);
}

TEST(a_face_search_proves_its_ceiling_or_finds_the_optimum_below_it) {
    const mz_options options = mz_options_or_defaults(NULL);
    for (int seed = 0; seed < 120; seed++) {
        mz_matrix *matrix = random_matrix(seed % 2 ? UNIFORM : INTEGER, 10, seed);
        mz_pool pool = {0};
        mz_simplex_program program;
        mz_best_point best;
        mz_ladder ladder = {0};
        mz_run run;
        mz_run_begin(&run, &options, true);
        OK(mz_simplex_program_of, matrix, false, 1e-6, &program, &pool);
        OK(mz_best_point_init, &best, &run, &program, &pool);
        OK(mz_ladder_init, &ladder, &best, &pool);
        const double truth =
            (double)((brute_force_stqp(matrix, 1) - program.shift) / program.scale);
        mz_face_search_restart(&ladder.faces, truth * (0.8 + seed % 5 * 0.1));
        OK(mz_face_search_run, &ladder.faces, INT64_MAX);
        assert_true(best.bound <= truth);
        assert_near(best.bound, fmin(truth, ladder.faces.ceiling), 1e-5);
        ladder = (mz_ladder){0};
        OK(mz_ladder_init, &ladder, &best, &pool);
        do
            OK(mz_search_face_trees, &ladder.faces, &run);
        while (mz_ladder_step(&ladder) && !mz_best_point_satisfied(&best));
        assert_true(best.bound <= truth);
        assert_near(best.bound, truth, 1e-5);
        mz_run_end(&run);
        mz_pool_free(&pool);
        mz_matrix_free(matrix);
    }
}

RUN_TESTS(CASE(the_dnn_bound_proves_a_shifted_covariance),
          CASE(a_face_search_proves_its_ceiling_or_finds_the_optimum_below_it),
          CASE(a_stationary_barycentre_is_not_taken_for_the_minimum),
          CASE(results_do_not_depend_on_the_scale),
          CASE(an_asymmetric_matrix_is_symmetrised_with_a_note),
          CASE(a_linear_term_matches_brute_force),
          CASE(a_convex_program_is_proved_without_a_search),
          CASE(a_stopped_run_has_a_point_and_a_bound_around_the_optimum),
          CASE(a_budget_of_starts_gives_one_point_for_any_threads))
