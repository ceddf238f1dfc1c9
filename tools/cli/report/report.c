#include "report.h"

#include <string.h>

static bool has_best_known(const json_t *rows) {
    for (size_t k = 0; k < json_array_size(rows); k++)
        if (json_object_get(json_array_get(rows, k), "best_known"))
            return true;
    return false;
}

static mz_code report(const invocation *call, json_t *best_known, json_t *rows, mz_error *error) {
    const char *path = get_text(call->options, "out", "-"), *suffix = strrchr(path, '.');
    const char *table = mz_options_get(call->options, "best-known");
    output out;
    if (table)
        TRY(read_best_known(table, call->options, best_known, error));
    for (int k = 0; k < call->count; k++)
        TRY(read_results(call->operands[k], best_known, rows, error));
    char notice[600] = "";
    if (table && !has_best_known(rows))
        snprintf(notice, sizeof notice,
                 "--best-known matches nothing: no name in %.400s is that of an input", table);
    if (*notice && !mz_options_flag(call->options, "quiet"))
        fprintf(stderr, "note: %s\n", notice);
    TRY(open_output(&out, path, mz_options_flag(call->options, "force"), error));
    if (strcmp(path, "-") == 0 || (suffix && strcasecmp(suffix, ".csv") == 0))
        write_csv(rows, out.file);
    else
        write_page(rows, notice, out.file);
    return close_output(&out, MZ_OK, error);
}

static int run(const invocation *call) {
    mz_error error;
    json_t *best_known = json_object(), *rows = json_array();
    const mz_code code = report(call, best_known, rows, &error);
    json_decref(best_known);
    json_decref(rows);
    return code == MZ_OK ? EXIT_RESULT : report_failure(&error);
}

const command report_command = {
    .name = "report",
    .operands = "RESULTS.jsonl...",
    .summary = "make a web page or CSV of a batch's results",
    .details = "Writes one self-contained page with a table, gaps to best-known values and\n"
               "curves of time to target; with several files, also a performance profile.\n"
               "Standard output, and an output that ends in .csv, get the table as CSV.",
    .least_operands = 1,
    .most_operands = INT32_MAX,
    .common = " out best-known ",
    .examples = "results.jsonl --out report.html\n"
                "a.jsonl b.jsonl --best-known best.tsv --out report.html\n",
    .opens_output = true,
    .run = run,
};
