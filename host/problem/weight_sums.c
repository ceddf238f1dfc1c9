#include "problem/weight_sums.h"

#include "base/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The digits that are shown of a decimal that ends, and of one that does not. */
enum { MOST_DIGITS = 680, ENDLESS_DIGITS = 20 };

static bool finish(mz_arithmetic *math) {
    const bool failed = math->pool.failed;
    mz_pool_free(&math->pool);
    return !failed;
}

static bool is_whole(const mz_given_weights *given) {
    return !given || (!given->exponent && given->carry == INT64_MAX && !given->unit);
}

/* Takes whatever strtod does. Where that is no plain decimal, its double stands in. */
static void read_numeral(mz_arithmetic *math, const char *numeral, mz_rational *to) {
    char *plain = mz_pool_string(&math->pool, numeral, strlen(numeral));
    double value = 0;
    for (char *letter = plain; letter && *letter; letter++)
        if (*letter == 'E')
            *letter = 'e';
    if (plain && mz_rational_parse(math, to, plain + (*plain == '+')))
        return;
    mz_parse_real(numeral, &value);
    mz_rational_set(math, to, value);
}

/* Adds one in the last place. The digits begin with a 0, which takes the carry. */
static void round_up(char *digits, int count) {
    for (; digits[count - 1] == '9'; count--)
        digits[count - 1] = '0';
    digits[count - 1]++;
}

/* `top` is the first digit's place. It has an exponent if it is tiny, or a whole number that JSON
 * readers could not hold. */
static void lay_out(const char *digits, int count, int top, bool negative, mz_exact_text *number) {
    const int bottom = top - count + 1;
    const bool scientific = top < -19 || (bottom >= 0 && top >= 18);
    const int point = scientific ? top : 0;
    char *at = number->text;
    if (negative)
        *at++ = '-';
    for (int place = MZ_MAX(top, point); place >= MZ_MIN(bottom, point); place--) {
        *at++ = (char)(place <= top && place >= bottom ? digits[top - place] : '0');
        if (place == point && place > bottom)
            *at++ = '.';
    }
    *at = '\0';
    if (scientific)
        mz_append(number->text, sizeof number->text, "e%d", top);
}

/* A decimal that ends has no more places than its denominator has bits. */
static void write_decimal(mz_arithmetic *math, mz_rational *x, mz_exact_text *number) {
    const int places = 64 * x->denominator.size + ENDLESS_DIGITS;
    const bool negative = x->numerator.size < 0;
    mz_rational power = {0};
    *number = mz_whole_text(0);
    x->numerator.size = abs(x->numerator.size);
    mz_rational_set_decimal(math, &power, 1, places);
    mz_integer_multiply(math, &x->numerator, &x->numerator, &power.numerator);
    mz_integer_divide(math, &x->numerator, &x->numerator, &x->denominator);
    const bool endless = math->rest.size;
    const char *all = mz_integer_text(math, &x->numerator, &math->pool);
    if (!all || !x->numerator.size)
        return;
    const int length = (int)strlen(all);
    int count = 1 + MZ_MIN(length, endless ? ENDLESS_DIGITS : MOST_DIGITS);
    char digits[MOST_DIGITS + 1] = "0";
    memcpy(digits + 1, all, count - 1);
    if (endless || all[count - 1 + strspn(all + count - 1, "0")])
        round_up(digits, count);
    while (digits[count - 1] == '0')
        count--;
    const int first = digits[0] == '0';
    lay_out(digits + first, count - first, length - places - first, negative, number);
}

mz_exact_text mz_whole_text(int64_t number) {
    mz_exact_text whole;
    mz_write_integer(whole.text, number);
    return whole;
}

bool mz_units_text(const mz_given_weights *given, int64_t units, mz_exact_text *text) {
    mz_write_integer(text->text, units);
    if (is_whole(given))
        return true;
    mz_arithmetic math = {0};
    mz_rational worth = {0}, other = {0};
    if (given->unit) {
        mz_rational_parse(&math, &worth, given->unit);
        mz_integer_extend(&math, &worth.numerator, (uint64_t)units, 0);
    } else {
        mz_rational_set_decimal(&math, &worth, units % given->carry, given->exponent);
    }
    if (given->carry < INT64_MAX) {
        mz_rational_set_decimal(&math, &other, units / given->carry, given->high_exponent);
        mz_rational_add(&math, &worth, 1, &other);
    }
    write_decimal(&math, &worth, text);
    return finish(&math);
}

