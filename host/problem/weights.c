#include "problem/weights.h"

#include "base/invariant.h"
#include "base/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool mz_weights_are_in_range(const int64_t *weights, int n, int64_t set_aside) {
    int64_t room = MZ_MOST_WEIGHT - set_aside;
    for (int v = 0; v < n && room >= 0; v++) {
        if (mz_weight_of(weights, v) < 0)
            return false;
        room -= mz_weight_of(weights, v);
    }
    return room >= 0;
}

/* Reads up to the end or a slash. The digits keep their sign even where they are not exact. */
static bool read_decimal(const char *text, mz_weight *weight, bool *in_range) {
    const bool negative = *text == '-';
    int64_t digits = 0;
    int exponent = 0;
    bool fractional = false, full = false, exact = true;
    for (text += negative; (*text >= '0' && *text <= '9') || *text == '.'; text++) {
        fractional |= *text == '.';
        if (*text == '.')
            continue;
        full |= digits > (MZ_MOST_WEIGHT - (*text - '0')) / 10;
        digits = full ? digits : 10 * digits + (*text - '0');
        exact &= !full || *text == '0';
        exponent += full - fractional;
    }
    const long stated = digits && *text == 'e' ? strtol(text + 1, NULL, 10) : 0;
    *in_range &= stated >= -MZ_LARGEST_EXPONENT && stated <= MZ_LARGEST_EXPONENT;
    exponent += *in_range ? (int)stated : 0;
    for (; digits && digits % 10 == 0; digits /= 10)
        exponent++;
    *weight = (mz_weight){negative ? -digits : digits, digits ? exponent : 0};
    return exact;
}

static mz_code add_weight(mz_weight_list *list, size_t vertex, mz_weight weight) {
    if (!MZ_RESERVE(list->items, list->capacity, list->count + 1))
        return MZ_ERROR_MEMORY;
    list->items[list->count++] = (struct mz_listed_weight){weight, vertex};
    return MZ_OK;
}

mz_code mz_weights_add(mz_weight_list *list, size_t vertex, const char *plain) {
    const char *slash = strchr(plain, '/');
    mz_weight weight, divisor = {.digits = 1};
    bool in_range = true;
    const bool exact = read_decimal(plain, &weight, &in_range);
    if (slash)
        read_decimal(slash + 1, &divisor, &in_range);
    if (!in_range)
        return MZ_ERROR_INPUT;
    if (!weight.digits || (exact && !slash))
        return add_weight(list, vertex, weight);
    const size_t offset = list->numerals.length;
    mz_buffer_add_name(&list->numerals, plain, strlen(plain));
    if (list->numerals.failed || offset >= UINT32_MAX)
        return MZ_ERROR_MEMORY;
    const int sign = (weight.digits < 0) == (divisor.digits < 0) ? 1 : -1;
    return add_weight(list, vertex, (mz_weight){.digits = sign, .numeral = (uint32_t)offset + 1});
}

void mz_weights_free(mz_weight_list *list) {
    free(list->items);
    free(list->numerals.text);
}

mz_code mz_weights_apply(const mz_weight_list *list, mz_graph *graph, const mz_options *options,
                         mz_error *error) {
    mz_pool *pool = &graph->pool;
    mz_given_weights *given = mz_pool_alloc(pool, 1, sizeof *given);
    mz_weight *values = mz_pool_alloc(pool, graph->n, sizeof *values);
    int64_t *weights = mz_pool_alloc(pool, graph->n, sizeof *weights);
    const mz_buffer *written = &list->numerals;
    const char *numerals =
        written->length ? mz_pool_string(pool, written->text, written->length) : NULL;
    if (!given || !values || !weights || (written->length && !numerals))
        return mz_out_of_memory(error);
    for (int v = 0; v < graph->n; v++)
        values[v].digits = 1;
    for (size_t k = 0; k < list->count; k++)
        values[list->items[k].vertex] = list->items[k].weight;
    given->values = values;
    given->numerals = numerals;
    MZ_TRY(mz_find_weight_scale(given, graph->n, weights, pool, error));
    MZ_INVARIANT(mz_weights_are_in_range(weights, graph->n, 0), "weights are read into range");
    if (given->rounded && options && options->weighted)
        mz_note(options,
                "the search rounds the weights up to multiples of 1e%d, so that their sum fits 63 "
                "bits; the answer, its bound and its status hold for the weights as given",
                given->exponent);
    graph->weights = weights;
    graph->given = given;
    graph->weight_fault = NULL;
    return MZ_OK;
}

mz_code mz_graph_set_weights(mz_graph *graph, const int64_t *whole, const double *real,
                             mz_error *error) {
    mz_weight_list list = {0};
    mz_code code = MZ_OK;
    for (int v = 0; v < graph->n && !whole; v++)
        if (!isfinite(real[v]))
            return mz_fail(error, MZ_ERROR_INPUT, "the weight of vertex %d is not finite", v);
    for (int v = 0; v < graph->n && code == MZ_OK; v++)
        code = whole ? add_weight(&list, v, (mz_weight){.digits = MZ_MAX(whole[v], -INT64_MAX)})
                     : mz_weights_add(&list, v, mz_format_real(real[v], 17).text);
    code = code == MZ_OK ? mz_weights_apply(&list, graph, NULL, error) : mz_out_of_memory(error);
    mz_weights_free(&list);
    return code;
}

mz_code mz_weights_induce(const mz_graph *whole, const int *vertices, mz_graph *part,
                          mz_error *error) {
    if (!whole->weights)
        return MZ_OK;
    mz_given_weights *given = mz_pool_alloc(&part->pool, 1, sizeof *given);
    mz_weight *values = mz_pool_alloc(&part->pool, part->n, sizeof *values);
    MZ_ALLOC(&part->pool, part->weights, part->n);
    if (part->pool.failed)
        return mz_out_of_memory(error);
    for (int v = 0; v < part->n; v++)
        part->weights[v] = whole->weights[vertices[v]];
    if (!whole->given)
        return MZ_OK;
    for (int v = 0; v < part->n; v++)
        values[v] = whole->given->values[vertices[v]];
    *given = *whole->given;
    given->values = values;
    part->given = given;
    return MZ_OK;
}

void mz_given_weight(mz_arithmetic *math, const mz_given_weights *given, int v, mz_rational *to) {
    const mz_weight weight = given->values[v];
    if (weight.numeral)
        mz_rational_parse(math, to, given->numerals + weight.numeral - 1);
    else
        mz_rational_set_decimal(math, to, weight.digits, weight.exponent);
}

int64_t mz_weight_rounded_down(const mz_graph *graph, int v) {
    const mz_given_weights *given = graph->given;
    const mz_weight weight = given->values[v];
    const bool may_be_less = weight.numeral || weight.exponent < given->exponent;
    return graph->weights[v] - (given->rounded && weight.digits > 0 && may_be_less);
}
