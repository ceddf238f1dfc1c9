#include "clique/packing/prices.h"

#include <math.h>
#include <string.h>

/* A small step is lengthened by this factor, which speeds the sweeps up several times. */
static const double OVER_RELAXATION = 1.6, SMALL_STEP = 0.5;

/* Exponents are kept within this, so that sums of x neither overflow nor vanish. */
static const double LARGEST_EXPONENT = 200;

/* At zero temperature, before a bound is taken. They remove most of what the smoothing added. */
enum { SHARP_SWEEPS = 4 };

/* The binary places of the exact prices. */
enum { PLACES = 24 };

void mz_prices_init(mz_prices *self, const mz_clique_cover *cover, int n, const int64_t *weights,
                    mz_pool *pool) {
    *self = (mz_prices){cover, n, weights, .heaviest = 1};
    for (int v = 0; v < n; v++) {
        const double weight = (double)mz_weight_of(weights, v);
        self->mean_weight += weight / n;
        self->heaviest = fmax(self->heaviest, weight);
    }
    MZ_ALLOC(pool, self->of_cliques, cover->count);
    MZ_ALLOC(pool, self->slacks, cover->count);
    MZ_ALLOC(pool, self->trial, cover->count);
    MZ_ALLOC(pool, self->x, n);
    MZ_ALLOC(pool, self->ruled_out, n);
    MZ_ALLOC(pool, self->exact_surplus, n);
}

/* w(v) - p(v), or minus infinity for a vertex that is ruled out. */
static void find_surpluses(const mz_prices *self, double *surpluses) {
    for (int v = 0; v < self->n; v++)
        surpluses[v] = self->ruled_out[v] ? -INFINITY : (double)mz_weight_of(self->weights, v);
    for (int k = 0; k < self->cover->count; k++)
        MZ_FOR_MEMBERS(v, self->cover, k) {
            surpluses[*v] -= self->of_cliques[k];
        }
}

static double limited_exp(double exponent) {
    return exp(fmax(-LARGEST_EXPONENT, fmin(exponent, LARGEST_EXPONENT)));
}

void mz_prices_set_temperature(mz_prices *self, double temperature) {
    self->temperature = temperature;
    find_surpluses(self, self->x);
    for (int v = 0; v < self->n; v++)
        self->x[v] = self->ruled_out[v] ? 0 : limited_exp(self->x[v] / temperature);
    for (int k = 0; k < self->cover->count; k++)
        self->slacks[k] = limited_exp(-self->of_cliques[k] / temperature);
}

void mz_prices_sweep(mz_prices *self) {
    const mz_clique_cover *cover = self->cover;
    double *restrict x = self->x;
    for (int k = 0; k < cover->count; k++) {
        const int *members = cover->members + cover->starts[k];
        const int size = cover->starts[k + 1] - cover->starts[k];
        double sum = self->slacks[k];
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < size; i++)
            sum += x[members[i]];
        const double exact_step = log(fmax(sum, exp(-LARGEST_EXPONENT)));
        const double step =
            fabs(exact_step) < SMALL_STEP ? OVER_RELAXATION * exact_step : exact_step;
        const double factor = exp(-step);
        self->of_cliques[k] += self->temperature * step;
        self->slacks[k] *= factor;
#pragma omp simd
        for (int i = 0; i < size; i++)
            x[members[i]] *= factor;
    }
}

void mz_prices_of_vertices(const mz_prices *self, float *sums) {
    memset(sums, 0, self->n * sizeof *sums);
    for (int k = 0; k < self->cover->count; k++)
        MZ_FOR_MEMBERS(v, self->cover, k) {
            sums[*v] += (float)fmax(self->of_cliques[k], 0);
        }
}

/* With the others fixed, any price between its two best members' surpluses is the best. */
static void sweep_sharply(const mz_clique_cover *cover, double *prices, double *surpluses) {
    for (int k = 0; k < cover->count; k++) {
        double best = -prices[k], second = best;
        MZ_FOR_MEMBERS(v, cover, k) {
            second = MZ_MAX(second, MZ_MIN(best, surpluses[*v]));
            best = MZ_MAX(best, surpluses[*v]);
        }
        const double step = (best + second) / 2;
        prices[k] += step;
        MZ_FOR_MEMBERS(v, cover, k) {
            surpluses[*v] -= step;
        }
    }
}

/* Any prices give a bound, so they may be rounded as one likes. The sums are then exact: a price
 * is at most 2^87 units, and there are fewer than 2^31 terms of either kind. */
static __int128 exact_bound(mz_prices *self, const double *prices) {
    __int128 bound = 0;
    for (int v = 0; v < self->n; v++)
        self->exact_surplus[v] = (__int128)mz_weight_of(self->weights, v) << PLACES;
    for (int k = 0; k < self->cover->count; k++) {
        const __int128 price = (__int128)ldexp(fmin(fmax(prices[k], 0), self->heaviest), PLACES);
        bound += price;
        MZ_FOR_MEMBERS(v, self->cover, k) {
            self->exact_surplus[*v] -= price;
        }
    }
    for (int v = 0; v < self->n; v++)
        if (!self->ruled_out[v] && self->exact_surplus[v] > 0)
            bound += self->exact_surplus[v];
    return bound;
}

int64_t mz_prices_bound(mz_prices *self, int64_t value) {
    memcpy(self->trial, self->of_cliques, self->cover->count * sizeof *self->trial);
    find_surpluses(self, self->x);
    for (int sweep = 0; sweep < SHARP_SWEEPS; sweep++)
        sweep_sharply(self->cover, self->trial, self->x);
    const __int128 bound = exact_bound(self, self->trial);
    const __int128 better = ((__int128)value + 1) << PLACES;
    for (int v = 0; v < self->n; v++)
        if (bound + self->exact_surplus[v] < better && self->exact_surplus[v] < 0)
            self->ruled_out[v] = true;
    return (int64_t)MZ_MIN(bound >> PLACES, INT64_MAX);
}
