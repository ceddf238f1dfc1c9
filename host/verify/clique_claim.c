/* Checks stored results of `clique`, and of `bound` on a graph. */
#include "base/number.h"
#include "problem/weight_sums.h"
#include "verify/sets.h"

#include <math.h>

/* Releases before 0.3.0 cut long weights short, and called a value optimal within the second. */
static const double EARLY_ERROR = 1e-15, EARLY_GAP = 1e-9;

static bool has_early_rounding(const mz_set_checker *checker) {
    const mz_claim *claim = checker->claim;
    const mz_given_weights *given = checker->graph->given;
    return claim->options.weighted && given &&
           (given->rounded || given->numerals || given->unit || given->carry < INT64_MAX) &&
           (mz_claim_says(claim, "version", "0.1.0") || mz_claim_says(claim, "version", "0.2.0"));
}

/* A number of the verbatim result. */
static const char *numeral_of(const json_t *number, mz_exact_text *room) {
    if (json_is_string(number))
        return json_string_value(number);
    *room = mz_whole_text(json_integer_value(number));
    if (json_is_real(number))
        snprintf(room->text, sizeof room->text, "%s",
                 mz_format_real(json_real_value(number), 17).text);
    return room->text;
}

/* The sign of a stored number less an exact one. A tool that has read the result and written it
 * again keeps its integers, and leaves of any other number the nearest double. */
static mz_code compare(mz_set_checker *checker, const json_t *number, const char *exact,
                       int *order) {
    mz_exact_text room;
    const char *stored = numeral_of(number, &room);
    double nearest, stated;
    int from_nearest;
    mz_parse_real(exact, &nearest);
    mz_parse_real(stored, &stated);
    if (!mz_compare_numerals(stored, exact, order) ||
        !mz_compare_numerals(stored, mz_format_real(nearest, 17).text, &from_nearest))
        return mz_out_of_memory(checker->claim->error);
    const bool copied = from_nearest == 0 && !mz_is_plain_integer(exact);
    const bool early =
        has_early_rounding(checker) && fabs(stated - nearest) <= EARLY_ERROR * fabs(nearest);
    if (*order && (copied || early)) {
        checker->met_rounding = true;
        *order = 0;
    }
    return MZ_OK;
}

static mz_code weigh_set(const mz_set_checker *checker, int size, mz_exact_text *total) {
    const mz_claim *claim = checker->claim;
    return mz_total_text(checker->graph, claim->options.weighted, checker->set.vertices, size,
                         total)
               ? MZ_OK
               : mz_out_of_memory(claim->error);
}

static mz_code check_value(mz_set_checker *checker, const char *actual) {
    mz_claim *claim = checker->claim;
    const json_t *stated = json_object_get(claim->verbatim, "value");
    mz_exact_text room;
    int order;
    if (isnan(mz_claim_number(claim, "value")))
        return mz_claim_lacks(claim, "value");
    MZ_TRY(compare(checker, stated, actual, &order));
    return order ? mz_refute(claim, "the value is %.480s, not %.480s", actual,
                             numeral_of(stated, &room))
                 : MZ_OK;
}

