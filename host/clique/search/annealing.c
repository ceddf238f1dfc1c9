/* Simulated annealing on lists of conflicts, plain or led by prices; see clique/methods.h.
 *
 * A move lets one vertex in and several out, so by the true weights the chain drifts to few and
 * heavy members, and sticks there. With prices, it is led by each weight less most of its price.
 * That makes empty room cheap, and the barriers low. A bonus for each member offsets the drift. */
#include "clique/methods.h"
#include "clique/search/chain.h"

#include <math.h>
#include <stdlib.h>

/* What changes over a run, from its start to its end. */
typedef struct course {
    double first, last;
} course;

/* Rates are losses for each member and sweep. Code graphs crystallise near the first of these, and
 * meshes gain down to the last. */
static const course UNWEIGHTED_RATES = {8e-3, 1e-4};

/* With weights most losses are slight, and it takes more of them to undo an arrangement. */
static const course WEIGHTED_RATES = {0.2, 1e-4};

/* The weights that lead a priced run, and the rates that suit them. */
typedef struct guidance {
    course rates;
    course kept_price;  /* the share of its price that a weight keeps */
    course bonus;       /* in mean weights of the first members */
    double temperature; /* about what it takes, against the true weights' */
} guidance;

static const guidance BY_PRICES = {{0.07, 0.01}, {0.15, 0.35}, {0.17, 0.08}, 0.2};
static const guidance BY_BONUS = {{0.03, 0.008}, {1, 1}, {0.5, 0.5}, 1};

/* The figures for prices suit this gap between value and bound. The narrower it is, the closer the
 * prices are followed. */
static const double USUAL_GAP = 0.04, LEAST_DOUBT = 0.35, MOST_DOUBT = 1.4;

/* One guidance may lead away from the optimum for ever. So after this many runs without a gain,
 * each draws its doubt, its share of the bonus, and a factor for its rates. */
enum { PATIENCE = 6 };
static const double MOST_DRAWN_DOUBT = 2.8, MOST_DRAWN_HEAT = 6;

/* A priced run sets its weights so many times. The last time they are the true ones. */
enum { PHASES = 16 };

/* In sweeps. Each run is longer than the last, so one of them suits the time limit. */
static const double FIRST_LENGTH = 64, LENGTHENING = 1.5, GREATEST_LENGTH = 1e6;

enum { WORK_BETWEEN_POLLS = 1 << 15 };

typedef struct annealer {
    mz_chain chain;
    const mz_clique_part *part;
    double sweeps, length; /* of this run */
    int64_t value_before_run;

    const guidance *guidance; /* null for plain annealing, which has none of the rest */
    int phase, fruitless_runs;
    double drawn_doubt, drawn_share, drawn_heat; /* the first is 0 unless the run has drawn them */
    double mean_weight, discount, bonus, temperature;
} annealer;

static double value_at(course values, double progress) {
    return values.first * pow(values.last / values.first, progress);
}

static double guiding_weight(const void *data, int v) {
    const annealer *self = data;
    const mz_packing *packing = &self->part->packing;
    const double weight = (double)self->part->incumbent->weights[v];
    if (self->phase == PHASES - 1)
        return weight;
    if (self->guidance == &BY_BONUS)
        return weight + self->bonus;
    if (packing->ruled_out[v])
        return 0;
    return weight - self->discount * packing->guiding_prices[v] + self->bonus;
}

static double doubt_of_prices(const mz_incumbent *incumbent) {
    const double gap = (double)incumbent->bound / ((double)incumbent->value + 1) - 1;
    return fmax(LEAST_DOUBT, fmin(gap / USUAL_GAP, MOST_DOUBT));
}

static void begin_phase(annealer *self, int phase) {
    const bool has_prices = self->part->packing.guiding_prices;
    const bool has_drawn = has_prices && self->drawn_doubt > 0;
    const double usual_doubt = has_prices ? doubt_of_prices(self->part->incumbent) : 1;
    const double doubt = has_drawn ? self->drawn_doubt : usual_doubt;
    const double progress = phase / (PHASES - 2.0);
    self->guidance = has_prices ? &BY_PRICES : &BY_BONUS;
    self->phase = phase;
    self->discount = 1 - doubt * value_at(self->guidance->kept_price, progress);
    self->bonus = doubt * value_at(self->guidance->bonus, progress) * self->mean_weight;
    self->bonus *= has_drawn ? self->drawn_share : 1;
    const double temperature = doubt * self->guidance->temperature;
    self->chain.temperature *= temperature / self->temperature;
    self->temperature = temperature;
    mz_chain_lead(&self->chain, guiding_weight, self);
}

