/* Lagrangian prices on a cover by cliques.
 *
 * Give each clique a price y >= 0, and let p(v) be the sum of those of v's cliques. No answer
 * weighs more than the sum of all y, and of max(0, w(v) - p(v)) over all v. The least such bound is
 * the LP's over the cliques.
 *
 * At a temperature T, let x(v) = exp((w(v) - p(v)) / T), and give each clique the slack exp(-y /
 * T). A step scales one clique's x and slack to a sum of 1, as in Sinkhorn's method (Haller and
 * Savchynskyy, "A Bregman-Sinkhorn algorithm for the maximum weight independent set problem"). The
 * prices near the LP's as T falls. */
#pragma once

#include "clique/packing/clique_cover.h"

#include <stdatomic.h>

typedef struct mz_prices {
    const mz_clique_cover *cover;
    int n;
    const int64_t *weights; /* or null */
    double mean_weight, heaviest;
    double temperature;
    double *of_cliques, *slacks;
    double *x;
    double *trial;           /* by clique */
    atomic_bool *ruled_out;  /* by vertex: it is in no answer that beats the incumbent */
    __int128 *exact_surplus; /* by vertex */
} mz_prices;

/* All prices are 0 at first. A lack of memory shows in the pool. */
void mz_prices_init(mz_prices *prices, const mz_clique_cover *cover, int n, const int64_t *weights,
                    mz_pool *pool);
void mz_prices_set_temperature(mz_prices *prices, double temperature);

/* One step for each clique. */
void mz_prices_sweep(mz_prices *prices);

/* p(v) for each vertex. */
void mz_prices_of_vertices(const mz_prices *prices, float *sums);

/* A bound on the answers of more than `value`, by exact arithmetic. It rules out each vertex whose
 * price is too high for such an answer, so `value` must never fall. Set the temperature anew before
 * the next sweep. */
int64_t mz_prices_bound(mz_prices *prices, int64_t value);
