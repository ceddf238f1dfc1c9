#include "clique/search/start_order.h"

#include <stdlib.h>
#include <string.h>

struct mz_early {
    mz_outcome outcome;
    uint64_t clique[];
};

static bool keep(mz_start_order *order, size_t place, const mz_outcome *outcome, size_t words) {
    if (!mz_reserve(&order->early, &order->capacity, place + 1, sizeof(struct mz_early *)))
        return false;
    while (order->count <= place)
        order->early[order->count++] = NULL;
    struct mz_early *early = malloc(sizeof *early + words * sizeof *early->clique);
    if (!early)
        return false;
    early->outcome = *outcome;
    early->outcome.clique = memcpy(early->clique, outcome->clique, words * sizeof *early->clique);
    order->early[place] = early;
    return true;
}

mz_code mz_start_order_add(mz_start_order *order, int64_t number, const mz_outcome *outcome,
                           size_t words, mz_outcome_sink *sink, void *data, mz_error *error) {
    pthread_mutex_lock(&order->lock);
    mz_code code =
        keep(order, number - order->next, outcome, words) ? MZ_OK : mz_out_of_memory(error);
    size_t passed = 0;
    for (; code == MZ_OK && passed < order->count && order->early[passed]; passed++) {
        code = sink(&order->early[passed]->outcome, data, error);
        free(order->early[passed]);
    }
    order->next += (int64_t)passed;
    order->count -= passed;
    if (passed)
        memmove(order->early, order->early + passed, order->count * sizeof(struct mz_early *));
    pthread_mutex_unlock(&order->lock);
    return code;
}

void mz_start_order_free(mz_start_order *order) {
    for (size_t k = 0; k < order->count; k++)
        free(order->early[k]);
    free(order->early);
}
