#include "io/text/json_input.h"
#include "verify/claim.h"

#include <stdlib.h>
#include <string.h>

/* Leaves `*result` null if the file begins as a list of cliques does. */
static mz_code parse_result(mz_input *input, json_t **result, json_t **verbatim) {
    mz_span start;
    MZ_TRY(mz_input_sample(input, &start));
    while (start.at < start.end && strchr(" \t\r\n", *start.at))
        start.at++;
    if (start.at < start.end && *start.at != '{')
        return MZ_OK;
    MZ_TRY(mz_input_json(input, MZ_MAX_LINE, "one JSON result", result, verbatim));
    if (json_number_value(json_object_get(*result, "schema")) > 1)
        return mz_input_fail(input, "the result is from a later version of Motzkin");
    return MZ_OK;
}

/* The question comes from the options where they state it, and else from the result. */
static mz_code settle_flag(mz_claim *claim, const char *option, bool stated, bool *flag) {
    if ((*flag || mz_options_get(&claim->options, option)) && *flag != stated)
        return mz_refute(claim, "the result answers another question: it was found %s --%s",
                         stated ? "with" : "without", option);
    if (stated && !*flag)
        mz_claim_trust(claim, "--%s", option);
    *flag = stated;
    return MZ_OK;
}

static mz_code settle_question(mz_claim *claim) {
    static const char *const STATUSES[] = {"optimal",     "target", "time_limit", "work_limit",
                                           "interrupted", "error",  "repeated"};
    const json_t *result = claim->result, *maximize = json_object_get(result, "maximize");
    mz_options *options = &claim->options;
    const bool maximises_by_default =
        mz_claim_says(claim, "problem", "cp") || mz_claim_says(claim, "problem", "boxqp");
    bool known = !json_object_get(result, "status");
    for (size_t k = 0; k < MZ_COUNT(STATUSES); k++)
        known |= mz_claim_says(claim, "status", STATUSES[k]);
    if (!known)
        return mz_claim_lacks(claim, "status");
    MZ_TRY(settle_flag(claim, "complement", json_is_true(json_object_get(result, "complement")),
                       &options->complement));
    if (options->cover || json_object_get(result, "cover"))
        MZ_TRY(settle_flag(claim, "cover", json_object_get(result, "cover"), &options->cover));
    MZ_TRY(settle_flag(claim, "weighted", json_is_true(json_object_get(result, "weighted")),
                       &options->weighted));
    if (maximises_by_default ? options->maximize && json_is_false(maximize)
                             : options->minimize && json_is_true(maximize))
        return mz_refute(claim, "the result answers another question: it has the other sense");
    MZ_TRY(maximises_by_default
               ? settle_flag(claim, "minimize", json_is_false(maximize), &options->minimize)
               : settle_flag(claim, "maximize", json_is_true(maximize), &options->maximize));
    if (options->linear && !mz_claim_says(claim, "problem", "stqp") &&
        !(mz_claim_says(claim, "problem", "bound") && json_object_get(result, "x")))
        return mz_refute(claim, "the result answers another question: it has no linear term");
    const int64_t index = MZ_MAX(0, json_integer_value(json_object_get(result, "index")));
    if (mz_options_get(options, "index") && options->index != index)
        return mz_refute(claim, "the result is for the instance of index %lld", (long long)index);
    if (index != options->index)
        mz_claim_trust(claim, "--index %lld", (long long)index);
    options->index = index;
    options->index_is_meant = true;
    return MZ_OK;
}

mz_code mz_check_claim(mz_claim *claim) {
    MZ_TRY(settle_question(claim));
    const json_t *result = claim->result;
    const bool bound = mz_claim_says(claim, "problem", "bound"),
               copositive = mz_claim_says(claim, "problem", "copositive");
    if (mz_claim_says(claim, "problem", "clique") || (bound && json_object_get(result, "vertices")))
        return mz_verify_clique_claim(claim);
    if (mz_claim_says(claim, "problem", "stqp") || bound || copositive)
        return mz_verify_matrix_claim(claim, copositive);
    if (mz_claim_says(claim, "problem", "boxqp"))
        return mz_verify_box_claim(claim);
    return mz_claim_says(claim, "problem", "cp") ? mz_verify_cp_claim(claim)
                                                 : mz_claim_lacks(claim, "problem");
}

mz_code mz_check_stored_result(const char *input_path, const char *result_path,
                               const mz_options *options, mz_copositivity_test *decide,
                               char **verdict, mz_error *error) {
    mz_input input;
    json_t *result = NULL, *verbatim = NULL;
    mz_code code = mz_input_open(&input, result_path, NULL, error);
    if (code == MZ_OK)
        code = parse_result(&input, &result, &verbatim);
    mz_claim claim = {.input_path = input_path,
                      .result_path = result_path,
                      .result = result,
                      .verbatim = verbatim,
                      .options = mz_options_or_defaults(options),
                      .verdict = {0},
                      .error = error,
                      .decide = decide};
    if (code == MZ_OK)
        code = result ? mz_check_claim(&claim) : mz_verify_list_claim(&claim, &input);
    mz_input_close(&input);
    json_decref(result);
    json_decref(verbatim);
    char *trusted = mz_buffer_take(&claim.trusted);
    claim.verdict.failed |= !trusted;
    mz_buffer_print(&claim.verdict, "%s", trusted ? trusted : "");
    free(trusted);
    *verdict = mz_buffer_take(&claim.verdict);
    if (code == MZ_OK)
        return *verdict ? MZ_OK : mz_out_of_memory(error);
    free(*verdict);
    *verdict = NULL;
    return code;
}
