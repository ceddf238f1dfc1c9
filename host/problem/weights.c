#include "problem/weights.h"

#include "base/number.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_DECIMALS = 300 };

bool mz_weights_add(mz_weight_list *list, int vertex, long double value, int decimals) {
    if (!MZ_RESERVE(list->items, list->capacity, list->count + 1))
        return false;
    list->items[list->count++] = (mz_given_weight){value, vertex};
    list->decimals = MZ_MAX(list->decimals, MZ_MIN(decimals, MOST_DECIMALS));
    return true;
}

long double mz_weight_unit(int decimals) {
    long double unit = 1;
    while (decimals-- > 0)
        unit *= 10;
    return unit;
}

/* False if a weight, or the total, would not fit. */
static bool scale_weights(const mz_weight_list *list, int n, int decimals, int64_t *weights) {
    const long double unit = mz_weight_unit(decimals),
                      limit = decimals ? 0x1p60L : (long double)INT64_MAX;
    for (int v = 0; v < n; v++)
        weights[v] = -1;
    for (size_t k = 0; k < list->count; k++) {
        if (list->items[k].value * unit >= limit)
            return false;
        weights[list->items[k].vertex] = llroundl(list->items[k].value * unit);
    }
    int64_t total = 1; /* so that INT64_MAX is beyond every clique */
    for (int v = 0; v < n; v++) {
        if (weights[v] < 0 && unit >= limit)
            return false;
        weights[v] = weights[v] < 0 ? (int64_t)unit : weights[v];
        if (__builtin_add_overflow(total, weights[v], &total))
            return false;
    }
    return true;
}

mz_code mz_weights_apply(const mz_weight_list *list, mz_graph *graph, const mz_options *options,
                         mz_error *error) {
    const char *name = graph->source ? graph->source : "the graph";
    int64_t *weights;
    if (!MZ_ALLOC(&graph->pool, weights, graph->n))
        return mz_out_of_memory(error);
    int decimals = list->decimals;
    while (!scale_weights(list, graph->n, decimals, weights))
        if (--decimals < 0)
            return mz_fail(error, MZ_ERROR_INPUT,
                           "%s: the weights add up to more than 63 bits hold", name);
    if (decimals < list->decimals)
        mz_note(options, "%s: rounded the weights to %d decimals, so that their sum fits 63 bits",
                name, decimals);
    graph->weights = weights;
    graph->weight_decimals = decimals;
    return MZ_OK;
}

mz_code mz_graph_set_weights(mz_graph *graph, const int64_t *whole, const double *real,
                             mz_error *error) {
    mz_weight_list list = {0};
    mz_code code = MZ_OK;
    for (int v = 0; v < graph->n && code == MZ_OK; v++) {
        long double value = whole ? (long double)whole[v] : real[v];
        int decimals = 0;
        if (!(value >= 0 && isfinite(value)))
            code = mz_fail(error, MZ_ERROR_INPUT,
                           "the weight of vertex %d is negative or not finite", v);
        else if (!whole)
            mz_parse_decimal(mz_format_real(real[v], 17).text, &value, &decimals);
        if (code == MZ_OK && !mz_weights_add(&list, v, value, decimals))
            code = mz_out_of_memory(error);
    }
    if (code == MZ_OK)
        code = mz_weights_apply(&list, graph, NULL, error);
    free(list.items);
    return code;
}
