/* A matrix in exact arithmetic, with its entries as they were written: 0.1 is a tenth. */
#pragma once

#include "problem/integer.h"
#include "problem/matrix.h"

/* Of a numeral; and in limbs, of a sum, which would take quadratic time if it grew further. */
enum { MZ_LARGEST_EXPONENT = 5000, MZ_LARGEST_DENOMINATOR = 300 };

/* Not always in lowest terms. The denominator is positive. */
typedef struct mz_rational {
    mz_integer numerator, denominator;
} mz_rational;

/* Reads a decimal numeral with an optional exponent, a fraction of two, or a sum of such. */
bool mz_rational_parse(mz_arithmetic *math, mz_rational *to, const char *text);
void mz_rational_set(mz_arithmetic *math, mz_rational *to, double value);

/* digits * 10^exponent. */
void mz_rational_set_decimal(mz_arithmetic *math, mz_rational *to, int64_t digits, int exponent);

/* Gives both the least common multiple of their denominators. The next three do that too. */
void mz_rational_align(mz_arithmetic *math, mz_rational *a, mz_rational *b);

/* sum += sign * term, where the sign is 1 or -1. */
void mz_rational_add(mz_arithmetic *math, mz_rational *sum, int sign, mz_rational *term);
int mz_rational_compare(mz_arithmetic *math, mz_rational *a, mz_rational *b);

/* a / b for a >= 0 and b > 0, rounded up or down; INT64_MAX if that is more. */
int64_t mz_rational_quotient(mz_arithmetic *math, mz_rational *a, mz_rational *b, bool up);

static inline double mz_rational_value(const mz_rational *x) {
    return mz_integer_ratio(&x->numerator, &x->denominator);
}

/* "p/q" in lowest terms, or "p", for a number that is not negative. From `pool`, or null. */
char *mz_rational_text(mz_arithmetic *math, mz_rational *x, mz_pool *pool);

/* Q + Q' + ce' + ec', times a common denominator. Begin with just the first two fields. */
typedef struct mz_whole_matrix {
    mz_arithmetic *math;
    const mz_matrix *matrix;
    mz_integer denominator, factor, term;
    mz_rational entry;
    bool beyond_reach; /* a numeral's exponent was too large, and its double stood in */
} mz_whole_matrix;

/* Takes entry (i, j) of Q into the common denominator. */
void mz_whole_matrix_cover(mz_whole_matrix *self, int i, int j);

/* Once (i, j) and (j, i) are covered, and nothing more will be. */
void mz_whole_entry(mz_whole_matrix *self, mz_integer *to, int i, int j);

/* Whether x >= 0 and x'Qx < 0, exactly. False also if memory is short. */
bool mz_is_witness(mz_arithmetic *math, const mz_matrix *matrix, const mz_rational *x);

/* x'Qx + c'x for the numbers as written, rounded once. x >= 0 is first scaled to sum 1. */
double mz_exact_objective(mz_arithmetic *math, const mz_matrix *matrix, const double *x);
