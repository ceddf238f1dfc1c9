/* Puts finished starts back in the order of their numbers. Thread-safe.
 *
 * With both a budget and a number of repeats, the search ends at the first start that completes
 * them. No later start may have a say, however early it happens to finish. */
#pragma once

#include "backend/backend.h"

#include <pthread.h>

/* Zeroed but for its lock, it expects start 0. */
typedef struct mz_start_order {
    pthread_mutex_t lock;
    int64_t next;            /* the starts before it have been passed on */
    struct mz_early **early; /* early[k]: start next + k, or null */
    size_t count, capacity;
} mz_start_order;

typedef mz_code mz_outcome_sink(const mz_outcome *outcome, void *data, mz_error *error);

/* Takes the outcome of start `number`, whose clique has `words`, and passes on all that are due. */
mz_code mz_start_order_add(mz_start_order *order, int64_t number, const mz_outcome *outcome,
                           size_t words, mz_outcome_sink *sink, void *data, mz_error *error);
void mz_start_order_free(mz_start_order *order);
