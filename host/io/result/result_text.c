/* A result for people to read. */
#include "base/number.h"
#include "base/ranked.h"
#include "io/result/json.h"
#include "problem/result.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static void add_status(mz_buffer *text, const mz_result *result) {
    static const char *const ENDINGS[] = {
        [MZ_STATUS_OPTIMAL] = "proved optimal",
        [MZ_STATUS_TARGET] = "best found; target reached",
        [MZ_STATUS_TIME_LIMIT] = "best found; time limit reached",
        [MZ_STATUS_WORK_LIMIT] = "best found; work limit reached",
        [MZ_STATUS_INTERRUPTED] = "best found; interrupted",
        [MZ_STATUS_ERROR] = "best found before a failure",
        [MZ_STATUS_REPEATED] = "best found; repeated by independent starts",
    };
    mz_buffer_print(text, "status    %s", ENDINGS[result->status]);
    if (result->status == MZ_STATUS_OPTIMAL && result->edges < 0 && result->gap_limit > 1e-6)
        mz_buffer_print(text, ", to within the relative gap %s",
                        mz_format_real(result->gap_limit, 6).text);
    if (result->status == MZ_STATUS_TIME_LIMIT)
        mz_buffer_print(text, " (%s s)", mz_format_real(result->time_limit, 6).text);
    mz_buffer_print(text, "\n");
}

static void add_labels(mz_buffer *text, const mz_labels *labels, int count) {
    char digits[24];
    for (int i = 0; i < count; i++) {
        mz_buffer_print(text, " ");
        mz_add_label(text, mz_label_text(labels, i, digits));
    }
    mz_buffer_print(text, "\n");
}

static void add_solutions(mz_buffer *text, const mz_result *result) {
    mz_buffer_print(text, "top       %d, %s\n", result->solution_count,
                    result->solutions_proved ? "proved to be the best" : "the best found");
    for (int k = 0; k < result->solution_count; k++) {
        mz_buffer_print(text, "%8s:", result->solutions[k].value_text);
        add_labels(text, &result->solutions[k].labels, result->solutions[k].size);
    }
}

static void add_clique(mz_buffer *text, const mz_result *result) {
    mz_buffer_print(text, "%s %d\n", result->complement ? "set size " : "clique   ", result->size);
    if (result->weighted)
        mz_buffer_print(text, "weight    %s\n", result->value_text);
    mz_buffer_print(text, "bound     %s%s\n", result->bound_text,
                    result->bound_by_chance ? " (with high probability)" : "");
    add_status(text, result);
    mz_buffer_print(text, "vertices ");
    add_labels(text, &result->labels, result->size);
    if (result->cover.vertices) {
        mz_buffer_print(text, "cover     of size %d:", result->cover.size);
        add_labels(text, &result->cover.labels, result->cover.size);
    }
    if (result->solutions)
        add_solutions(text, result);
    mz_buffer_print(text, "graph     %d vertices, %" PRId64 " edges\n", result->n, result->edges);
}

/* The entries that are not zero, largest first, each with its label or else its index from 1. */
static void add_entries(mz_buffer *text, const char *title, const mz_result *result) {
    const mz_labels labels = {.names = result->labels.names, .first = 1};
    mz_ranked *support = malloc(result->n * sizeof *support);
    int count = 0;
    char digits[24];
    text->failed |= !support;
    for (int i = 0; i < result->n && support; i++)
        if (result->x[i] != 0)
            support[count++] = (mz_ranked){-result->x[i], i};
    mz_sort_ranked(support, count);
    mz_buffer_print(text, "%-9s", title);
    for (int k = 0; k < count; k++) {
        const int i = support[k].index;
        mz_buffer_print(text, " ");
        mz_add_label(text, mz_label_text(&labels, i, digits));
        mz_buffer_print(text, ":%s",
                        result->fractions ? result->fractions[i]
                                          : mz_format_real(result->x[i], 9).text);
    }
    mz_buffer_print(text, "\n");
    free(support);
}

