#include "api/verify.h"

#include "io/input.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

mz_code mz_claim_lacks(const mz_claim *claim, const char *key) {
    return mz_fail(claim->error, MZ_ERROR_INPUT, "%s: the result has no usable \"%s\"",
                   claim->result_path, key);
}

mz_code mz_claim_count(const mz_claim *claim, const char *key, int64_t actual) {
    const json_t *stated = json_object_get(claim->result, key);
    if (!json_is_number(stated) || json_number_value(stated) == (double)actual)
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

static bool has_text(const json_t *result, const char *key, const char *text) {
    const char *stated = json_string_value(json_object_get(result, key));
    return stated && strcmp(stated, text) == 0;
}

bool mz_claim_is_optimal(const mz_claim *claim) {
    return has_text(claim->result, "status", "optimal");
}

static mz_code parse_result(mz_input *input, json_t **result) {
    mz_span text;
    json_error_t cause;
    MZ_TRY(mz_input_peek(input, MZ_MAX_LINE, &text));
    /* Short of memory, Jansson may blame the text or drop a byte of it. Only errno tells. */
    for (int tries = 0; tries == 0 || (tries == 1 && errno == ENOMEM); tries++) {
        json_decref(*result);
        errno = 0;
        *result = json_loadb(text.at, mz_span_length(text), JSON_REJECT_DUPLICATES, &cause);
    }
    if (!*result && errno == ENOMEM)
        return mz_out_of_memory(input->error);
    input->line = *result ? 0 : MZ_MAX(cause.line, 0);
    if (!*result)
        return mz_input_fail(input, "not one JSON result: %s", cause.text);
    if (json_number_value(json_object_get(*result, "schema")) > 1)
        return mz_input_fail(input, "the result is from a later version of Motzkin");
    return MZ_OK;
}

static void adopt_flag(const json_t *result, const char *key, bool *flag) {
    if (json_is_boolean(json_object_get(result, key)))
        *flag = json_is_true(json_object_get(result, key));
}

static mz_code check(mz_claim *claim) {
    adopt_flag(claim->result, "complement", &claim->options.complement);
    adopt_flag(claim->result, "weighted", &claim->options.weighted);
    adopt_flag(claim->result, "maximize", &claim->options.maximize);
    const json_t *result = claim->result;
    const bool bound = has_text(result, "problem", "bound"),
               copositive = has_text(result, "problem", "copositive");
    if (has_text(result, "problem", "clique") || (bound && json_object_get(result, "vertices")))
        return mz_verify_clique_claim(claim);
    if (has_text(result, "problem", "stqp") || bound || copositive)
        return mz_verify_matrix_claim(claim, copositive);
    if (has_text(result, "problem", "boxqp"))
        return mz_verify_box_claim(claim);
    return has_text(result, "problem", "cp") ? mz_verify_cp_claim(claim)
                                             : mz_claim_lacks(claim, "problem");
}

mz_code mz_verify(const char *input_path, const char *result_path, const mz_options *options,
                  char **verdict, mz_error *error) {
    mz_input input;
    json_t *result = NULL;
    mz_code code = mz_input_open(&input, result_path, NULL, error);
    if (code == MZ_OK)
        code = parse_result(&input, &result);
    mz_input_close(&input);
    mz_claim claim = {input_path, result_path, result, mz_options_or_defaults(options), {0}, error};
    if (code == MZ_OK)
        code = check(&claim);
    json_decref(result);
    *verdict = mz_buffer_take(&claim.verdict);
    if (code == MZ_OK)
        return *verdict ? MZ_OK : mz_out_of_memory(error);
    free(*verdict);
    *verdict = NULL;
    return code;
}
