#include "base/random.h"
#include "support/engines.h"

enum { N = 12 };
static const double INVERSE_EPSILON = 2;

/* Formulas (7), (14) and (3) of the paper, in double precision. */
static double paper_form(mz_form form, const mz_task *task, const double *x, double *z, double *s,
                         double *q) {
    *s = *q = 0;
    for (int i = 0; i < N; i++) {
        z[i] = 0;
        for (int j = 0; j < N; j++)
            z[i] += task_entry(task, i, j) * x[j] * x[j];
        *s += x[i] * x[i];
        *q += x[i] * x[i] * z[i];
    }
    const double phi = *q / 2;
    return form == MZ_QUOTIENT  ? phi / pow(*s, 2)
           : form == MZ_QUARTIC ? phi - *s
                                : phi * (3 - 2 * *s) + INVERSE_EPSILON * pow(*s - 1, 2);
}

static void check_gradient(mz_form form, const mz_task *task, double *x) {
    double z[N], moved[N], s, q;
    const double value = paper_form(form, task, x, z, &s, &q), h = 1e-6;
    mz_slope slope;
    assert_near(mz_form_value(form, s, q, INVERSE_EPSILON, &slope), value, 1e-6);
    for (int i = 0; i < N; i++) {
        x[i] += h;
        const double above = paper_form(form, task, x, moved, &s, &q);
        x[i] -= 2 * h;
        const double below = paper_form(form, task, x, moved, &s, &q);
        x[i] += h;
        assert_near(mz_gradient(slope, x[i], z[i]), (above - below) / (2 * h), 1e-5);
    }
}

TEST(gradients_match_finite_differences) {
    for (int seed = 0; seed < 20; seed++) {
        mz_pool pool = {0};
        const mz_task task = seed % 2 ? random_graph_task(N, 0.5, seed, &pool)
                                      : random_matrix_task(N, 0, seed, &pool);
        mz_random random = mz_random_stream(seed, 1);
        double x[N];
        for (int i = 0; i < N; i++)
            x[i] = (0.15 + 0.2 * mz_random_real(&random)) * (i % 3 ? 1 : -1);
        for (mz_form form = MZ_QUOTIENT; form < MZ_NO_DESCENT; form++)
            check_gradient(form, &task, x);
        mz_pool_free(&pool);
    }
}

TEST(a_trial_that_is_not_finite_shortens_the_step) {
    const mz_descent_rule rule = {MZ_QUARTIC, false, 1e-4F, 100};
    mz_descent descent = {0};
    mz_slope slope;
    const mz_trial start = {1, 0.5F, 0.1F, 0.1F}, overflowed = {INFINITY, INFINITY, 0, 0};
    assert_int_equal(mz_descent_judge(&descent, rule, start, &slope), MZ_ACCEPT);
    assert_true(mz_descent_turn(&descent, rule, start, slope, 1, 0));
    const float step = descent.step;
    assert_int_equal(mz_descent_judge(&descent, rule, overflowed, &slope), MZ_RETRY);
    assert_near(descent.step, step / 10, 1e-7);
}

RUN_TESTS(CASE(gradients_match_finite_differences),
          CASE(a_trial_that_is_not_finite_shortens_the_step))
