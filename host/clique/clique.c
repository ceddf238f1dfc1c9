/* The checks of the options, and an incumbent as a result. */
#include "clique/question.h"

#include "base/number.h"
#include "problem/weight_sums.h"

#include <math.h>
#include <string.h>

mz_code mz_check_clique_options(const mz_options *options, mz_error *error) {
    if (options->method != MZ_METHOD_AUTO)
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

mz_code mz_check_weights(const mz_graph *graph, mz_run *run, mz_error *error) {
    const mz_options *options = run->options;
    if (options->weighted && graph->weight_fault)
        return mz_fail(error, MZ_ERROR_INPUT, "%s", graph->weight_fault);
    if (options->weighted && !graph->weights)
        mz_run_remark(run, MZ_WARNING, "the graph has no vertex weights, so each is 1");
    return MZ_OK;
}

/* The target's text may have more digits than a double holds. Null if there is no target. */
static const char *target_numeral(const mz_options *options) {
    return isnan(options->target) ? NULL : mz_options_get(options, "target");
}

bool mz_target_in_units(const mz_options *options, const mz_given_weights *given, int64_t *units) {
    const char *target = target_numeral(options);
    *units = INT64_MAX;
    if (target && !mz_units_at_least(given, target, units))
        return false;
    *units = MZ_MAX(*units, 1);
    return true;
}

mz_code mz_question_reaches_target(mz_question *self, const mz_incumbent *searched, bool *reached,
                                   mz_error *error) {
    const mz_given_weights *given = mz_incumbent_rounding(&self->whole);
    const char *target = target_numeral(searched->run->options);
    mz_summands clique = {searched->vertices, searched->size};
    int order;
    *reached = searched->value >= searched->target;
    if (!given || !target)
        return MZ_OK;
    if (searched == &self->part) {
        clique.count =
            mz_restriction_lift(&self->restriction, clique.vertices, clique.count, self->lifted);
        clique.vertices = self->lifted;
    }
    if (!mz_compare_total(given, clique, target, &order))
        return mz_out_of_memory(error);
    *reached = order >= 0;
    return MZ_OK;
}

static const char *keep_number(mz_result *result, const mz_exact_text *number, double *value) {
    mz_parse_real(number->text, value);
    return mz_pool_string(&result->pool, number->text, strlen(number->text));
}

static void describe_cover(mz_result *result, const mz_incumbent *incumbent, mz_pool *pool) {
    const mz_graph *graph = incumbent->graph;
    const int size = incumbent->size;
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
static void drop_negative_weights(mz_incumbent *incumbent) {
    int size = 0;
    for (int k = 0; k < incumbent->size; k++)
        if (!incumbent->weights ||
            !mz_has_negative_weight(incumbent->graph, incumbent->vertices[k]))
            incumbent->vertices[size++] = incumbent->vertices[k];
    incumbent->size = size;
}

static mz_code describe_numbers(mz_result *result, const mz_incumbent *incumbent, bool proved,
                                mz_error *error) {
    const mz_graph *graph = incumbent->graph;
    const int64_t bound = mz_incumbent_likely_bound(incumbent);
    mz_exact_text value_text, bound_text;
    if (!mz_total_text(graph, incumbent->weights, incumbent->vertices, incumbent->size,
                       &value_text) ||
        !mz_units_text(incumbent->weights ? graph->given : NULL, bound, &bound_text))
        return mz_out_of_memory(error);
    result->exact_value = incumbent->value;
    result->exact_bound = bound;
    result->value_text = keep_number(result, &value_text, &result->value);
    result->bound_text = keep_number(result, proved ? &value_text : &bound_text, &result->bound);
    result->bound_by_chance = bound < incumbent->bound;
    result->bound_by = result->bound_by_chance ? incumbent->likely_by : incumbent->bound_by;
    return result->pool.failed ? mz_out_of_memory(error) : MZ_OK;
}

static mz_code describe_status(mz_question *self, bool proved, mz_error *error) {
    mz_incumbent *whole = &self->whole;
    bool reached;
    MZ_TRY(mz_question_reaches_target(self, whole, &reached, error));
    self->result->status = proved                         ? MZ_STATUS_OPTIMAL
                           : reached                      ? MZ_STATUS_TARGET
                           : mz_incumbent_repeated(whole) ? MZ_STATUS_REPEATED
                                                          : mz_run_reason(whole->run);
    if (proved || reached)
        return MZ_OK;
    if (whole->bound - whole->value <= whole->size && mz_incumbent_rounding(whole))
        mz_run_remark(whole->run, MZ_WARNING,
                      "the bound meets the value but for the rounding of the weights, "
                      "which may hide a better answer; with fewer digits it would not");
    else if (mz_target_out_of_reach(whole))
        mz_run_remark(whole->run, MZ_WARNING, "nothing reaches the target, since the bound is %s",
                      self->result->bound_text);
    return MZ_OK;
}

mz_code mz_describe_clique(mz_question *self, mz_error *error) {
    mz_result *result = self->result;
    mz_incumbent *incumbent = &self->whole;
    const mz_graph *graph = incumbent->graph;
    const mz_options *options = incumbent->run->options;
    const bool proved = incumbent->value == incumbent->bound &&
                        (self->exactly_best || !mz_incumbent_rounding(incumbent));
    drop_negative_weights(incumbent);
    MZ_TRY(describe_numbers(result, incumbent, proved, error));
    MZ_TRY(describe_status(self, proved, error));
    result->n = graph->n;
    result->edges = graph->edges;
    result->found_by = incumbent->found_by;
    result->seconds_to_best = incumbent->seconds;
    if (options->method != MZ_METHOD_FACTOR)
        result->repeats = incumbent->repeats;
    if (incumbent->run->starts < incumbent->repeats) /* one was still under way */
        incumbent->run->starts = incumbent->repeats;
    if (options->weights)
        result->weights_file =
            mz_pool_string(&result->pool, options->weights, strlen(options->weights));
    if (options->cover)
        describe_cover(result, incumbent, &self->pool);
    return mz_result_set_clique(result, graph, incumbent->vertices, incumbent->size, error);
}
