#include "problem/rational.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Multiplies by base^exponent, for a base of at most 10. */
static void scale(mz_arithmetic *math, mz_rational *x, uint64_t base, long exponent) {
    mz_integer *side = exponent < 0 ? &x->denominator : &x->numerator;
    for (long left = labs(exponent); left > 0;) {
        uint64_t power = 1;
        for (; left > 0 && power <= UINT64_MAX / 10; left--)
            power *= base;
        mz_integer_extend(math, side, power, 0);
    }
}

/* Returns the end of the numeral, or null. */
static const char *parse_decimal(mz_arithmetic *math, mz_rational *to, const char *text) {
    const bool negative = *text == '-';
    long exponent = 0, digits = 0;
    mz_integer_set(math, &to->numerator, 0);
    mz_integer_set(math, &to->denominator, 1);
    text += negative;
    for (bool fractional = false; (*text >= '0' && *text <= '9') || (*text == '.' && !fractional);
         text++) {
        fractional |= *text == '.';
        if (*text == '.')
            continue;
        mz_integer_extend(math, &to->numerator, 10, (uint64_t)(*text - '0'));
        exponent -= fractional;
        digits++;
    }
    char *end = (char *)text;
    const long stated = *text == 'e' ? strtol(text + 1, &end, 10) : 0;
    if (!digits || stated > MZ_LARGEST_EXPONENT || stated < -MZ_LARGEST_EXPONENT)
        return NULL;
    scale(math, to, 10, exponent + stated);
    to->numerator.size *= negative ? -1 : 1;
    return end;
}

static const char *parse_fraction(mz_arithmetic *math, mz_rational *to, const char *text) {
    text = parse_decimal(math, to, text);
    if (!text || *text != '/')
        return text;
    mz_rational divisor = {math->spare[0], math->spare[1]};
    text = parse_decimal(math, &divisor, text + 1);
    math->spare[0] = divisor.numerator;
    math->spare[1] = divisor.denominator;
    divisor.denominator.size *= mz_integer_sign(&divisor.numerator);
    divisor.numerator.size = abs(divisor.numerator.size);
    mz_integer_multiply(math, &to->numerator, &to->numerator, &divisor.denominator);
    mz_integer_multiply(math, &to->denominator, &to->denominator, &divisor.numerator);
    return divisor.numerator.size ? text : NULL;
}

bool mz_rational_parse(mz_arithmetic *math, mz_rational *to, const char *text) {
    mz_rational term = {0};
    text = parse_fraction(math, to, text);
    while (text && *text == '+' && to->denominator.size < MZ_LARGEST_DENOMINATOR &&
           !math->pool.failed) {
        text = parse_fraction(math, &term, text + 1);
        if (text)
            mz_rational_add(math, to, 1, &term);
    }
    return text && !*text;
}

void mz_rational_set(mz_arithmetic *math, mz_rational *to, double value) {
    int exponent;
    const uint64_t mantissa = (uint64_t)ldexp(frexp(fabs(value), &exponent), 53);
    const int zeros = mantissa ? __builtin_ctzll(mantissa) : 53;
    mz_integer_set(math, &to->numerator, mantissa >> zeros);
    mz_integer_set(math, &to->denominator, 1);
    scale(math, to, 2, exponent - 53 + zeros);
    to->numerator.size *= value < 0 ? -1 : 1;
}

void mz_rational_set_decimal(mz_arithmetic *math, mz_rational *to, int64_t digits, int exponent) {
    mz_integer_set(math, &to->numerator, (uint64_t)llabs(digits));
    mz_integer_set(math, &to->denominator, 1);
    scale(math, to, 10, exponent);
    to->numerator.size *= digits < 0 ? -1 : 1;
}

void mz_rational_align(mz_arithmetic *math, mz_rational *a, mz_rational *b) {
    mz_integer *for_a = math->spare, *for_b = math->spare + 1;
    if (mz_integer_compare(&a->denominator, &b->denominator) == 0)
        return;
    mz_integer_gcd(math, for_b, &a->denominator, &b->denominator);
    mz_integer_divide(math, for_a, &b->denominator, for_b);
    mz_integer_divide(math, for_b, &a->denominator, for_b);
    mz_integer_multiply(math, &a->numerator, &a->numerator, for_a);
    mz_integer_multiply(math, &b->numerator, &b->numerator, for_b);
    mz_integer_multiply(math, &a->denominator, &a->denominator, for_a);
    mz_integer_copy(math, &b->denominator, &a->denominator);
}

void mz_rational_add(mz_arithmetic *math, mz_rational *sum, int sign, mz_rational *term) {
    mz_rational_align(math, sum, term);
    mz_integer_add(math, &sum->numerator, &sum->numerator, sign, &term->numerator);
}

int mz_rational_compare(mz_arithmetic *math, mz_rational *a, mz_rational *b) {
    mz_rational_align(math, a, b);
    return mz_integer_compare(&a->numerator, &b->numerator);
}

int64_t mz_rational_quotient(mz_arithmetic *math, mz_rational *a, mz_rational *b, bool up) {
    mz_integer *quotient = math->spare;
    mz_rational_align(math, a, b);
    mz_integer_divide(math, quotient, &a->numerator, &b->numerator);
    if (math->pool.failed || quotient->size > 1)
        return INT64_MAX;
    const uint64_t whole = quotient->size ? quotient->limbs[0] : 0;
    return whole >= INT64_MAX ? INT64_MAX : (int64_t)whole + (up && math->rest.size);
}