/* The last phase keeps the temperature, which is cold for the true weights. */
static double priced_rate(annealer *self, double progress) {
    const int phase = (int)(progress * PHASES);
    if (phase != self->phase)
        begin_phase(self, phase);
    const double heat = self->drawn_doubt > 0 ? self->drawn_heat : 1;
    return phase == PHASES - 1 ? 0 : heat * value_at(self->guidance->rates, progress);
}

static void sweep(annealer *self) {
    const double progress = self->sweeps / self->length;
    const course plain = self->part->incumbent->weights ? WEIGHTED_RATES : UNWEIGHTED_RATES;
    const double rate = self->guidance ? priced_rate(self, progress) : value_at(plain, progress);
    mz_chain_sweep(&self->chain, rate);
    self->sweeps++;
}

static double draw_share(mz_chain *chain) {
    enum { STEPS = 1024 };
    return (double)mz_split_mix_below(&chain->random, STEPS) / STEPS;
}

static void vary_guidance(annealer *self, bool has_gained) {
    self->fruitless_runs = has_gained ? 0 : self->fruitless_runs + 1;
    self->drawn_doubt = 0;
    if (!self->guidance || self->fruitless_runs < PATIENCE)
        return;
    const course doubts = {LEAST_DOUBT, MOST_DRAWN_DOUBT};
    self->drawn_doubt = value_at(doubts, draw_share(&self->chain));
    self->drawn_share = draw_share(&self->chain);
    self->drawn_heat = pow(MOST_DRAWN_HEAT, draw_share(&self->chain));
}

/* The next run begins where this one is, and heats it anew. */
static mz_code end_run(annealer *self, mz_turn *turn, mz_error *error) {
    mz_chain *chain = &self->chain;
    mz_incumbent *incumbent = self->part->incumbent;
    const int64_t before = incumbent->value;
    MZ_TRY(mz_recombine(chain->problem, chain->in_best, turn->method->name, error));
    mz_report_reached(self->part, turn,
                      incumbent->value > before ? incumbent->value : chain->best_value);
    vary_guidance(self, incumbent->value > self->value_before_run);
    self->value_before_run = incumbent->value;
    chain->best_value = 0;
    self->sweeps = 0;
    self->length = fmin(LENGTHENING * self->length, GREATEST_LENGTH);
    return MZ_OK;
}

/* Of the incumbent's members; or of all vertices, before there is an answer. */
static double usual_weight(mz_incumbent *incumbent) {
    if (incumbent->value > 0 || !incumbent->weights)
        return mz_incumbent_mean_weight(incumbent);
    double total = 0;
    for (int v = 0; v < incumbent->graph->n; v++)
        total += (double)incumbent->weights[v];
    return fmax(total / incumbent->graph->n, 1);
}

static mz_code open_lane(mz_clique_part *part, mz_turn *turn, mz_error *error) {
    MZ_TRY(mz_part_need_lists(part, error));
    annealer *self = calloc(1, sizeof *self);
    if (!self)
        return mz_out_of_memory(error);
    self->part = part;
    self->guidance = turn->method->variant == MZ_STRATEGY_PRICED ? &BY_BONUS : NULL;
    self->length = self->guidance ? 4 * FIRST_LENGTH : FIRST_LENGTH;
    self->phase = -1;
    self->temperature = 1;
    self->mean_weight = usual_weight(part->incumbent);
    const double most_bonus = self->guidance ? BY_BONUS.bonus.first * self->mean_weight : 0;
    if (!mz_chain_open(&self->chain, &part->lists, turn->stream, self->mean_weight, most_bonus)) {
        mz_release_annealer(self);
        return mz_out_of_memory(error);
    }
    *turn->state = self;
    return MZ_OK;
}

mz_code mz_anneal(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    if (!*turn->state)
        MZ_TRY(open_lane(part, turn, error));
    annealer *self = *turn->state;
    mz_chain *chain = &self->chain;
    const int64_t goal = mz_incumbent_goal(part->incumbent);
    do {
        chain->work = 0;
        while (chain->work < WORK_BETWEEN_POLLS && self->sweeps < self->length)
            sweep(self);
        if (self->sweeps >= self->length)
            MZ_TRY(end_run(self, turn, error));
    } while (chain->best_value < goal && mz_turn_goes_on(turn, chain->work));
    if (chain->best_value <= part->incumbent->value)
        return MZ_OK;
    mz_report_reached(part, turn, chain->best_value);
    return mz_offer_flagged(&part->lists, chain->in_best, MZ_RANK_FIRST, turn->method->name, error);
}

void mz_release_annealer(void *state) {
    mz_chain_close(&((annealer *)state)->chain);
    free(state);
}
