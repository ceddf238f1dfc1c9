/* Strict conversions of whole strings, whatever the caller's locale. */
#pragma once

#include "base/base.h"

bool mz_parse_integer(const char *text, int64_t *value);

/* Whether the text is just what printing some 64-bit integer gives. */
bool mz_is_plain_integer(const char *text);

/* Also takes "inf" and "nan"; what overflows becomes infinite. */
bool mz_parse_real(const char *text, double *value);

typedef struct mz_numeral {
    char text[32];
} mz_numeral;

/* Writes the number and a zero byte, 21 bytes at most, and returns the place of that byte. */
char *mz_write_integer(char *to, int64_t value);

/* The same for so many millionths, which are not negative, with no more decimals than they need. */
char *mz_write_millionths(char *to, int64_t millionths);

/* At most `digits` significant digits, and no more than it takes to read `value` back. */
mz_numeral mz_format_real(double value, int digits);
