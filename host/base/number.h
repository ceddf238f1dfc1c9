/* Strict conversions of whole strings, whatever the caller's locale. */
#ifndef MZ_BASE_NUMBER_H
#define MZ_BASE_NUMBER_H

#include "base/common.h"

bool mz_parse_integer(const char *text, int64_t *value);

/* Also takes "inf" and "nan"; what overflows becomes infinite. */
bool mz_parse_real(const char *text, double *value);

typedef struct mz_numeral {
    char text[32];
} mz_numeral;

/* At most `digits` significant digits, and no more than it takes to read `value` back. */
mz_numeral mz_format_real(double value, int digits);

#endif
