/* Every exact method against brute force. MOTZKIN_TRIALS asks for more matrices than CI tries. */
#include "stqp/bound/simple.h"
#include "stqp/exact/faces.h"
#include "support/simplex.h"

static double spread(const mz_matrix *matrix, double sign, double optimum) {
    double least = INFINITY;
    for (int k = 0; k < matrix->n * matrix->n; k++)
        least = fmin(least, sign * matrix->q[k]);
    return fmax(sign * optimum - least, fabs(optimum));
}

/* `must_prove`: the kinds on which the method must also close the gap. */
static void compare(const char *settings, int count, int largest, unsigned must_prove) {
    for (int seed = 0; seed < count; seed++) {
        const matrix_kind kind = seed % MATRIX_KINDS;
        const double sign = seed % 7 == 6 ? -1 : 1;
        mz_matrix *matrix = random_matrix(kind, 1 + seed / MATRIX_KINDS % largest, seed);
        const double truth = brute_force_stqp(matrix, sign), scale = spread(matrix, sign, truth);
        mz_result *result = solved_stqp(matrix, options_from("threads=%d %s %s", 1 + seed % 2,
                                                             settings, sign < 0 ? "maximize" : ""));
        if (sign * (result->bound - truth) > 1e-15 * scale ||
            fabs(result->value - truth) > 1e-6 * scale ||
            ((must_prove >> kind & 1) && result->status != MZ_STATUS_OPTIMAL))
            fail_msg("%s, seed %d: value %.15g and bound %.15g, for %.15g", settings, seed,
                     result->value, result->bound, truth);
        mz_result_free(result);
        mz_matrix_free(matrix);
    }
}

TEST(auto_and_faces_prove_the_optimum) {
    compare("method=auto", trials(600), 10, ~0U);
    compare("method=faces", trials(600), 10, ~0U);
    compare("method=faces kernel=portable", trials(120), 10, ~0U);
}

#ifdef MOTZKIN_GLPK
/* On the rest, GLPK's tolerances may leave a gap; value and bound must be right all the same. */
static const unsigned WELL_SCALED = ~(1U << BADLY_SCALED);

TEST(kkt_proves_the_optimum_in_each_variant) {
    for (int variant = 0; variant < 4; variant++) {
        char settings[80];
        snprintf(settings, sizeof settings, "method=kkt branching=%s order=%s",
                 variant % 2 ? "binary" : "nary", variant / 2 ? "depth-first" : "best-bound");
        compare(settings, trials(216), 9, WELL_SCALED);
    }
}

TEST(the_milps_prove_the_optimum_in_each_variant) {
    for (int variant = 0; variant < 8; variant++) {
        char settings[80];
        snprintf(settings, sizeof settings, "method=milp%d milp-bound=%s %s", 1 + variant % 2,
                 variant / 4 ? "dnn" : "simple", variant / 2 % 2 ? "valid-inequalities" : "");
        compare(settings, trials(96), 8, WELL_SCALED);
    }
}
#else
TEST(kkt_proves_the_optimum_in_each_variant) {
    skip();
}

TEST(the_milps_prove_the_optimum_in_each_variant) {
    skip();
}
#endif

/* From the best vertex, with no help from the descents, and cut off after a few nodes at a time. */
TEST(the_face_search_alone_finds_the_optimum_and_its_bound_always_holds) {
    for (int seed = 0; seed < trials(600); seed++) {
        mz_matrix *matrix = random_matrix(seed % MATRIX_KINDS, 2 + seed / MATRIX_KINDS % 10, seed);
        const double truth = brute_force_stqp(matrix, 1), scale = spread(matrix, 1, truth);
        const mz_options options = mz_options_or_defaults(NULL);
        mz_pool pool = {0};
        mz_simplex_program program;
        mz_best_point best;
        mz_face_search faces = {0};
        mz_run run;
        mz_run_begin(&run, &options, true);
        OK(mz_simplex_program_of, matrix, false, 1e-6, &program, &pool);
        OK(mz_best_point_init, &best, &run, &program, &pool);
        OK(mz_face_search_init, &faces, &best, &pool);
        for (int stage = 0; stage < 2 && !program.trivial; stage++) {
            OK(mz_face_search_run, &faces, stage ? INT64_MAX : 0);
            assert_true(mz_program_bound(&program, best.bound) <= truth + 1e-15 * scale);
        }
        assert_true(mz_best_point_satisfied(&best));
        assert_near(mz_matrix_objective(matrix, best.x), truth, 1e-6 * scale);
        mz_run_end(&run);
        mz_pool_free(&pool);
        mz_matrix_free(matrix);
    }
}

TEST(threads_and_kernels_agree_on_a_larger_search) {
    static const char *const SETTINGS[] = {"threads=1 kernel=portable", "threads=2", "threads=7"};
    mz_matrix *matrix;
    OK(mz_matrix_generate, "nowak 130 0.9", NULL, &matrix);
    mz_result *first = solved_stqp(matrix, options_from("method=quotient starts=2000"));
    for (size_t i = 0; i < MZ_COUNT(SETTINGS); i++) {
        mz_result *result = solved_stqp(matrix, options_from("method=faces %s", SETTINGS[i]));
        assert_int_equal(result->status, MZ_STATUS_OPTIMAL);
        assert_near(result->value, first->value, 1e-9);
        mz_result_free(result);
    }
    mz_result_free(first);
    mz_matrix_free(matrix);
}

RUN_TESTS(CASE(auto_and_faces_prove_the_optimum), CASE(kkt_proves_the_optimum_in_each_variant),
          CASE(the_milps_prove_the_optimum_in_each_variant),
          CASE(the_face_search_alone_finds_the_optimum_and_its_bound_always_holds),
          CASE(threads_and_kernels_agree_on_a_larger_search))
