/* Our integers against GMP's own. */
#include "base/random.h"
#include "problem/rational.h"
#include "support/testing.h"

enum { MOST_LIMBS = 9 };

/* Limbs of all zeros and all ones bring out the carries. */
static mz_integer random_integer(mz_random *random, mp_limb_t limbs[MOST_LIMBS]) {
    int size = mz_random_below(random, MOST_LIMBS + 1);
    for (int k = 0; k < size; k++) {
        const int kind = mz_random_below(random, 4);
        limbs[k] = kind > 1 ? mz_random_wide(random) : -(mp_limb_t)kind;
    }
    while (size && !limbs[size - 1])
        size--;
    return (mz_integer){limbs, mz_random_below(random, 2) ? size : -size, MOST_LIMBS};
}

#define VIEW(x) mpz_roinit_n((mpz_t){{0}}, (x).size ? (x).limbs : &(mp_limb_t){0}, (x).size)

TEST(every_operation_matches_gmp) {
    mz_random random = mz_random_stream(1, 0);
    mz_arithmetic math = {0};
    mpz_t truth;
    mpz_init(truth);
    for (int round = 0; round < 20000; round++) {
        mp_limb_t limbs[2][MOST_LIMBS];
        mz_integer a = random_integer(&random, limbs[0]), b = random_integer(&random, limbs[1]),
                   x = {0};
        assert_int_equal(mz_integer_compare(&a, &b) < 0, mpz_cmp(VIEW(a), VIEW(b)) < 0);
        mz_integer_add(&math, &x, &a, -1, &b);
        mz_integer_add_product(&math, &x, 1, &x, &a);
        mpz_sub(truth, VIEW(a), VIEW(b));
        mpz_addmul(truth, truth, VIEW(a));
        assert_int_equal(mpz_cmp(VIEW(x), truth), 0);
        if (b.size) {
            assert_near(mz_integer_ratio(&a, &b) * mpz_get_d(VIEW(b)), mpz_get_d(VIEW(a)),
                        1e-14 * fabs(mpz_get_d(VIEW(a))));
            mz_integer_divide(&math, &x, &x, &b);
            mpz_tdiv_q(truth, truth, VIEW(b));
            assert_int_equal(mpz_cmp(VIEW(x), truth), 0);
        }
        a.size = abs(a.size);
        b.size = abs(b.size);
        mz_integer_gcd(&math, &x, &a, &b);
        mpz_gcd(truth, VIEW(a), VIEW(b));
        assert_int_equal(mpz_cmp(VIEW(x), truth), 0);
        char digits[20 * MOST_LIMBS + 2];
        assert_string_equal(mz_integer_text(&math, &a, &math.pool),
                            mpz_get_str(digits, 10, VIEW(a)));
    }
    mpz_clear(truth);
    mz_pool_free(&math.pool);
}

TEST(numerals_and_doubles_are_taken_exactly) {
    static const char *const CASES[][2] = {{"0.10", "1/10"},
                                           {"-1.5e2/-0.9", "500/3"},
                                           {"0", "0"},
                                           {"25e-2", "1/4"},
                                           {"1e21", "1000000000000000000000"}};
    mz_arithmetic math = {0};
    mz_rational x = {0};
    for (size_t k = 0; k < MZ_COUNT(CASES); k++) {
        assert_true(mz_rational_parse(&math, &x, CASES[k][0]));
        assert_string_equal(mz_rational_text(&math, &x, &math.pool), CASES[k][1]);
    }
    assert_false(mz_rational_parse(&math, &x, "1/0") || mz_rational_parse(&math, &x, "1x"));
    mz_rational_set(&math, &x, 0.1);
    assert_string_equal(mz_rational_text(&math, &x, &math.pool),
                        "3602879701896397/36028797018963968");
    static const double DOUBLES[] = {0, -4.9e-324, 1.7e308, -3};
    for (size_t k = 0; k < MZ_COUNT(DOUBLES); k++) {
        mz_rational_set(&math, &x, DOUBLES[k]);
        assert_near(mz_rational_value(&x), DOUBLES[k], 0);
    }
    mz_pool_free(&math.pool);
}

RUN_TESTS(CASE(every_operation_matches_gmp), CASE(numerals_and_doubles_are_taken_exactly))
