/* Reports on the results of batches. */
#pragma once

#include "../cli.h"

#include <jansson.h>

/* A row is a result without its vectors, and with "run", "sense" (1 where more is better, else -1)
 * and perhaps "best_known", "gap" and "bound_gap". */
mz_code read_results(const char *path, const json_t *best_known, json_t *rows, mz_error *error);

/* Values by the stem of each instance's name. */
mz_code read_best_known(const char *path, const mz_options *options, json_t *table,
                        mz_error *error);

typedef struct column {
    const char *key, *title;
    bool numeric;
} column;

/* Ends with a null key. */
extern const column COLUMNS[];

void write_csv(const json_t *rows, FILE *file);
/* `notice` may be empty. */
void write_page(const json_t *rows, const char *notice, FILE *file);
