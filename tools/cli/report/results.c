/* Reads results, and tables of best-known values. */
#include "report.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct line_source {
    const char *path;
    int64_t number;
    void *shared;
} line_source;

typedef mz_code line_reader(const line_source *source, char *line, mz_error *error);

static mz_code for_each_line(const char *path, line_reader *read_line, void *shared,
                             mz_error *error) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    line_source source = {path, 0, shared};
    char *line = NULL;
    size_t room = 0;
    mz_code code = MZ_OK;
    while (file && code == MZ_OK && getline(&line, &room, file) > 0) {
        char *text = line + (strncmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
        source.number++;
        if (text[strspn(text, " \t\r\n")] && *text != '#')
            code = read_line(&source, text, error);
    }
    if (code == MZ_OK && (!file || !feof(file)))
        code = fail(error, MZ_ERROR_INPUT, "%s: %s", path, strerror(errno));
    if (file && file != stdin)
        fclose(file);
    free(line);
    return code;
}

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

const json_t *find_best_known(const json_t *table, const char *input, int64_t index) {
    char stem[300];
    stem_of(input, stem);
    const json_t *whole_file = index ? NULL : json_object_get(table, stem);
    snprintf(stem + strlen(stem), 32, "#%" PRId64, index);
    return whole_file ? whole_file : json_object_get(table, stem);
}

typedef struct known_values {
    json_t *table;
    int column; /* of the values */
    int64_t skipped;
    bool begun;
} known_values;

static mz_code read_known_value(const line_source *source, char *line, mz_error *error) {
    known_values *known = source->shared;
    const bool may_be_header = !known->begun;
    char stem[300], *cell, *end, *chosen = NULL;
    known->begun = true;
    line[strcspn(line, "\r\n")] = '\0';
    stem_of(strsep(&line, "\t"), stem);
    for (int k = 1; (cell = strsep(&line, "\t")); k++) {
        if (may_be_header &&
            (strncasecmp(cell, "best", 4) == 0 || strcasecmp(cell, "value") == 0)) {
            known->column = k;
            return MZ_OK;
        }
        chosen = k == known->column ? cell : chosen;
    }
    const double value = chosen ? strtod(chosen, &end) : NAN;
    if (chosen && end > chosen && !end[strspn(end, " ")] && isfinite(value))
        return json_object_set_new_nocheck(known->table, stem, json_real(value))
                   ? out_of_memory(error)
                   : MZ_OK;
    if (chosen && !may_be_header && !known->skipped++)
        fprintf(stderr,
                "note: %s:%" PRId64 ": left out this row, and any other whose value is no number\n",
                source->path, source->number);
    if (chosen)
        return MZ_OK;
    return fail(error, MZ_ERROR_INPUT,
                "%s:%" PRId64 ": a row needs a name and, after a tab, a number in column %d",
                source->path, source->number, known->column + 1);
}

mz_code read_best_known(const char *path, json_t *table, mz_error *error) {
    return for_each_line(path, read_known_value, &(known_values){table, 1}, error);
}

typedef struct gathering {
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
        if (json_object_get(result, each->key) && strcmp(each->key, "gap") != 0)
            failures |= json_object_set(row, each->key, json_object_get(result, each->key));
    if (best)
        failures |= json_object_set_new(row, "best_known", json_copy((json_t *)best));
    if (best && json_is_number(value)) {
        const double gap = maximises ? json_number_value(best) - json_number_value(value)
                                     : json_number_value(value) - json_number_value(best);
        failures |= json_object_set_new(row, "gap", json_real(isfinite(gap) ? gap : 0));
    }
    if (failures)
        json_decref(row);
    return failures ? NULL : row;
}

static mz_code read_result(const line_source *source, char *line, mz_error *error) {
    const gathering *into = source->shared;
    json_error_t cause;
    json_t *result = json_loads(line, 0, &cause);
    mz_code code = MZ_OK;
    if (!result && !strchr(line, '\n') && source->number > 1)
        fprintf(stderr, "note: %s:%" PRId64 ": left out the last line, which is unfinished\n",
                source->path, source->number);
    else if (!json_is_string(json_object_get(result, "input")) ||
             !json_is_string(json_object_get(result, "status")))
        code = fail(error, MZ_ERROR_INPUT, "%s:%" PRId64 ": this is no result: %s", source->path,
                    source->number, result ? "it lacks an input or a status" : cause.text);
    else if (json_array_append_new(into->rows, make_row(result, source->path, into->best_known)) !=
             0)
        code = out_of_memory(error);
    json_decref(result);
    return code;
}

mz_code read_results(const char *path, const json_t *best_known, json_t *rows, mz_error *error) {
    return for_each_line(path, read_result, &(gathering){best_known, rows}, error);
}
