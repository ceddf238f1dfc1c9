#include "base/number.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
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

bool mz_parse_real(const char *text, double *value) {
    char *end;
    const locale_t plain = plain_locale();
    *value = strtod_l(text, &end, plain);
    freelocale(plain);
    return end != text && !*end && !isspace((unsigned char)*text);
}

bool mz_parse_decimal(const char *text, long double *value, int *decimals) {
    char *end;
    const locale_t plain = plain_locale();
    *value = strtold_l(text, &end, plain);
    freelocale(plain);
    const char *mark = strchr(text, '.'), *exponent = text + strcspn(text, "eE"), *last = exponent;
    while (mark && last > mark + 1 && last[-1] == '0')
        last--;
    const long shift = *exponent ? strtol(exponent + 1, NULL, 10) : 0;
    *decimals = (int)MZ_MAX(0, (mark ? last - mark - 1 : 0) - MZ_MAX(-9999, MZ_MIN(shift, 9999)));
    return end != text && !*end && isfinite(*value);
}

mz_numeral mz_format_decimal(int64_t units, int decimals) {
    mz_numeral numeral;
    for (; decimals > 0 && units % 10 == 0; decimals--)
        units /= 10;
    const bool plain = decimals < 20;
    const int length =
        snprintf(numeral.text, sizeof numeral.text, "%0*" PRId64, plain ? decimals + 1 : 1, units);
    if (!plain) {
        snprintf(numeral.text + length, sizeof numeral.text - length, "e-%d", decimals % 1000);
    } else if (decimals) {
        memmove(numeral.text + length - decimals + 1, numeral.text + length - decimals,
                decimals + 1);
        numeral.text[length - decimals] = '.';
    }
    return numeral;
}

/* Most numbers that we write are whole, or have a few decimals. */
static bool format_briefly(double value, mz_numeral *numeral) {
    const double millionths = nearbyint(fabs(value) * 1e6);
    if (!(millionths < 1e15) || millionths / 1e6 != fabs(value))
        return false;
    char digits[24], *first = digits + sizeof digits;
    *--first = '\0';
    uint64_t rest = (uint64_t)millionths;
    int decimals = 6;
    for (; decimals > 0 && rest % 10 == 0; decimals--)
        rest /= 10;
    for (int place = 0; rest || place <= decimals; place++, rest /= 10) {
        if (place == decimals && place > 0)
            *--first = '.';
        *--first = (char)('0' + rest % 10);
    }
    if (value < 0)
        *--first = '-';
    memcpy(numeral->text, first, (size_t)(digits + sizeof digits - first));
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
