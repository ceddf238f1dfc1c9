#include "problem/rational.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_EXPONENT = 5000 };

mpq_t *mz_rationals_create(size_t count) {
    mpq_t *rationals = malloc((count + 1) * sizeof *rationals);
    for (size_t k = 0; k < count && rationals; k++)
        mpq_init(rationals[k]);
    return rationals;
}

void mz_rationals_free(mpq_t *rationals, size_t count) {
    for (size_t k = 0; k < count && rationals; k++)
        mpq_clear(rationals[k]);
    free(rationals);
}

/* Returns the end of the numeral, or null. */
static const char *parse_decimal(mpq_t value, const char *text) {
    const bool negative = *text == '-';
    long exponent = 0, digits = 0;
    mpq_set_ui(value, 0, 1);
    text += negative;
    for (bool fractional = false; (*text >= '0' && *text <= '9') || (*text == '.' && !fractional);
         text++) {
        if (*text == '.') {
            fractional = true;
            continue;
        }
        mpz_mul_ui(mpq_numref(value), mpq_numref(value), 10);
        mpz_add_ui(mpq_numref(value), mpq_numref(value), (unsigned long)(*text - '0'));
        exponent -= fractional;
        digits++;
    }
    char *end = (char *)text;
    const long stated = *text == 'e' ? strtol(text + 1, &end, 10) : 0;
    if (!digits || stated > LARGEST_EXPONENT || stated < -LARGEST_EXPONENT)
        return NULL;
    exponent += stated;
    mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned long)labs(exponent));
    if (exponent > 0) {
        mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
        mpz_set_ui(mpq_denref(value), 1);
    }
    mpq_canonicalize(value);
    if (negative)
        mpq_neg(value, value);
    return end;
}

bool mz_rational_parse(mpq_t value, const char *text) {
    text = parse_decimal(value, text);
    if (!text || *text != '/')
        return text && !*text;
    mpq_t divisor;
    mpq_init(divisor);
    text = parse_decimal(divisor, text + 1);
    const bool valid = text && !*text && mpq_sgn(divisor) != 0;
    if (valid)
        mpq_div(value, value, divisor);
    mpq_clear(divisor);
    return valid;
}

static void given_entry(mpq_t value, const mz_matrix *matrix, size_t k) {
    const mz_numerals *written = &matrix->written;
    if (!written->starts || !written->starts[k] ||
        !mz_rational_parse(value, written->text + written->starts[k] - 1))
        mpq_set_d(value, (matrix->lopsided ? matrix->lopsided : matrix->q)[k]);
}

void mz_rational_entry(mpq_t value, const mz_matrix *matrix, int i, int j) {
    mpq_t mirrored;
    mpq_init(mirrored);
    given_entry(value, matrix, (size_t)i * matrix->n + j);
    given_entry(mirrored, matrix, (size_t)j * matrix->n + i);
    mpq_add(value, value, mirrored);
    mpq_div_2exp(value, value, 1);
    mpq_clear(mirrored);
}

bool mz_is_witness(const mz_matrix *matrix, mpq_t *x) {
    mpq_t total, term;
    mpq_inits(total, term, NULL);
    bool nonnegative = true;
    for (int i = 0; i < matrix->n; i++) {
        nonnegative &= mpq_sgn(x[i]) >= 0;
        for (int j = 0; j < matrix->n && mpq_sgn(x[i]); j++) {
            if (!mpq_sgn(x[j]))
                continue;
            mz_rational_entry(term, matrix, i, j);
            mpq_mul(term, term, x[i]);
            mpq_mul(term, term, x[j]);
            mpq_add(total, total, term);
        }
    }
    const bool negative = mpq_sgn(total) < 0;
    mpq_clears(total, term, NULL);
    return nonnegative && negative;
}
