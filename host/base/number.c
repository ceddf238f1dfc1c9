#include "base/number.h"

#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool mz_parse_integer(const char *text, int64_t *value) {
    char *end;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return end != text && !*end && !errno && !isspace((unsigned char)*text);
}

bool mz_is_plain_integer(const char *text) {
    int64_t value;
    const char *digits = text + (*text == '-');
    return *digits != '+' && (*digits != '0' || !text[1]) && mz_parse_integer(text, &value);
}

/* The C locale is built in, so asking for it allocates nothing and cannot fail. */
static locale_t plain_locale(void) {
    return newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

/* A few digits alone, as the size of a clique has. */
static bool parse_briefly(const char *text, double *value) {
    int64_t whole = 0;
    int digits = 0;
    for (; digits < DBL_DIG && text[digits] >= '0' && text[digits] <= '9'; digits++)
        whole = 10 * whole + (text[digits] - '0');
    *value = (double)whole;
    return digits && !text[digits];
}

bool mz_parse_real(const char *text, double *value) {
    if (parse_briefly(text, value))
        return true;
    char *end;
    const locale_t plain = plain_locale();
    *value = strtod_l(text, &end, plain);
    freelocale(plain);
    return end != text && !*end && !isspace((unsigned char)*text);
}

char *mz_write_integer(char *to, int64_t value) {
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    if (value < 0)
        *to++ = '-';
    char *end = to + 1;
    for (uint64_t higher = rest; higher >= 10; higher /= 10)
        end++;
    *end = '\0';
    for (char *digit = end; digit > to; rest /= 10)
        *--digit = (char)('0' + rest % 10);
    return end;
}

enum { MILLION = 1000000 };

char *mz_write_millionths(char *to, int64_t millionths) {
    char *point = mz_write_integer(to, millionths / MILLION);
    if (millionths % MILLION == 0)
        return point;
    char *end = mz_write_integer(point, MILLION + millionths % MILLION);
    *point = '.';
    while (end[-1] == '0')
        *--end = '\0';
    return end;
}

/* Most numbers that we write are whole, or have a few decimals. */
static bool format_briefly(double value, mz_numeral *numeral) {
    if (!(fabs(value) < 1e9))
        return false;
    const int64_t millionths = llrint(fabs(value) * MILLION);
    if ((double)millionths / MILLION != fabs(value))
        return false;
    numeral->text[0] = '-';
    mz_write_millionths(numeral->text + (value < 0), millionths);
    return true;
}

mz_numeral mz_format_real(double value, int digits) {
    mz_numeral numeral;
    if (digits >= 15 && format_briefly(value, &numeral))
        return numeral;
    const locale_t plain = plain_locale(), before = uselocale(plain);
    for (int tried = MZ_MIN(digits, 15); tried <= digits; tried++) {
        snprintf(numeral.text, sizeof numeral.text, "%.*g", tried, value);
        if (strtod(numeral.text, NULL) == value)
            break;
    }
    uselocale(before);
    freelocale(plain);
    return numeral;
}
