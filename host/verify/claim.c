#include "verify/claim.h"

#include "problem/digest.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

mz_code mz_claim_lacks(const mz_claim *claim, const char *key) {
    return mz_fail(claim->error, MZ_ERROR_INPUT, "%s: the result has no usable \"%s\"",
                   claim->result_path, key);
}

mz_code mz_claim_digest(mz_claim *claim, uint64_t actual) {
    if (!json_is_string(json_object_get(claim->result, "digest")) ||
        mz_claim_says(claim, "digest", mz_digest_in_digits(actual).text))
        return MZ_OK;
    if (mz_claim_says(claim, "input", claim->input_path))
        return mz_refute(claim,
                         "the digest differs: the input has changed, or is read in another way");
    mz_claim_trust(claim, "that this is its input, whose digest differs");
    return MZ_OK;
}

mz_code mz_claim_count(const mz_claim *claim, const char *key, int64_t actual) {
    const json_t *stated = json_object_get(claim->result, key);
    if (stated && !json_is_number(stated))
        return mz_claim_lacks(claim, key);
    if (!stated || json_number_value(stated) == (double)actual)
        return MZ_OK;
    return mz_refute(claim, "the result has %s = %.0f, but the input has %" PRId64, key,
                     json_number_value(stated), actual);
}

mz_code mz_claim_point(const mz_claim *claim, int n, double *x) {
    const json_t *stored = json_object_get(claim->result, "x");
    if (!json_is_array(stored))
        return mz_claim_lacks(claim, "x");
    if (json_array_size(stored) != (size_t)n)
        return mz_refute(claim, "x has %zu entries, not %d", json_array_size(stored), n);
    for (int i = 0; i < n; i++) {
        if (!json_is_number(json_array_get(stored, i)))
            return mz_claim_lacks(claim, "x");
        if ((x[i] = json_number_value(json_array_get(stored, i))) < 0)
            return mz_refute(claim, "entry %d of x is negative", i + 1);
    }
    return MZ_OK;
}

mz_code mz_claim_value(const mz_claim *claim, double actual, double tolerance) {
    const json_t *stated = json_object_get(claim->result, "value");
    if (!json_is_number(stated))
        return mz_claim_lacks(claim, "value");
    if (fabs(json_number_value(stated) - actual) <= tolerance)
        return MZ_OK;
    return mz_refute(claim, "the value is %.17g, not %.17g", actual, json_number_value(stated));
}

bool mz_claim_says(const mz_claim *claim, const char *key, const char *text) {
    const char *stated = json_string_value(json_object_get(claim->result, key));
    return stated && strcmp(stated, text) == 0;
}

bool mz_claim_is_optimal(const mz_claim *claim) {
    return mz_claim_says(claim, "status", "optimal");
}

double mz_claim_number(const mz_claim *claim, const char *key) {
    const json_t *stated = json_object_get(claim->result, key);
    return json_is_number(stated) ? json_number_value(stated) : NAN;
}

mz_code mz_claim_gap(const mz_claim *claim) {
    const double value = mz_claim_number(claim, "value"), stated = mz_claim_number(claim, "gap"),
                 actual = fabs(value - mz_claim_number(claim, "bound"));
    if (isnan(stated) || fabs(stated - actual) <= 1e-9 * actual + 1e-15 * fabs(value))
        return MZ_OK;
    return mz_refute(claim, "the gap is %.3g, not %.3g", actual, stated);
}

mz_code mz_claim_gap_limit(mz_claim *claim, double *gap) {
    const double stated = mz_claim_number(claim, "gap_limit");
    *gap = claim->options.gap;
    if (stated < 0 || stated > 1)
        return mz_refute(claim, "gap_limit is %g, which no run can have", stated);
    if (mz_options_get(&claim->options, "gap") || isnan(stated))
        return MZ_OK;
    if (stated > *gap && mz_claim_is_optimal(claim))
        mz_claim_trust(claim, "--gap %g", stated);
    *gap = stated;
    return MZ_OK;
}

void mz_claim_trust(mz_claim *claim, const char *format, ...) {
    char text[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    mz_buffer_print(&claim->trusted, "%s%s",
                    claim->trusted.length ? ", " : "; taken on trust from the result: ", text);
}
