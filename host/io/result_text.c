/* A result for people to read. */
#include "base/buffer.h"
#include "base/number.h"
#include "problem/result.h"

#include <inttypes.h>
#include <math.h>

static void add_status(mz_buffer *text, const mz_result *result) {
    static const char *const ENDINGS[] = {
        [MZ_STATUS_OPTIMAL] = "proved optimal",
        [MZ_STATUS_TARGET] = "best found; target reached",
        [MZ_STATUS_TIME_LIMIT] = "best found; time limit reached",
        [MZ_STATUS_WORK_LIMIT] = "best found; work limit reached",
        [MZ_STATUS_INTERRUPTED] = "best found; interrupted",
        [MZ_STATUS_ERROR] = "best found before a failure",
    };
    mz_buffer_print(text, "status    %s", ENDINGS[result->status]);
    if (result->status == MZ_STATUS_TIME_LIMIT)
        mz_buffer_print(text, " (%s s)", mz_format_real(result->time_limit, 6).text);
    mz_buffer_print(text, "\n");
}

static void add_clique(mz_buffer *text, const mz_result *result) {
    char digits[24];
    mz_buffer_print(text, "%s %d\n", result->complement ? "set size " : "clique   ", result->size);
    mz_buffer_print(text, "bound     %" PRId64 "\n", result->exact_bound);
    add_status(text, result);
    mz_buffer_print(text, "vertices ");
    for (int i = 0; i < result->size; i++)
        mz_buffer_print(text, " %s", mz_label_text(&result->labels, i, digits));
    mz_buffer_print(text, "\ngraph     %d vertices, %" PRId64 " edges\n", result->n, result->edges);
}

/* The entries that are not zero, each with its index from 1. */
static void add_entries(mz_buffer *text, const char *title, const mz_result *result) {
    mz_buffer_print(text, "%-9s", title);
    for (int i = 0; i < result->n; i++)
        if (result->x[i] != 0)
            mz_buffer_print(text, " %d:%s", i + 1,
                            result->fractions ? result->fractions[i]
                                              : mz_format_real(result->x[i], 9).text);
    mz_buffer_print(text, "\n");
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
    if (result->copositive < 0)
        add_status(text, result);
    if (result->x)
        add_entries(text, "witness", result);
}

char *mz_result_text(const mz_result *result) {
    mz_buffer text = {0};
    static void (*const ANSWERS[])(mz_buffer *,
                                   const mz_result *) = {[MZ_PROBLEM_CLIQUE] = add_clique,
                                                         [MZ_PROBLEM_STQP] = add_point,
                                                         [MZ_PROBLEM_COPOSITIVE] = add_verdict};
    ANSWERS[result->problem](&text, result);
    mz_buffer_print(&text, "search    %s s; best by %s after %s s; %" PRId64 " starts",
                    mz_format_real(result->seconds, 3).text, result->found_by,
                    mz_format_real(result->seconds_to_best, 3).text, result->starts);
    if (result->nodes)
        mz_buffer_print(&text, ", %" PRId64 " nodes", result->nodes);
    mz_buffer_print(&text, "; %s, %d thread%s, seed %" PRId64 "\n", result->device, result->threads,
                    result->threads > 1 ? "s" : "", result->seed);
    return mz_buffer_take(&text);
}
