/* The turns of the cover and its prices; see clique/methods.h.
 *
 * The temperature falls in cycles. Each takes more sweeps than the last and ends colder, so a rough
 * bound comes soon, and the LP's own in the end. */
#include "clique/methods.h"

#include <math.h>

/* Temperatures, in mean weights: where a later cycle begins, where the prices begin to guide the
 * search, and where the first cycle ends. */
static const double WARM = 0.05, GUIDING = 0.012, COLD = 0.003;
static const double COOLING = 0.6;

/* At each temperature of the first cycle; and the factor by which each cycle is longer and colder.
 */
enum { FIRST_SWEEPS = 10, DEEPENING = 3, MOST_CYCLES = 8 };

/* Of the gap. A cycle that closes less is the last. */
static const double LEAST_GAIN = 0.005;

void mz_packing_free(mz_packing *self) {
    mz_clique_cover_free(&self->cover);
    mz_pool_free(&self->pool);
}

static mz_code grow_cover(mz_clique_part *part, int64_t *work, mz_error *error) {
    mz_packing *self = &part->packing;
    const int64_t *weights = part->incumbent->weights;
    if (!self->cover.builder) {
        MZ_TRY(mz_part_need_lists(part, error));
        MZ_TRY(mz_clique_cover_begin(&self->cover, part->lists.conflicts, weights, error));
    }
    MZ_TRY(mz_clique_cover_grow(&self->cover, work, error));
    self->work_left = self->cover.work_left;
    self->state = self->cover.state;
    if (self->cover.state != MZ_COVER_DONE)
        return MZ_OK;
    mz_prices_init(&self->prices, &self->cover, part->n, weights, &self->pool);
    if (self->pool.failed)
        return mz_out_of_memory(error);
    self->ruled_out = self->prices.ruled_out;
    self->bound = INT64_MAX;
    self->bound_before_cycle = INT64_MAX;
    mz_prices_set_temperature(&self->prices, self->prices.heaviest / DEEPENING);
    return MZ_OK;
}

static mz_code publish_prices(mz_packing *self, mz_error *error) {
    float *prices = mz_pool_alloc(&self->pool, self->prices.n, sizeof *prices);
    if (!prices)
        return mz_out_of_memory(error);
    mz_prices_of_vertices(&self->prices, prices);
    self->guiding_prices = prices;
    return MZ_OK;
}

static void report_bound(mz_clique_part *part, mz_turn *turn) {
    mz_packing *self = &part->packing;
    const int64_t value = part->incumbent->value;
    const int64_t bound = mz_prices_bound(&self->prices, value);
    self->bound = MZ_MIN(self->bound, MZ_MAX(bound, value));
    mz_incumbent_tighten(part->incumbent, self->bound, turn->method->name);
    turn->report.level = (double)self->bound;
}

static bool is_last_cycle(const mz_packing *self, int64_t value) {
    const double gain = (double)(self->bound_before_cycle - self->bound);
    return self->cycle + 1 == MOST_CYCLES || gain < LEAST_GAIN * (double)(self->bound - value);
}

static mz_code end_temperature(mz_clique_part *part, mz_turn *turn, mz_error *error) {
    mz_packing *self = &part->packing;
    const double unit = fmax(self->prices.mean_weight, 1.0 / part->n);
    const double temperature = self->prices.temperature / unit;
    if (temperature < 4 * WARM)
        report_bound(part, turn);
    if (temperature < GUIDING && !self->guiding_prices)
        MZ_TRY(publish_prices(self, error));
    const bool ends_cycle = temperature < COLD / pow(DEEPENING, self->cycle);
    if (ends_cycle) {
        turn->ended = is_last_cycle(self, part->incumbent->value);
        self->bound_before_cycle = self->bound;
        self->cycle++;
    }
    self->sweeps = 0;
    mz_prices_set_temperature(&self->prices, unit * (ends_cycle ? WARM : COOLING * temperature));
    return MZ_OK;
}

static mz_code improve_prices(mz_clique_part *part, mz_turn *turn, int64_t *work, mz_error *error) {
    mz_packing *self = &part->packing;
    mz_prices_sweep(&self->prices);
    *work = self->cover.starts[self->cover.count];
    self->sweeps++;
    if (self->sweeps < FIRST_SWEEPS * pow(DEEPENING, self->cycle))
        return MZ_OK;
    return end_temperature(part, turn, error);
}

mz_code mz_price_cliques(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    mz_packing *self = &part->packing;
    int64_t work;
    do {
        MZ_TRY(self->state == MZ_COVER_DONE ? improve_prices(part, turn, &work, error)
                                            : grow_cover(part, &work, error));
        turn->ended |= self->state == MZ_COVER_DECLINED;
    } while (!turn->ended && mz_turn_goes_on(turn, work));
    if (turn->ended)
        mz_clique_cover_free(&self->cover);
    return MZ_OK;
}
