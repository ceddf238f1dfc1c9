/* Exact sums of the weights as they were given. A null `given` stands for weights that are the
 * integers themselves. Those functions that can fail do so only for memory, and then return false.
 */
#pragma once

#include "problem/weights.h"

/* A number in a form that JSON allows: in full, or rounded up in the 20th digit if it has no end.
 */
typedef struct mz_exact_text {
    char text[720];
} mz_exact_text;

mz_exact_text mz_whole_text(int64_t number);
bool mz_units_text(const mz_given_weights *given, int64_t units, mz_exact_text *text);

/* Of the weights of some vertices, or without `weighted`, of their number. */
bool mz_total_text(const mz_graph *graph, bool weighted, const int *vertices, int count,
                   mz_exact_text *text);

/* The least integer that stands for the numeral or more; INT64_MAX if there is none. */
bool mz_units_at_least(const mz_given_weights *given, const char *numeral, int64_t *units);

/* Vertices, of which those with negative weights count as 0. */
typedef struct mz_summands {
    const int *vertices;
    int count;
} mz_summands;

/* These give the sign of the first less the second. */
bool mz_compare_totals(const mz_given_weights *given, mz_summands a, mz_summands b, int *order);
bool mz_compare_total(const mz_given_weights *given, mz_summands a, const char *numeral,
                      int *order);
bool mz_compare_numerals(const char *a, const char *b, int *order);
