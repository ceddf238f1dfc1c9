/* Checks stored results of `clique`, and of `bound` on a graph. */
#include "base/number.h"
#include "problem/weights.h"
#include "verify/sets.h"

#include <math.h>

/* The sign of a stored number less an exact one. Whole numbers are compared exactly. */
static int compare(const json_t *number, const char *exact) {
    int64_t whole;
    double value;
    if (json_is_integer(number) && mz_parse_integer(exact, &whole))
        return (json_integer_value(number) > whole) - (json_integer_value(number) < whole);
    mz_parse_real(exact, &value);
    return (json_number_value(number) > value) - (json_number_value(number) < value);
}

/* `vertices` has room for one more: `extra`, which could be added, unless it is -1. */
static mz_code check_numbers(mz_claim *claim, const mz_graph *graph, int *vertices, int size,
                             int extra) {
    const json_t *stated = json_object_get(claim->result, "value"),
                 *bound = json_object_get(claim->result, "bound");
    const bool weighted = claim->options.weighted && graph->weights,
               bounded = json_is_number(bound);
    const int extended = size + ((vertices[size] = extra) >= 0);
    const mz_exact_text actual = weighted ? mz_given_total(graph, vertices, size)
                                          : mz_units_text(NULL, size),
                        larger = weighted ? mz_given_total(graph, vertices, extended)
                                          : mz_units_text(NULL, extended);
    const double value = json_number_value(stated), gap = json_number_value(bound) - value;
    /* Weights of over 18 digits in all are rounded for the search, and release 0.1.0 kept them so.
     */
    const double slack = weighted && (graph->given->rounded || graph->given->carry < INT64_MAX)
                             ? MZ_ROUNDED_WEIGHT_GAP * value
                             : 0;
    double actual_value;
    mz_parse_real(actual.text, &actual_value);
    if (!json_is_number(stated))
        return mz_claim_lacks(claim, "value");
    if (compare(stated, actual.text) && !(slack > 0 && fabs(value - actual_value) <= 1e-6 * slack))
        return mz_refute(claim, "the value is %s, not %.17g", actual.text, value);
    if (bounded && compare(bound, actual.text) < 0 && (gap < 0 || slack == 0))
        return mz_refute(claim, "the bound is below the value");
    if (mz_claim_is_optimal(claim) &&
        !(bounded && (compare(bound, actual.text) == 0 || gap < (weighted ? slack : 1))))
        return mz_refute(claim, "the status is optimal, but the bound does not meet the value");
    if (bounded && extra >= 0 && compare(bound, larger.text) < 0)
        return mz_refute(claim, "the bound is wrong: another vertex can be added");
    mz_buffer_print(&claim->verdict, "%s of value %s",
                    claim->options.complement ? "an independent set" : "a clique", actual.text);
    if (bounded)
        mz_claim_trust(claim, "its bound, which is consistent but not proved again");
    return MZ_OK;
}

static mz_code check_cover(mz_set_checker *checker, const json_t *labels) {
    mz_claim *claim = checker->claim;
    mz_vertex_list cover;
    MZ_TRY(mz_vertex_list_init(&cover, checker->graph, &checker->pool, claim->error));
    MZ_TRY(mz_read_stored_set(checker, &cover, labels, "cover"));
    bool complementary = claim->options.complement && !cover.repeated;
    for (int v = 0; v < checker->graph->n; v++)
        complementary &= cover.listed[v] != checker->set.listed[v];
    if (!complementary)
        return mz_refute(claim, "the cover is not what the independent set leaves");
    mz_buffer_print(&claim->verdict, ", and a vertex cover of size %d", cover.size);
    return MZ_OK;
}

static mz_code check_solutions(mz_set_checker *checker, const json_t *solutions) {
    mz_claim *claim = checker->claim;
    const mz_vertex_list *set = &checker->set;
    const json_t *values = json_object_get(claim->result, "solution_values");
    const bool weighted = claim->options.weighted && checker->graph->weights;
    const size_t count = json_array_size(solutions);
    if (!json_is_array(solutions) || (values && json_array_size(values) != count))
        return mz_claim_lacks(claim, "solutions");
    if (!count && set->size)
        return mz_refute(claim, "there are no solutions, though there is an answer");
    int64_t before =
        mz_total_weight(weighted ? checker->graph->weights : NULL, set->vertices, set->size);
    for (size_t k = 0; k < count; k++) {
        MZ_TRY(
            mz_read_stored_set(checker, &checker->set, json_array_get(solutions, k), "solutions"));
        MZ_TRY(mz_check_listed_set(checker));
        const int64_t value =
            mz_total_weight(weighted ? checker->graph->weights : NULL, set->vertices, set->size);
        if (value > before || (!k && value < before))
            return mz_refute(claim, "the solutions do not go from the value downwards");
        const mz_exact_text actual = weighted
                                         ? mz_given_total(checker->graph, set->vertices, set->size)
                                         : mz_units_text(NULL, set->size);
        if (values && compare(json_array_get(values, k), actual.text))
            return mz_refute(claim, "solution %zu has the value %s", k + 1, actual.text);
        before = value;
    }
    mz_buffer_print(&claim->verdict, ", and %zu distinct maximal ones in order", count);
    if (json_is_true(json_object_get(claim->result, "solutions_proved")))
        mz_claim_trust(claim, "that they are the best");
    return MZ_OK;
}

static mz_code check(mz_set_checker *checker) {
    mz_claim *claim = checker->claim;
    const json_t *cover = json_object_get(claim->result, "cover"),
                 *solutions = json_object_get(claim->result, "solutions");
    MZ_TRY(mz_claim_count(claim, "n", checker->graph->n));
    MZ_TRY(mz_claim_count(claim, "edges", checker->graph->edges));
    MZ_TRY(mz_read_stored_set(checker, &checker->set, json_object_get(claim->result, "vertices"),
                              "vertices"));
    MZ_TRY(mz_check_set(checker));
    MZ_TRY(check_numbers(claim, checker->graph, checker->set.vertices, checker->set.size,
                         mz_find_extension(checker)));
    if (cover)
        MZ_TRY(check_cover(checker, cover));
    return solutions ? check_solutions(checker, solutions) : MZ_OK;
}

mz_code mz_verify_clique_claim(mz_claim *claim) {
    const char *weights = json_string_value(json_object_get(claim->result, "weights_file"));
    if (weights && !claim->options.weights)
        return mz_fail(claim->error, MZ_ERROR_USAGE,
                       "the result was found with the weights of %.400s; name them with --weights",
                       weights);
    mz_set_checker checker;
    mz_code code = mz_set_checker_open(&checker, claim);
    if (code == MZ_OK)
        code = check(&checker);
    mz_set_checker_close(&checker);
    return code;
}