char *mz_rational_text(mz_arithmetic *math, mz_rational *x, mz_pool *pool) {
    mz_integer common = {0};
    mz_integer_gcd(math, &common, &x->numerator, &x->denominator);
    mz_integer_divide(math, &x->numerator, &x->numerator, &common);
    mz_integer_divide(math, &x->denominator, &x->denominator, &common);
    const char *above = mz_integer_text(math, &x->numerator, &math->pool),
               *below = mz_integer_text(math, &x->denominator, &math->pool);
    if (!above || !below)
        return NULL;
    const size_t room = strlen(above) + strlen(below) + 2;
    char *text = mz_pool_alloc(pool, room, 1);
    if (text)
        snprintf(text, room, strcmp(below, "1") == 0 ? "%s" : "%s/%s", above, below);
    return text;
}

/* Makes `multiple`, which begins as 0, a multiple of `divisor` too. */
static void cover(mz_arithmetic *math, mz_integer *multiple, const mz_integer *divisor,
                  mz_integer *factor) {
    if (!multiple->size)
        mz_integer_set(math, multiple, 1);
    mz_integer_gcd(math, factor, multiple, divisor);
    mz_integer_divide(math, factor, divisor, factor);
    mz_integer_multiply(math, multiple, multiple, factor);
}

/* to = x multiple, which is whole. */
static void clear_denominator(mz_arithmetic *math, mz_integer *to, const mz_rational *x,
                              const mz_integer *multiple) {
    mz_integer_divide(math, to, multiple, &x->denominator);
    mz_integer_multiply(math, to, to, &x->numerator);
}

static const mz_rational *given_entry(mz_whole_matrix *self, int i, int j) {
    const mz_matrix *matrix = self->matrix;
    const mz_numerals *written = &matrix->written;
    const size_t k = (size_t)i * matrix->n + j;
    const bool has_numeral = written->starts && written->starts[k];
    if (has_numeral &&
        mz_rational_parse(self->math, &self->entry, written->text + written->starts[k] - 1))
        return &self->entry;
    self->beyond_reach |= has_numeral;
    mz_rational_set(self->math, &self->entry,
                    (matrix->asymmetric ? matrix->asymmetric : matrix->q)[k]);
    return &self->entry;
}

static const mz_rational *linear_entry(mz_whole_matrix *self, int i) {
    mz_rational_set(self->math, &self->entry, self->matrix->linear[i]);
    return &self->entry;
}

void mz_whole_matrix_cover(mz_whole_matrix *self, int i, int j) {
    cover(self->math, &self->denominator, &given_entry(self, i, j)->denominator, &self->factor);
    if (self->matrix->linear && i == j)
        cover(self->math, &self->denominator, &linear_entry(self, i)->denominator, &self->factor);
}

static void add_whole(mz_whole_matrix *self, mz_integer *to, const mz_rational *term) {
    clear_denominator(self->math, &self->term, term, &self->denominator);
    mz_integer_add(self->math, to, to, 1, &self->term);
}

void mz_whole_entry(mz_whole_matrix *self, mz_integer *to, int i, int j) {
    clear_denominator(self->math, to, given_entry(self, i, j), &self->denominator);
    add_whole(self, to, given_entry(self, j, i));
    for (int side = 0; side < 2 && self->matrix->linear; side++)
        add_whole(self, to, linear_entry(self, side ? i : j));
}

/* The objective at x / sum x. False if x has a negative entry, or the numerals are beyond reach. */
static bool evaluate(mz_arithmetic *math, const mz_matrix *matrix, const mz_rational *x,
                     mz_rational *value) {
    mz_whole_matrix q = {math, matrix};
    mz_integer denominator = {0}, entry = {0}, row = {0}, sum = {0}, *y;
    if (!MZ_ALLOC(&math->pool, y, matrix->n))
        return false;
    for (int i = 0; i < matrix->n; i++) {
        if (x[i].numerator.size < 0)
            return false;
        cover(math, &denominator, &x[i].denominator, &entry);
        for (int j = 0; j < matrix->n && x[i].numerator.size; j++)
            if (x[j].numerator.size)
                mz_whole_matrix_cover(&q, i, j);
    }
    for (int i = 0; i < matrix->n; i++) {
        clear_denominator(math, y + i, x + i, &denominator);
        mz_integer_add(math, &sum, &sum, 1, y + i);
        mz_integer_set(math, &row, 0);
        for (int j = 0; j <= i && y[i].size; j++)
            if (y[j].size) {
                mz_whole_entry(&q, &entry, i, j);
                if (j < i) /* for its mirror image too */
                    mz_integer_add(math, &entry, &entry, 1, &entry);
                mz_integer_add_product(math, &row, 1, &entry, y + j);
            }
        mz_integer_add_product(math, &value->numerator, 1, &row, y + i);
    }
    mz_integer_multiply(math, &sum, &sum, &sum);
    mz_integer_multiply(math, &value->denominator, &sum, &q.denominator);
    mz_integer_extend(math, &value->denominator, 2, 0);
    return !math->pool.failed && !q.beyond_reach;
}

bool mz_is_witness(mz_arithmetic *math, const mz_matrix *matrix, const mz_rational *x) {
    mz_rational value = {0};
    return evaluate(math, matrix, x, &value) && value.numerator.size < 0;
}

double mz_exact_objective(mz_arithmetic *math, const mz_matrix *matrix, const double *x) {
    mz_rational value = {0}, *exact = mz_pool_alloc(&math->pool, matrix->n, sizeof *exact);
    for (int i = 0; i < matrix->n && exact; i++)
        mz_rational_set(math, exact + i, x[i]);
    return exact && evaluate(math, matrix, exact, &value) ? mz_rational_value(&value) : NAN;
}