/* The set's array has room for one vertex more. */
static mz_code check_bound(mz_set_checker *checker, const char *actual) {
    mz_claim *claim = checker->claim;
    const json_t *bound = json_object_get(claim->verbatim, "bound");
    const double value = mz_claim_number(claim, "value");
    const double gap = mz_claim_number(claim, "bound") - value;
    const bool weighted = claim->options.weighted && checker->graph->weights;
    int order = 1;
    if (!isnan(gap))
        MZ_TRY(compare(checker, bound, actual, &order));
    if (order < 0)
        return mz_refute(claim, "the bound is below the value");
    const bool early = order && has_early_rounding(checker) && gap < EARLY_GAP * value;
    const bool meets = order == 0 || early || (!weighted && gap < 1);
    if (mz_claim_is_optimal(claim) && !meets)
        return mz_refute(claim, "the status is optimal, but the bound does not meet the value");
    checker->met_rounding |= mz_claim_is_optimal(claim) && early;
    if (isnan(gap))
        return MZ_OK;
    mz_claim_trust(claim, "its bound, which is consistent but not proved again");
    const int extra = mz_find_extension(checker);
    mz_exact_text larger;
    if (extra < 0)
        return MZ_OK;
    checker->set.vertices[checker->set.size] = extra;
    MZ_TRY(weigh_set(checker, checker->set.size + 1, &larger));
    MZ_TRY(compare(checker, bound, larger.text, &order));
    return order < 0 ? mz_refute(claim, "the bound is wrong: another vertex can be added") : MZ_OK;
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

/* `before` brings the value of the solution before it, and takes its own. */
static mz_code check_solution(mz_set_checker *checker, size_t place, mz_exact_text *before) {
    mz_claim *claim = checker->claim;
    const json_t *labels = json_array_get(json_object_get(claim->result, "solutions"), place);
    const json_t *stated =
        json_array_get(json_object_get(claim->verbatim, "solution_values"), place);
    mz_exact_text actual;
    int order;
    MZ_TRY(mz_read_stored_set(checker, &checker->set, labels, "solutions"));
    MZ_TRY(mz_check_listed_set(checker));
    MZ_TRY(weigh_set(checker, checker->set.size, &actual));
    if (!mz_compare_numerals(actual.text, before->text, &order))
        return mz_out_of_memory(claim->error);
    if (order > 0 || (place == 0 && order < 0))
        return mz_refute(claim, "the solutions do not go from the value downwards");
    *before = actual;
    if (!stated)
        return MZ_OK;
    if (!json_is_number(json_array_get(json_object_get(claim->result, "solution_values"), place)))
        return mz_claim_lacks(claim, "solution_values");
    MZ_TRY(compare(checker, stated, actual.text, &order));
    return order ? mz_refute(claim, "solution %zu has the value %s", place + 1, actual.text)
                 : MZ_OK;
}

static mz_code check_solutions(mz_set_checker *checker, mz_exact_text value) {
    mz_claim *claim = checker->claim;
    const json_t *solutions = json_object_get(claim->result, "solutions");
    const json_t *values = json_object_get(claim->result, "solution_values");
    const size_t count = json_array_size(solutions);
    if (!json_is_array(solutions) || (values && json_array_size(values) != count))
        return mz_claim_lacks(claim, "solutions");
    if (!count && checker->set.size)
        return mz_refute(claim, "there are no solutions, though there is an answer");
    for (size_t place = 0; place < count; place++)
        MZ_TRY(check_solution(checker, place, &value));
    mz_buffer_print(&claim->verdict, ", and %zu distinct maximal ones in order", count);
    if (json_is_true(json_object_get(claim->result, "solutions_proved")))
        mz_claim_trust(claim, "that they are the best");
    return MZ_OK;
}

static mz_code check(mz_set_checker *checker) {
    mz_claim *claim = checker->claim;
    const json_t *cover = json_object_get(claim->result, "cover");
    mz_exact_text actual;
    MZ_TRY(mz_claim_count(claim, "n", checker->graph->n));
    MZ_TRY(mz_claim_count(claim, "edges", checker->graph->edges));
    MZ_TRY(mz_read_stored_set(checker, &checker->set, json_object_get(claim->result, "vertices"),
                              "vertices"));
    MZ_TRY(mz_check_set(checker));
    MZ_TRY(weigh_set(checker, checker->set.size, &actual));
    MZ_TRY(check_value(checker, actual.text));
    MZ_TRY(check_bound(checker, actual.text));
    mz_buffer_print(&claim->verdict, "%s of value %s",
                    claim->options.complement ? "an independent set" : "a clique", actual.text);
    if (cover)
        MZ_TRY(check_cover(checker, cover));
    if (json_object_get(claim->result, "solutions"))
        MZ_TRY(check_solutions(checker, actual));
    if (checker->met_rounding)
        mz_buffer_print(&claim->verdict, "; the result states a number only as it was rounded");
    return MZ_OK;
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
    if (code == MZ_OK)
        code = mz_claim_digest(claim, mz_graph_digest(checker.graph));
    mz_set_checker_close(&checker);
    return code;
}
