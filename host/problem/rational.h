/* A matrix in rational arithmetic, with its entries as they were written: 0.1 is a tenth.
 * GMP ends the process if it runs out of memory, so only copositivity checks come here. */
#ifndef MZ_PROBLEM_RATIONAL_H
#define MZ_PROBLEM_RATIONAL_H

#include "problem/matrix.h"

#include <gmp.h>

/* Zeros, or null. */
mpq_t *mz_rationals_create(size_t count);
void mz_rationals_free(mpq_t *rationals, size_t count);

/* Reads a decimal numeral with an optional exponent, or a fraction of two. */
bool mz_rational_parse(mpq_t value, const char *text);

/* Entry (i, j) of (Q + Q')/2. */
void mz_rational_entry(mpq_t value, const mz_matrix *matrix, int i, int j);

/* Whether x >= 0 and x'Qx < 0, exactly. */
bool mz_is_witness(const mz_matrix *matrix, mpq_t *x);

#endif
