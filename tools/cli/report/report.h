/* Reports on the results of batches. Each result passes once, as a row, and none is kept whole. */
#pragma once

#include "../identity.h"

/* ---- best_known.c */

typedef struct best_known {
    json_t *names; /* null without a table */
    int64_t matched, unmatched, ambiguous;
    char example[300]; /* of the unmatched inputs, an ambiguous one if there is any */
} best_known;

mz_code read_best_known(best_known *self, const char *path, const mz_options *options,
                        mz_error *error);

/* NaN if there is none. */
double find_best_known(best_known *self, const char *input, int64_t index);

/* ---- rows.c */

typedef struct column {
    const char *key, *title;
    bool numeric;
} column;

/* Ends with a null key. */
extern const column COLUMNS[];

typedef struct row {
    /* The result, with "run" and perhaps "best_known", "gap" and "bound_gap". Its warnings are one
     * text. */
    const json_t *cells;
    uint64_t instance;
    int sense; /* 1 where more is better, else -1 */
} row;

typedef void row_sink(const row *next, void *data);

typedef struct row_reader {
    const mz_options *options;
    row_sink *sink;
    void *data;
    best_known table;
    const char *run; /* the file that is being read */
    int64_t count;

    path_hasher paths;
    key_table seen; /* each instance with its settings and version */
    int64_t doubled;
    char first_doubled[400];
} row_reader;

mz_code read_rows(row_reader *self, const char *path, mz_error *error);

/* What a reader of the report should know: a line for each thing, in a string to free. */
char *notices_of(const row_reader *self);

/* For values times their sense. Those of programs are not exact. */
bool reaches(double value, double target, bool is_exact);

/* NaN, or the empty text, where there is none. */
double number_in(const row *from, const char *key);
const char *text_in(const row *from, const char *key);
const char *cell_text(const row *from, const column *which, char digits[static 32]);

/* ---- table.c: a sink that writes CSV or TSV */

typedef struct table {
    FILE *file;
    char separator;
    bool has_header;
} table;

row_sink add_to_table;
void end_table(table *self);

/* ---- distribution.c: positive numbers, to three digits */

enum { LOWEST_DECADE = -6, DECADES = 18, BINS_A_DECADE = 900, BINS = DECADES * BINS_A_DECADE };

/* Zeroed, it is empty. */
typedef struct distribution {
    int64_t count;
    double total, least, greatest;
    int64_t bins[BINS];
} distribution;

/* Leaves out what is not finite. */
void add_sample(distribution *self, double sample);

/* The least sample that has this share of them at or below it. There must be one. */
double quantile(const distribution *self, double share);

/* ---- summary.c and page.c: each is a sink. Its end writes it, unless the file is null, and frees
 * it. */

typedef struct summary summary;
summary *begin_summary(void);
row_sink add_to_summary;
void end_summary(summary *self, const row_reader *from, FILE *file);

typedef struct page page;
page *begin_page(int files);
row_sink add_to_page;
mz_code end_page(page *self, const char *notices, FILE *file, mz_error *error);

/* ---- outcomes.c: what the page keeps of each row, and what it makes of all */

typedef struct outcome {
    uint64_t instance;
    double value, best_known; /* times the sense; or NaN */
    double shortfall;         /* from the target, as a part of it */
    float seconds, seconds_to_best, bound_gap;
    float ratio;   /* of the time to the target, to the soonest of any run */
    int64_t place; /* of its cells in the page's scratch file */
    int32_t run;
    int8_t sense;
    bool is_exact, is_proved, has_failed, has_warnings;
    bool is_at_target, is_shown;
} outcome;

typedef struct outcomes {
    outcome *each;
    size_t count, capacity;
    size_t instances;
} outcomes;

/* An instance's target is its best-known value, or else the best of any run. */
void compare_with_targets(outcomes *all);

/* Marks at most so many to be shown: all, or else the worst in each respect. It leaves them in the
 * order of the files. */
void choose_outcomes(outcomes *all, size_t most);

/* The figures for the summary and the charts. `runs` has a key for each name, in their order. */
json_t *describe_outcomes(const outcomes *all, json_t *runs);
