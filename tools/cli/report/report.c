#include "report.h"

#include <stdlib.h>
#include <string.h>

/* Gives the notes, and returns them for the page. */
static mz_code read_all(row_reader *reader, const invocation *call, char **notices,
                        mz_error *error) {
    const char *known = mz_options_get(call->options, "best-known");
    if (known)
        TRY(read_best_known(&reader->table, known, call->options, error));
    for (int k = 0; k < call->count; k++)
        TRY(read_rows(reader, call->operands[k], error));
    *notices = notices_of(reader);
    for (const char *line = *notices; *line; line = strchr(line, '\n') + 1)
        note(call->options, "%.*s", (int)strcspn(line, "\n"), line);
    return MZ_OK;
}

static mz_code write_report(const invocation *call, const output *out, mz_error *error) {
    row_reader reader = {call->options};
    char *notices = NULL;
    mz_code code;
    const bool is_tsv = has_suffix(out->path, ".tsv");
    if (mz_options_flag(call->options, "summary")) {
        reader.sink = add_to_summary;
        reader.data = begin_summary();
        code = read_all(&reader, call, &notices, error);
        end_summary(reader.data, &reader, code == MZ_OK ? out->file : NULL);
    } else if (is_tsv || has_suffix(out->path, ".csv") || strcmp(out->path, "-") == 0) {
        table rows = {out->file, is_tsv ? '\t' : ','};
        reader.sink = add_to_table;
        reader.data = &rows;
        code = read_all(&reader, call, &notices, error);
        if (code == MZ_OK)
            end_table(&rows);
    } else {
        reader.sink = add_to_page;
        reader.data = begin_page(call->count);
        code = read_all(&reader, call, &notices, error);
        const mz_code ended =
            end_page(reader.data, notices, code == MZ_OK ? out->file : NULL, error);
        code = code == MZ_OK ? ended : code;
    }
    free(notices);
    free(reader.seen.records);
    json_decref(reader.table.names);
    return code;
}

static void note_misleading_name(const mz_options *options, const char *path) {
    static const char *const OTHERS[] = {".json", ".jsonl",   ".txt", ".md",
                                         ".xlsx", ".parquet", ".pdf"};
    note_packed_name(options, path);
    for (size_t k = 0; k < sizeof OTHERS / sizeof *OTHERS; k++)
        if (has_suffix(path, OTHERS[k]) && !mz_options_flag(options, "summary"))
            note(options,
                 "%s is written as HTML, whatever its name; .csv and .tsv get a table, and "
                 "--summary "
                 "gives text or JSON",
                 path);
}

static int run(const invocation *call) {
    const char *path = get_text(call->options, "out", "-");
    mz_error error;
    output out;
    if (mz_options_flag(call->options, "json") && !mz_options_flag(call->options, "summary"))
        return report_failure(&(mz_error){MZ_ERROR_USAGE, "--json goes with --summary"});
    note_misleading_name(call->options, path);
    mz_code code = open_output(&out, path, mz_options_flag(call->options, "force"), &error);
    if (code == MZ_OK)
        code = close_output(&out, write_report(call, &out, &error), &error);
    return code == MZ_OK ? EXIT_RESULT : report_failure(&error);
}

const command report_command = {
    .name = "report",
    .operands = "RESULTS.jsonl...",
    .summary = "make a web page, a table or a summary of a batch's results",
    .details = "Writes one self-contained page with a table, gaps to best-known values and\n"
               "curves of time to target; with several files, also a performance profile.\n"
               "Standard output, and an output that ends in .csv or .tsv, get the table alone.",
    .least_operands = 1,
    .most_operands = INT32_MAX,
    .common = " out best-known summary json ",
    .examples = "results.jsonl --out report.html\n"
                "a.jsonl b.jsonl --best-known best.tsv --out report.html\n"
                "part-*.jsonl --summary\n",
    .opens_output = true,
    .run = run,
};
