/* A result for people to read. */
#include "base/buffer.h"
#include "base/number.h"
#include "problem/result.h"

#include <inttypes.h>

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

char *mz_result_text(const mz_result *result) {
    mz_buffer text = {0};
    add_clique(&text, result);
    mz_buffer_print(&text, "search    %s s; best by %s after %s s; %" PRId64 " starts",
                    mz_format_real(result->seconds, 3).text, result->found_by,
                    mz_format_real(result->seconds_to_best, 3).text, result->starts);
    if (result->nodes)
        mz_buffer_print(&text, ", %" PRId64 " nodes", result->nodes);
    mz_buffer_print(&text, "; %s, %d thread%s, seed %" PRId64 "\n", result->device, result->threads,
                    result->threads > 1 ? "s" : "", result->seed);
    return mz_buffer_take(&text);
}
