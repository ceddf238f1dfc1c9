/* Counts by status and by value, and quantiles of the time. */
#include "report.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Distinct values that are counted each by itself, and that the text lists. */
enum { MOST_COUNTED = 10000, MOST_LISTED = 100 };

static const struct {
    const char *name;
    double share;
} QUANTILES[] = {{"min", 0},   {"p10", 0.1},  {"median", 0.5},
                 {"p90", 0.9}, {"p99", 0.99}, {"max", 1}};
enum { QUANTILE_COUNT = sizeof QUANTILES / sizeof *QUANTILES };

struct summary {
    json_t *statuses, *values; /* counts, by their text */
    int64_t valued, uncounted, warned, at_best_known;
    double total, least, greatest; /* of the values */
    distribution seconds;
};

summary *begin_summary(void) {
    summary *self = or_exit(calloc(1, sizeof *self));
    self->statuses = json_object();
    self->values = json_object();
    self->least = INFINITY;
    self->greatest = -INFINITY;
    return self;
}

/* False if there is no room for another text. */
static bool count_text(json_t *counts, const char *text) {
    json_t *count = json_object_get(counts, text);
    if (count)
        return json_integer_set(count, json_integer_value(count) + 1) == 0;
    return json_object_size(counts) < MOST_COUNTED &&
           json_object_set_new(counts, text, json_integer(1)) == 0;
}

void add_to_summary(const row *next, void *data) {
    summary *self = data;
    const double value = number_in(next, "value");
    char digits[32];
    count_text(self->statuses, text_in(next, "status"));
    add_sample(&self->seconds, number_in(next, "seconds"));
    self->warned += *text_in(next, "warnings") != '\0';
    if (isnan(value))
        return;
    const char *text = cell_text(next, &(column){"value", .numeric = true}, digits);
    self->uncounted += !count_text(self->values, text);
    self->at_best_known += reaches(next->sense * value, next->sense * number_in(next, "best_known"),
                                   /*is_exact=*/!isnan(number_in(next, "edges")));
    self->valued++;
    self->total += value;
    self->least = fmin(self->least, value);
    self->greatest = fmax(self->greatest, value);
}

static int by_number(const void *first, const void *second) {
    const long double a = strtold(*(const char *const *)first, NULL);
    const long double b = strtold(*(const char *const *)second, NULL);
    return (a > b) - (a < b);
}

static void sort_values(summary *self) {
    const char **texts = or_exit(calloc(json_object_size(self->values) + 1, sizeof *texts));
    size_t count = 0;
    for (void *at = json_object_iter(self->values); at;
         at = json_object_iter_next(self->values, at))
        texts[count++] = json_object_iter_key(at);
    qsort(texts, count, sizeof *texts, by_number);
    json_t *sorted = json_object();
    for (size_t k = 0; k < count; k++)
        json_object_set(sorted, texts[k], json_object_get(self->values, texts[k]));
    free(texts);
    json_decref(self->values);
    self->values = sorted;
}

static void write_json(const summary *self, const row_reader *from, FILE *file) {
    enum { DIGITS = 15 };
    json_t *seconds = json_null();
    if (self->seconds.count)
        seconds = json_pack("{so?}", "total", json_real(self->seconds.total));
    for (int k = 0; k < QUANTILE_COUNT && self->seconds.count; k++)
        json_object_set_new(seconds, QUANTILES[k].name,
                            json_real(quantile(&self->seconds, QUANTILES[k].share)));
    json_t *whole = json_pack(
        "{si sI sO sO sI so? so? so? so sI sI sI sI}", "schema", 1, "results",
        (json_int_t)from->count, "status", self->statuses, "values", self->values, "other_values",
        (json_int_t)self->uncounted, "min_value", json_real(self->least), "mean_value",
        json_real(self->total / (double)self->valued), "max_value", json_real(self->greatest),
        "seconds", seconds, "with_warnings", (json_int_t)self->warned, "doubled",
        (json_int_t)from->doubled, "with_best_known", (json_int_t)from->table.matched,
        "at_best_known", (json_int_t)self->at_best_known);
    json_dumpf(whole, file, JSON_COMPACT | JSON_REAL_PRECISION(DIGITS));
    fputc('\n', file);
    json_decref(whole);
}

static void write_counts(const char *title, json_t *counts, FILE *file) {
    const char *text;
    const json_t *count;
    fprintf(file, "\n%-20s %12s\n", title, "results");
    json_object_foreach(counts, text, count) {
        fprintf(file, "%-20s %12" JSON_INTEGER_FORMAT "\n", text, json_integer_value(count));
    }
}

static void write_text(const summary *self, const row_reader *from, FILE *file) {
    fprintf(file, "results   %" PRId64 "\n", from->count);
    if (from->doubled)
        fprintf(file, "doubled   %" PRId64 "\n", from->doubled);
    if (self->warned)
        fprintf(file, "warnings  on %" PRId64 " results\n", self->warned);
    if (from->table.names)
        fprintf(file, "known     %" PRId64 " of %" PRId64 " at their best-known value\n",
                self->at_best_known, from->table.matched);
    if (self->valued)
        fprintf(file, "values    min %.12g, mean %.6g, max %.12g\n", self->least,
                self->total / (double)self->valued, self->greatest);
    if (self->seconds.count) {
        fprintf(file, "seconds   total %.3g", self->seconds.total);
        for (int k = 0; k < QUANTILE_COUNT; k++)
            fprintf(file, ", %s %.3g", QUANTILES[k].name,
                    quantile(&self->seconds, QUANTILES[k].share));
        fputc('\n', file);
    }
    if (from->count)
        write_counts("status", self->statuses, file);
    if (json_object_size(self->values) > MOST_LISTED)
        fprintf(file, "\nThere are over %d distinct values; --json counts them.\n", MOST_LISTED);
    else if (self->valued)
        write_counts("value", self->values, file);
}

void end_summary(summary *self, const row_reader *from, FILE *file) {
    sort_values(self);
    if (file)
        (mz_options_flag(from->options, "json") ? write_json : write_text)(self, from, file);
    json_decref(self->statuses);
    json_decref(self->values);
    free(self);
}
