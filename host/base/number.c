#include "base/number.h"

#include <ctype.h>
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

bool mz_parse_integer(const char *text, int64_t *value) {
    char *end;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return end != text && !*end && !errno && !isspace((unsigned char)*text);
}

/* The C locale is built in, so asking for it allocates nothing and cannot fail. */
static locale_t plain_locale(void) {
    return newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

bool mz_parse_real(const char *text, double *value) {
    char *end;
    const locale_t plain = plain_locale();
    *value = strtod_l(text, &end, plain);
    freelocale(plain);
    return end != text && !*end && !isspace((unsigned char)*text);
}

mz_numeral mz_format_real(double value, int digits) {
    mz_numeral numeral;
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
