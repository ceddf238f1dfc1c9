/* The scale on which given weights become integers: an exact one if any fits, or else a rounded
 * one.
 */
#include "problem/weights.h"

#include <math.h>
#include <string.h>

/* The most that scaled weights add up to. Whole ones may use every bit, as other solvers allow. */
#define MOST_SCALED (INT64_C(1) << 60)

/* An exponent that no weight has, and those that a second tier may have. */
enum { NO_TIER = 2 * MZ_LARGEST_EXPONENT, LOWEST_TIER = -350, TIERS = 700 };

/* digits * 10^shift, rounded up; INT64_MAX if that is too large. */
static int64_t shifted(int64_t digits, int shift) {
    for (; shift > 0 && digits; shift--)
        if (__builtin_mul_overflow(digits, 10, &digits))
            return INT64_MAX;
    for (; shift < 0 && digits > 1; shift++)
        digits = (digits - 1) / 10 + 1;
    return digits;
}

static int64_t saturated_sum(int64_t a, int64_t b) {
    return a > INT64_MAX - b ? INT64_MAX : a + b;
}

/* Whether the integers of these exponents, and their total, fit. It settles the carry. */
static bool try_tiers(mz_given_weights *scale, int n, int64_t *weights) {
    const mz_weight *values = scale->values;
    int64_t low = 0, high = 0, total;
    for (int v = 0; v < n; v++) {
        const bool is_high = values[v].exponent >= scale->high_exponent;
        const int exponent = is_high ? scale->high_exponent : scale->exponent;
        int64_t *sum = is_high ? &high : &low;
        weights[v] = shifted(MZ_MAX(values[v].digits, 0), values[v].exponent - exponent);
        *sum = saturated_sum(*sum, weights[v]);
    }
    const int64_t most = scale->exponent || high ? MOST_SCALED : MZ_MOST_WEIGHT;
    if (low >= shifted(1, scale->high_exponent - scale->exponent) ||
        __builtin_mul_overflow(high, low + 1, &total) || saturated_sum(total, low) > most)
        return false;
    scale->carry = high ? low + 1 : INT64_MAX;
    scale->unit_size =
        high ? pow(10, scale->high_exponent) / (double)scale->carry : pow(10, scale->exponent);
    for (int v = 0; v < n && high; v++)
        weights[v] *= values[v].exponent >= scale->high_exponent ? scale->carry : 1;
    return true;
}

static bool try_powers_of_ten(mz_given_weights *scale, int n, int64_t *weights) {
    bool present[TIERS] = {false};
    int least = NO_TIER;
    for (const mz_weight *value = scale->values; value < scale->values + n; value++) {
        if (value->digits <= 0)
            continue;
        if (value->numeral)
            return false;
        if (value->exponent >= LOWEST_TIER)
            present[value->exponent - LOWEST_TIER] = true;
        least = MZ_MIN(least, value->exponent);
    }
    scale->exponent = MZ_MIN(least, 0);
    scale->high_exponent = NO_TIER;
    if (try_tiers(scale, n, weights))
        return true;
    scale->exponent = least;
    for (int tier = TIERS - 1; tier >= 0; tier--) {
        scale->high_exponent = LOWEST_TIER + tier;
        if (present[tier] && try_tiers(scale, n, weights))
            return true;
    }
    return false;
}

static bool has_short_denominator(mz_arithmetic *math, const mz_given_weights *scale, int n) {
    mz_rational zero = {0}, weight = {0};
    mz_rational_set_decimal(math, &zero, 0, 0);
    for (int v = 0; v < n && zero.denominator.size <= MZ_LARGEST_DENOMINATOR; v++) {
        const uint32_t numeral = scale->values[v].numeral;
        if (numeral && strchr(scale->numerals + numeral - 1, '/')) {
            mz_given_weight(math, scale, v, &weight);
            mz_rational_align(math, &zero, &weight);
        }
    }
    return zero.denominator.size <= MZ_LARGEST_DENOMINATOR;
}

/* The greatest number of which each weight is a whole multiple. False if they make too many. */
static bool find_common_measure(mz_arithmetic *math, const mz_given_weights *scale, int n,
                                mz_rational *unit) {
    mz_rational total = {0}, weight = {0};
    mz_rational_set_decimal(math, unit, 0, 0);
    mz_rational_set_decimal(math, &total, 0, 0);
    for (int v = 0; v < n; v++) {
        if (scale->values[v].digits <= 0)
            continue;
        mz_given_weight(math, scale, v, &weight);
        mz_rational_add(math, &total, 1, &weight);
        mz_rational_align(math, unit, &weight);
        mz_integer_gcd(math, &unit->numerator, &unit->numerator, &weight.numerator);
        if (mz_rational_quotient(math, &total, unit, /*up=*/false) > MOST_SCALED)
            return false;
    }
    return true;
}

/* An exponent at which the total is just below half of MOST_SCALED. The rest is for rounding. */
static int exponent_for_rounding(mz_arithmetic *math, const mz_given_weights *scale, int n) {
    long double total = 0x1p-1074L;
    mz_rational weight = {0};
    for (int v = 0; v < n; v++) {
        const mz_weight value = scale->values[v];
        if (value.digits > 0 && value.numeral) {
            mz_given_weight(math, scale, v, &weight);
            total += math->pool.failed ? 0 : mz_rational_value(&weight);
        } else if (value.digits > 0) {
            total += value.digits * powl(10, value.exponent);
        }
    }
    return (int)ceill(log10l(2 * total / MOST_SCALED));
}

static void count_units(mz_arithmetic *math, const mz_given_weights *scale, mz_rational *unit,
                        int n, int64_t *weights) {
    mz_rational weight = {0};
    for (int v = 0; v < n; v++) {
        const mz_weight value = scale->values[v];
        if (value.digits <= 0) {
            weights[v] = 0;
        } else if (scale->rounded && !value.numeral) {
            weights[v] = shifted(value.digits, value.exponent - scale->exponent);
        } else {
            mz_given_weight(math, scale, v, &weight);
            weights[v] = mz_rational_quotient(math, &weight, unit, /*up=*/true);
        }
    }
}

static mz_code scale_by_rationals(mz_arithmetic *math, mz_given_weights *scale, int n,
                                  int64_t *weights, mz_pool *pool, mz_error *error) {
    mz_rational unit = {0};
    if (!has_short_denominator(math, scale, n))
        return mz_fail(error, MZ_ERROR_INPUT,
                       "the weights are fractions whose common denominator has thousands of "
                       "digits; write them as decimals");
    scale->carry = INT64_MAX;
    scale->exponent = 0;
    scale->rounded = !find_common_measure(math, scale, n, &unit);
    if (scale->rounded) {
        scale->exponent = exponent_for_rounding(math, scale, n);
        mz_rational_set_decimal(math, &unit, 1, scale->exponent);
    } else {
        scale->unit = mz_rational_text(math, &unit, pool);
    }
    count_units(math, scale, &unit, n, weights);
    if (math->pool.failed || !(scale->rounded || scale->unit))
        return mz_out_of_memory(error);
    scale->unit_size = mz_rational_value(&unit);
    return MZ_OK;
}

mz_code mz_find_weight_scale(mz_given_weights *given, int n, int64_t *weights, mz_pool *pool,
                             mz_error *error) {
    if (try_powers_of_ten(given, n, weights))
        return MZ_OK;
    mz_arithmetic math = {0};
    const mz_code code = scale_by_rationals(&math, given, n, weights, pool, error);
    mz_pool_free(&math.pool);
    return code;
}
