/* From the lines of results to rows. */
#include "report.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const column COLUMNS[] = {
    {"run", "Run"},
    {"input", "Input"},
    {"index", "Index", true},
    {"n", "n", true},
    {"edges", "Edges", true},
    {"status", "Status"},
    {"value", "Value", true},
    {"bound", "Bound", true},
    {"best_known", "Best known", true},
    {"gap", "Gap", true},
    {"seconds_to_best", "Seconds to best", true},
    {"seconds", "Seconds", true},
    {"found_by", "Found by"},
    {"seed", "Seed", true},
    {"error", "Error"},
    {"bound_gap", "Gap to the bound", true},
    {"digest", "Digest"},
    {"warnings", "Warnings"},
    {0},
};

bool reaches(double value, double target, bool is_exact) {
    const double TOLERANCE = 1e-6;
    return value >= target - (is_exact ? 0 : TOLERANCE * fmax(1, fabs(target)));
}

double number_in(const row *from, const char *key) {
    const json_t *cell = json_object_get(from->cells, key);
    return json_is_number(cell) ? json_number_value(cell) : NAN;
}

const char *text_in(const row *from, const char *key) {
    const char *text = json_string_value(json_object_get(from->cells, key));
    return text ? text : "";
}

const char *cell_text(const row *from, const column *which, char digits[static 32]) {
    if (!which->numeric)
        return text_in(from, which->key);
    const json_t *cell = json_object_get(from->cells, which->key);
    const bool is_gap = strstr(which->key, "gap");
    *digits = '\0';
    if (json_is_integer(cell))
        snprintf(digits, 32, "%" JSON_INTEGER_FORMAT, json_integer_value(cell));
    for (int precision = is_gap ? 12 : 15; json_is_real(cell) && precision <= 17; precision++) {
        snprintf(digits, 32, "%.*g", precision, json_real_value(cell));
        if (is_gap || strtod(digits, NULL) == json_real_value(cell))
            break;
    }
    return digits;
}

static void join_warnings(json_t *result) {
    const json_t *warnings = json_object_get(result, "warnings");
    json_t *joined = json_null();
    for (size_t k = 0; k < json_array_size(warnings); k++) {
        const char *warning = json_string_value(json_array_get(warnings, k));
        json_t *longer = json_sprintf("%s%s%s", k ? json_string_value(joined) : "", k ? " | " : "",
                                      warning ? warning : "");
        json_decref(joined);
        joined = longer;
    }
    json_object_set_new(result, "warnings", joined);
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

static void set_number_or_none(json_t *cells, const char *key, double number) {
    if (isfinite(number))
        json_object_set_new(cells, key, json_real(number));
    else
        json_object_del(cells, key);
}

/* Runs with other settings are there to be compared, and so are no doubles. */
static void count_if_doubled(row_reader *self, const row *next, int64_t index) {
    uint64_t key = hash_text(next->instance, text_in(next, "settings"));
    key = hash_text(key, text_in(next, "version"));
    key = hash_number(key, json_integer_value(json_object_get(next->cells, "seed")));
    const size_t before = self->seen.count;
    find_or_add_record(&self->seen, key);
    if (self->seen.count > before)
        return;
    if (!self->doubled)
        snprintf(self->first_doubled, sizeof self->first_doubled, "%.300s, index %" PRId64,
                 text_in(next, "input"), index);
    self->doubled++;
}

static void pass_row(row_reader *self, json_t *result) {
    const bool maximises =
        json_object_get(result, "vertices") || json_is_true(json_object_get(result, "maximize"));
    const int64_t index = json_integer_value(json_object_get(result, "index"));
    row next = {result, .sense = maximises ? 1 : -1};
    const char *input = text_in(&next, "input");
    const double value = number_in(&next, "value");
    const double best = find_best_known(&self->table, input, index);
    next.instance = hash_number(hash_path(&self->paths, input), index);
    json_object_set_new(result, "run", json_string_nocheck(self->run));
    set_number_or_none(result, "best_known", best);
    set_number_or_none(result, "gap", maximises ? best - value : value - best);
    set_number_or_none(result, "bound_gap", fabs(number_in(&next, "bound") - value));
    count_if_doubled(self, &next, index);
    self->count++;
    self->sink(&next, self->data);
}

static mz_code read_result(const mz_line *line, void *data, mz_error *error) {
    json_error_t cause;
    json_t *result = json_loads(line->text, 0, &cause);
    if (!result && line->unfinished && line->number > 1) {
        fprintf(stderr, "note: %s:%" PRId64 ": left out the last line, which is unfinished\n",
                line->file, line->number);
        return MZ_OK;
    }
    if (!result)
        return fail(error, MZ_ERROR_INPUT, "%s:%" PRId64 ": this is no result: %s", line->file,
                    line->number, cause.text);
    join_warnings(result);
    const char *unusable = unusable_key(result);
    if (!unusable)
        pass_row(data, result);
    json_decref(result);
    return unusable ? fail(error, MZ_ERROR_INPUT, "%s:%" PRId64 ": the result has no usable \"%s\"",
                           line->file, line->number, unusable)
                    : MZ_OK;
}

mz_code read_rows(row_reader *self, const char *path, mz_error *error) {
    const int64_t before = self->count;
    self->run = path;
    self->seen.record_size = sizeof(uint64_t);
    TRY(mz_read_lines(path, read_result, self, error));
    if (self->count == before)
        fprintf(stderr, "note: %s holds no results\n", path);
    return MZ_OK;
}

char *notices_of(const row_reader *self) {
    const best_known *known = &self->table;
    char *text = NULL;
    size_t length;
    FILE *notices = or_exit(open_memstream(&text, &length));
    if (self->doubled)
        fprintf(notices,
                "results are doubled: %" PRId64 " repeat an instance with the same settings, the "
                "first %s; each was counted\n",
                self->doubled, self->first_doubled);
    if (known->ambiguous)
        fprintf(notices,
                "%" PRId64 " results have no best-known value, as rows with different values match "
                "them equally well; the first is %s\n",
                known->ambiguous, known->example);
    else if (known->names && !known->matched)
        fprintf(notices, "--best-known matches nothing: no name in %s is that of an input\n",
                mz_options_get(self->options, "best-known"));
    else if (known->unmatched)
        fprintf(notices, "%" PRId64 " results have no best-known value; the first is %s\n",
                known->unmatched, known->example);
    return or_exit(close_text(notices, &text) ? text : NULL);
}
