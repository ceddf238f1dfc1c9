/* Vertex weights: the numbers that were given, and the integers that solvers work with.
 *
 * THE INVARIANT OF WEIGHTS. Wherever a graph has integer weights, none is negative, and all of them
 * together, with whatever a reduction has set aside, are at most MZ_MOST_WEIGHT. So a sum over
 * distinct vertices cannot overflow, nor can one more than it. Reading scales the weights to hold
 * this, and a reduction that would break it is not made. */
#pragma once

#include "base/buffer.h"
#include "base/options.h"
#include "problem/graph.h"
#include "problem/rational.h"

#define MZ_MOST_WEIGHT (INT64_MAX - 1)

/* Null weights are all 1. */
bool mz_weights_are_in_range(const int64_t *weights, int n, int64_t set_aside);

/* digits * 10^exponent; or, for a fraction or a longer number, its sign and its numeral. */
typedef struct mz_weight {
    int64_t digits;
    int exponent;
    uint32_t numeral; /* one more than its offset among the numerals, or 0 */
} mz_weight;

/* An integer u stands for (u / carry) 10^high_exponent + (u % carry) 10^exponent. With two such
 * tiers, weights of 1e20 and of 1e-3 add up exactly in 63 bits. Or, if there is a `unit`, it stands
 * for u of those. Negative weights count as 0. */
typedef struct mz_given_weights {
    const mz_weight *values;
    const char *numerals, *unit; /* as mz_rational_parse reads them; or null */
    int exponent, high_exponent;
    int64_t carry;
    double unit_size; /* about what 1 stands for */
    bool rounded;     /* no exact integers would fit, so each was rounded up */
} mz_given_weights;

/* A zeroed list is empty and ready. */
typedef struct mz_weight_list {
    struct mz_listed_weight {
        mz_weight weight;
        size_t vertex;
    } * items;
    size_t count, capacity;
    mz_buffer numerals;
} mz_weight_list;

/* Takes a numeral such as "-1.5e20" or "1/3". MZ_ERROR_INPUT if an exponent is beyond
 * MZ_LARGEST_EXPONENT, and otherwise it can fail only for memory. */
mz_code mz_weights_add(mz_weight_list *list, size_t vertex, const char *plain);
void mz_weights_free(mz_weight_list *list);

/* Vertices that are not listed weigh 1. */
mz_code mz_weights_apply(const mz_weight_list *list, mz_graph *graph, const mz_options *options,
                         mz_error *error);

/* Gives `part` the weights of those vertices of `whole`, on the same scale. */
mz_code mz_weights_induce(const mz_graph *whole, const int *vertices, mz_graph *part,
                          mz_error *error);

void mz_given_weight(mz_arithmetic *math, const mz_given_weights *given, int v, mz_rational *to);

/* The most whole units that v certainly weighs. */
int64_t mz_weight_rounded_down(const mz_graph *graph, int v);

static inline bool mz_has_negative_weight(const mz_graph *graph, int v) {
    return graph->given && graph->given->values[v].digits < 0;
}

/* Whether v stays out of every set: for a negative weight, or since a cover must hold its loop. */
static inline bool mz_is_barred(const mz_graph *graph, const mz_options *options, int v) {
    return (options->weighted && mz_has_negative_weight(graph, v)) ||
           (options->cover && mz_has_loop(graph, v));
}

/* weight_scale.c: chooses the scale for `given->values`, and writes their integers. */
mz_code mz_find_weight_scale(mz_given_weights *given, int n, int64_t *weights, mz_pool *pool,
                             mz_error *error);