static void add_point(mz_buffer *text, const mz_result *result) {
    mz_buffer_print(text, "%s   %s\n", result->maximize ? "maximum" : "minimum",
                    mz_format_real(result->value, 12).text);
    if (!isnan(result->bound))
        mz_buffer_print(text, "bound     %s (gap %s)\n", mz_format_real(result->bound, 12).text,
                        mz_format_real(fabs(result->value - result->bound), 2).text);
    add_status(text, result);
    add_entries(text, "x", result);
}

static void add_verdict(mz_buffer *text, const mz_result *result) {
    static const char *const VERDICTS[] = {"undecided", "not copositive", "copositive"};
    mz_buffer_print(text, "verdict   %s%s\n", VERDICTS[result->copositive + 1],
                    result->exact            ? " (exact)"
                    : result->copositive > 0 ? " (by a floating-point bound)"
                                             : "");
    mz_buffer_print(text, "minimum   between %s and %s on the simplex\n",
                    mz_format_real(result->bound, 9).text, mz_format_real(result->value, 9).text);
    if (result->copositive < 0 || result->status == MZ_STATUS_OPTIMAL)
        add_status(text, result);
    if (result->x)
        add_entries(text, "witness", result);
}

static void add_bound(mz_buffer *text, const mz_result *result) {
    const char *subject = result->edges < 0    ? result->maximize ? "maximum" : "minimum"
                          : result->complement ? "stability number"
                                               : "clique number";
    mz_buffer_print(text, "bound     %s (%s, %s)\n", mz_format_real(result->bound, 12).text,
                    result->kind,
                    result->converged ? "converged" : "valid, but stopped before it converged");
    mz_buffer_print(text, "against   %s, the best found for the %s%s\n",
                    mz_format_real(result->value, 12).text, subject,
                    result->status == MZ_STATUS_OPTIMAL ? ", which it proves" : "");
}

static void add_factor(mz_buffer *text, const mz_result *result) {
    if (!result->factor) {
        mz_buffer_print(text, "no feasible point found; the least residual was %s\n",
                        mz_format_real(result->residual, 2).text);
        return;
    }
    mz_buffer_print(text, "%s   %s\nresidual  %s\n", result->maximize ? "maximum" : "minimum",
                    mz_format_real(result->value, 12).text,
                    mz_format_real(result->residual, 2).text);
    add_status(text, result);
    mz_buffer_print(text, "V         %d rows, %d columns\n", result->n, result->columns);
    for (int i = 0; i < result->n; i++) {
        for (size_t c = 0; c < (size_t)result->columns; c++)
            mz_buffer_print(text, " %s",
                            mz_format_real(result->factor[c * result->n + i], 17).text);
        mz_buffer_print(text, "\n");
    }
}

char *mz_result_text(const mz_result *result) {
    mz_buffer text = {0};
    static void (*const ANSWERS[])(mz_buffer *, const mz_result *) = {
        [MZ_PROBLEM_CLIQUE] = add_clique,      [MZ_PROBLEM_STQP] = add_point,
        [MZ_PROBLEM_COPOSITIVE] = add_verdict, [MZ_PROBLEM_BOUND] = add_bound,
        [MZ_PROBLEM_CP] = add_factor,          [MZ_PROBLEM_BOXQP] = add_point};
    ANSWERS[result->problem](&text, result);
    if (result->read_as.chosen)
        mz_buffer_print(&text, "read as   %s\n", result->read_as.text);
    mz_buffer_print(&text, "search    %s s; ", mz_format_real(result->seconds, 3).text);
    if (result->found_by)
        mz_buffer_print(&text, "best by %s after %s s; ", result->found_by,
                        mz_format_real(result->seconds_to_best, 3).text);
    mz_buffer_print(&text, "%" PRId64 " starts", result->starts);
    if (result->repeats > 0)
        mz_buffer_print(&text, ", of which %" PRId64 " reached it", result->repeats);
    if (result->nodes)
        mz_buffer_print(&text, ", %" PRId64 " %s", result->nodes,
                        result->kind ? "iterations" : "nodes");
    mz_buffer_print(&text, "; %s, %d thread%s, seed %" PRId64 "\n", result->device, result->threads,
                    result->threads > 1 ? "s" : "", result->seed);
    return mz_buffer_take(&text);
}
