/* Reads results, and tables of best-known values. */
#include "report.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* The name without its folders and format suffixes: "C125.9" of "a/C125.9.clq.gz". */
static void stem_of(const char *path, char stem[static 300]) {
    static const char SUFFIXES[] =
        ".gz.b.clq.mis.col.wclq.grf.gr.graph.metis.txt.in.mtx.csv.net.edges.npy.g6.s6.";
    snprintf(stem, 256, "%s", strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
    for (char *dot; (dot = strrchr(stem, '.')) && dot > stem; *dot = '\0') {
        char suffix[260];
        snprintf(suffix, sizeof suffix, "%s.", dot);
        if (!strstr(SUFFIXES, suffix))
            break;
    }
}

static const json_t *find_best_known(const json_t *table, const char *input, int64_t index) {
    char stem[300];
    stem_of(input, stem);
    const json_t *whole_file = index ? NULL : json_object_get(table, stem);
    snprintf(stem + strlen(stem), 32, "#%" PRId64, index);
    return whole_file ? whole_file : json_object_get(table, stem);
}

static bool add_known_value(const char *name, double value, void *table) {
    char stem[300];
    stem_of(name, stem);
    return json_object_set_new_nocheck(table, stem, json_real(value)) == 0;
}

mz_code read_best_known(const char *path, const mz_options *options, json_t *table,
                        mz_error *error) {
    return mz_read_values(path, options, add_known_value, table, error);
}

typedef struct gathering {
    const char *path;
    const json_t *best_known;
    json_t *rows;
} gathering;

static json_t *make_row(const json_t *result, const char *run, const json_t *best_known) {
    json_t *row = json_object();
    const bool maximises =
        json_object_get(result, "vertices") || json_is_true(json_object_get(result, "maximize"));
    const json_t *value = json_object_get(result, "value");
    const json_t *best =
        find_best_known(best_known, json_string_value(json_object_get(result, "input")),
                        json_integer_value(json_object_get(result, "index")));
    int failures = json_object_set_new(row, "run", json_string_nocheck(run)) |
                   json_object_set_new(row, "sense", json_integer(maximises ? 1 : -1));
    for (const column *each = COLUMNS; each->key; each++)
        if (json_object_get(result, each->key) && !strstr(each->key, "gap"))
            failures |= json_object_set(row, each->key, json_object_get(result, each->key));
    if (best)
        failures |= json_object_set_new(row, "best_known", json_copy((json_t *)best));
    if (best && json_is_number(value)) {
        const double gap = maximises ? json_number_value(best) - json_number_value(value)
                                     : json_number_value(value) - json_number_value(best);
        failures |= json_object_set_new(row, "gap", json_real(isfinite(gap) ? gap : 0));
    }
    const json_t *bound = json_object_get(result, "bound");
    if (json_is_number(bound) && json_is_number(value)) {
        const double gap = fabs(json_number_value(bound) - json_number_value(value));
        failures |=
            json_object_set_new(row, "bound_gap", isfinite(gap) ? json_real(gap) : json_null());
    }
    if (failures)
        json_decref(row);
    return failures ? NULL : row;
}

/* The key of a cell that is missing or of the wrong type, or null. */
static const char *unusable_key(const json_t *result) {
    for (const column *each = COLUMNS; each->key; each++) {
        const json_t *cell = json_object_get(result, each->key);
        const bool needed = strcmp(each->key, "input") == 0 || strcmp(each->key, "status") == 0;
        if ((needed || (cell && !json_is_null(cell))) &&
            !(each->numeric ? json_is_number(cell) : json_is_string(cell)))
            return each->key;
    }
    return NULL;
}

static mz_code read_result(const mz_line *line, void *data, mz_error *error) {
    const gathering *into = data;
    json_error_t cause;
    json_t *result = json_loads(line->text, 0, &cause);
    mz_code code = MZ_OK;
    if (!result && line->unfinished && line->number > 1)
        fprintf(stderr, "note: %s:%" PRId64 ": left out the last line, which is unfinished\n",
                line->file, line->number);
    else if (!result)
        code = fail(error, MZ_ERROR_INPUT, "%s:%" PRId64 ": this is no result: %s", line->file,
                    line->number, cause.text);
    else if (unusable_key(result))
        code = fail(error, MZ_ERROR_INPUT, "%s:%" PRId64 ": the result has no usable \"%s\"",
                    line->file, line->number, unusable_key(result));
    else if (json_array_append_new(into->rows, make_row(result, into->path, into->best_known)) != 0)
        code = out_of_memory(error);
    json_decref(result);
    return code;
}

mz_code read_results(const char *path, const json_t *best_known, json_t *rows, mz_error *error) {
    const size_t before = json_array_size(rows);
    TRY(mz_read_lines(path, read_result, &(gathering){path, best_known, rows}, error));
    if (json_array_size(rows) == before)
        fprintf(stderr, "note: %s holds no results\n", path);
    return MZ_OK;
}
