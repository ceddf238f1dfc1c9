/* The checks of the options, and an incumbent as a result. */
#include "clique/question.h"

#include "base/number.h"
#include "problem/weights.h"

#include <math.h>
#include <string.h>

mz_code mz_check_clique_options(const mz_options *options, mz_error *error) {
    MZ_TRY(mz_check_choice(options, "method", "clique", error));
    if (options->no_polish && (options->method >= MZ_METHOD_WALK || options->prove))
        return mz_fail(error, MZ_ERROR_USAGE, "--no-polish forbids walks and exact searches");
    if (options->prove && options->method == MZ_METHOD_FACTOR)
        return mz_fail(error, MZ_ERROR_USAGE, "--prove does not combine with --method factor");
    if (options->repeats && (mz_must_prove(options) || options->method == MZ_METHOD_FACTOR))
        return mz_fail(error, MZ_ERROR_USAGE,
                       "--repeats does not combine with --prove, or with --method exact or factor");
    return mz_check_devices(options, error);
}

mz_code mz_check_weights(const mz_graph *graph, const mz_options *options, mz_error *error) {
    if (options->weighted && graph->weight_fault)
        return mz_fail(error, MZ_ERROR_INPUT, "%s", graph->weight_fault);
    if (options->weighted && !graph->weights)
        mz_note(options, "the graph has no vertex weights, so each is 1");
    return MZ_OK;
}

/* From the target's text, which may have more digits than a double holds. */
int64_t mz_target_in_units(const mz_options *options, const struct mz_given_weights *given) {
    const char *text = mz_options_get(options, "target");
    if (isnan(options->target) || !text)
        return INT64_MAX;
    const mz_numeral rewritten = mz_format_real(options->target, 17);
    const int64_t units =
        mz_units_at_least(given, mz_weight_of_text(strpbrk(text, "xX") ? rewritten.text : text));
    return MZ_MAX(units, 1);
}

static const char *keep_number(mz_result *result, mz_exact_text number, double *value) {
    mz_parse_real(number.text, value);
    return mz_pool_string(&result->pool, number.text, strlen(number.text));
}

static void describe_cover(mz_result *result, const mz_incumbent *incumbent, int size,
                           mz_pool *pool) {
    const mz_graph *graph = incumbent->graph;
    int *cover = mz_pool_alloc(pool, graph->n - size, sizeof *cover);
    result->pool.failed |= !cover;
    for (int v = 0, inside = 0; v < graph->n && cover; v++)
        if (inside < size && incumbent->vertices[inside] == v)
            inside++;
        else
            cover[v - inside] = v;
    if (cover)
        result->cover = mz_result_keep_set(result, graph, cover, graph->n - size);
}

/* The search takes negative weights for 0, so it may have taken such vertices in. */
mz_code mz_describe_clique(mz_result *result, mz_incumbent *incumbent, mz_pool *pool,
                           mz_error *error) {
    const mz_graph *graph = incumbent->graph;
    const mz_options *options = incumbent->run->options;
    const struct mz_given_weights *given = incumbent->weights ? graph->given : NULL;
    const int64_t likely_bound = mz_incumbent_likely_bound(incumbent);
    if (likely_bound < incumbent->bound)
        mz_incumbent_tighten(incumbent, likely_bound, incumbent->likely_by);
    int size = 0;
    for (int k = 0; k < incumbent->size; k++)
        if (!given || !mz_has_negative_weight(graph, incumbent->vertices[k]))
            incumbent->vertices[size++] = incumbent->vertices[k];
    result->n = graph->n;
    result->edges = graph->edges;
    result->exact_value = incumbent->value;
    result->exact_bound = incumbent->bound;
    result->value_text = keep_number(result,
                                     given ? mz_given_total(graph, incumbent->vertices, size)
                                           : mz_units_text(NULL, incumbent->value),
                                     &result->value);
    result->bound_text =
        keep_number(result, mz_units_text(given, incumbent->bound), &result->bound);
    result->found_by = incumbent->found_by;
    result->bound_by = incumbent->bound_by;
    result->seconds_to_best = incumbent->seconds;
    const bool proved = incumbent->value == incumbent->bound &&
                        !(result->bound - result->value > MZ_ROUNDED_WEIGHT_GAP * result->value);
    result->status = proved                                  ? MZ_STATUS_OPTIMAL
                     : incumbent->value >= incumbent->target ? MZ_STATUS_TARGET
                     : mz_incumbent_repeated(incumbent)      ? MZ_STATUS_REPEATED
                                                             : mz_run_reason(incumbent->run);
    if (!proved && mz_target_out_of_reach(incumbent))
        mz_run_note(incumbent->run, "nothing reaches the target, since the bound is %s",
                    result->bound_text);
    if (options->method != MZ_METHOD_FACTOR)
        result->repeats = incumbent->repeats;
    if (incumbent->run->starts < incumbent->repeats) /* one was still under way */
        incumbent->run->starts = incumbent->repeats;
    if (options->weights)
        result->weights_file =
            mz_pool_string(&result->pool, options->weights, strlen(options->weights));
    if (options->cover)
        describe_cover(result, incumbent, size, pool);
    return mz_result_set_clique(result, graph, incumbent->vertices, size, error);
}
