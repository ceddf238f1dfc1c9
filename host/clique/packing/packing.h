/* What is known of a graph as a packing problem, and what the searches may read of it. */
#pragma once

#include "clique/packing/prices.h"

/* Zeroed, it is ready. */
typedef struct mz_packing {
    _Atomic mz_cover_state state;
    _Atomic double work_left;            /* of the cover, while it grows */
    const float *_Atomic guiding_prices; /* by vertex, once there are some; they never change */
    const atomic_bool *ruled_out;        /* it is set before those */

    mz_clique_cover cover;
    mz_prices prices;
    int cycle, sweeps; /* the second are those at this temperature */
    int64_t bound, bound_before_cycle;
    mz_pool pool;
} mz_packing;

void mz_packing_free(mz_packing *packing);