static mz_rational add_up(mz_arithmetic *math, const mz_given_weights *given, mz_summands terms,
                          bool with_negatives) {
    mz_rational sum = {0}, weight = {0};
    mz_rational_set_decimal(math, &sum, 0, 0);
    for (const int *v = terms.vertices; v < terms.vertices + terms.count; v++)
        if (with_negatives || given->values[*v].digits > 0) {
            mz_given_weight(math, given, *v, &weight);
            mz_rational_add(math, &sum, 1, &weight);
        }
    return sum;
}

bool mz_total_text(const mz_graph *graph, bool weighted, const int *vertices, int count,
                   mz_exact_text *text) {
    const int64_t *weights = weighted ? graph->weights : NULL;
    const mz_given_weights *given = weights ? graph->given : NULL;
    bool units_are_exact = !given || !given->rounded;
    for (int k = 0; k < count && given; k++)
        units_are_exact &= !mz_has_negative_weight(graph, vertices[k]);
    if (units_are_exact)
        return mz_units_text(given, mz_total_weight(weights, vertices, count), text);
    mz_arithmetic math = {0};
    mz_rational sum = add_up(&math, given, (mz_summands){vertices, count}, /*with_negatives=*/true);
    write_decimal(&math, &sum, text);
    return finish(&math);
}

/* The units of the upper tier that fit `amount`, which is left with the rest. */
static int64_t take_high_units(mz_arithmetic *math, const mz_given_weights *given,
                               mz_rational *amount) {
    mz_rational high = {0};
    mz_rational_set_decimal(math, &high, 1, given->high_exponent);
    const int64_t count = mz_rational_quotient(math, amount, &high, /*up=*/false);
    mz_rational_set_decimal(math, &high, count, given->high_exponent);
    mz_rational_add(math, amount, -1, &high);
    return count;
}

bool mz_units_at_least(const mz_given_weights *given, const char *numeral, int64_t *units) {
    if (is_whole(given) && mz_parse_integer(numeral, units))
        return true;
    const int64_t carry = given ? given->carry : INT64_MAX;
    mz_arithmetic math = {0};
    mz_rational amount = {0}, unit = {0};
    read_numeral(&math, numeral, &amount);
    amount.numerator.size = MZ_MAX(amount.numerator.size, 0);
    if (given && given->unit)
        mz_rational_parse(&math, &unit, given->unit);
    else
        mz_rational_set_decimal(&math, &unit, 1, given ? given->exponent : 0);
    const int64_t high = carry < INT64_MAX ? take_high_units(&math, given, &amount) : 0;
    const int64_t low = mz_rational_quotient(&math, &amount, &unit, /*up=*/true);
    if (__builtin_mul_overflow(high, carry, units) ||
        __builtin_add_overflow(*units, MZ_MIN(low, carry), units))
        *units = INT64_MAX;
    return finish(&math);
}

bool mz_compare_totals(const mz_given_weights *given, mz_summands a, mz_summands b, int *order) {
    mz_arithmetic math = {0};
    mz_rational first = add_up(&math, given, a, /*with_negatives=*/false);
    mz_rational second = add_up(&math, given, b, /*with_negatives=*/false);
    *order = mz_rational_compare(&math, &first, &second);
    return finish(&math);
}

bool mz_compare_total(const mz_given_weights *given, mz_summands a, const char *numeral,
                      int *order) {
    mz_arithmetic math = {0};
    mz_rational first = add_up(&math, given, a, /*with_negatives=*/false);
    mz_rational second = {0};
    read_numeral(&math, numeral, &second);
    *order = mz_rational_compare(&math, &first, &second);
    return finish(&math);
}

bool mz_compare_numerals(const char *a, const char *b, int *order) {
    mz_arithmetic math = {0};
    mz_rational first = {0}, second = {0};
    read_numeral(&math, a, &first);
    read_numeral(&math, b, &second);
    *order = mz_rational_compare(&math, &first, &second);
    return finish(&math);
}
