/* Simulated annealing on lists of conflicts; see clique/methods.h.
 *
 * The set never has a conflict. A sweep offers each outsider its place, at the cost of all the
 * members that it conflicts with, and takes the offer by Glauber's rule. The temperature is steered
 * by how often that loses weight, so one schedule fits any weights and any density. */
#include "clique/methods.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Losses for each member and sweep, at the start and at the end of a run. Code graphs crystallise
 * near the first, and meshes gain down to the second. */
static const double FIRST_RATE = 8e-3, LAST_RATE = 1e-4;

/* With weights most losses are slight, and it takes more of them to undo an arrangement. */
static const double FIRST_WEIGHTED_RATE = 0.2;

/* In sweeps. Each run is longer than the last, so one of them suits the time limit. */
static const double FIRST_LENGTH = 64, LENGTHENING = 1.5, GREATEST_LENGTH = 1e6;

/* The temperature is set after this many losses, by this power of their shortfall. */
static const double LOSSES_A_STEP = 16, STEERING_GAIN = 0.06;

/* The noise is drawn once, and read from a random place for each block of vertices. */
enum { NOISE = 1 << 14, BLOCK = 256, WORK_BETWEEN_POLLS = 1 << 15 };

/* Weights are scaled so that no vertex's conflicts weigh more than an eighth of this. */
enum { MEMBER = 1 << 30 };

typedef struct annealer {
    mz_sparse_set set;
    const mz_lists *graph;
    int *weights;
    int *loss; /* that taking an outsider would bring; a member has MEMBER more */
    float noise[NOISE + BLOCK];
    double temperature;
    double sweeps, length;          /* of this run */
    double losses_seen, losses_due; /* since the temperature was last set */
    int64_t work;
    mz_pool pool;
} annealer;

static void take_out(annealer *self, int v) {
    const int weight = self->weights[v];
    int *restrict loss = self->loss;
    mz_set_flip(&self->set, v);
    loss[v] -= MEMBER;
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        loss[*u] -= weight;
    }
}

static void put_in(annealer *self, int v) {
    const int weight = self->weights[v];
    int *restrict loss = self->loss, *restrict evicted = self->set.scratch, count = 0;
    mz_set_flip(&self->set, v);
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        evicted[count] = *u;
        count += (loss[*u] += weight) > MEMBER / 2;
    }
    loss[v] += MEMBER;
    self->work += (int64_t)(count + 1) * mz_list_degree(self->graph, v);
    while (count)
        take_out(self, evicted[--count]);
    if (self->set.value > self->set.best_value)
        mz_set_keep_if_best(&self->set);
}

/* Few offers are taken, so a pass that vectorises first finds those that could be. */
static void sweep_block(annealer *self, int first) {
    const float temperature = (float)self->temperature;
    const float *noise = self->noise + mz_set_random(&self->set, NOISE);
    const int *loss = self->loss + first;
    uint8_t could[BLOCK];
    for (int k = 0; k < BLOCK; k++)
        could[k] = (float)loss[k] < temperature * noise[k];
    for (int part = 0; part < BLOCK; part += 64) {
        uint64_t mask = 0, eight;
        for (int k = 0; k < 64; k += 8) { /* the product gathers a bit from each byte */
            memcpy(&eight, could + part + k, sizeof eight);
            mask |= eight * UINT64_C(0x0102040810204080) >> 56 << k;
        }
        for (; mask; mask &= mask - 1) {
            const int k = part + __builtin_ctzll(mask);
            if ((float)loss[k] < temperature * noise[k]) {
                self->losses_seen += loss[k] > 0;
                put_in(self, first + k);
            }
        }
    }
}

static void sweep(annealer *self) {
    for (int first = 0; first < self->graph->n; first += BLOCK)
        sweep_block(self, first);
    self->work += self->graph->n;
}

/* Nudges the temperature towards the rate of losses that is due at this point of the run. */
static void steer(annealer *self) {
    const double first = self->set.problem->incumbent->weights ? FIRST_WEIGHTED_RATE : FIRST_RATE;
    const double rate = first * pow(LAST_RATE / first, self->sweeps++ / self->length);
    self->losses_due += rate * MZ_MAX(self->set.size, 1);
    if (fmax(self->losses_seen, self->losses_due) < LOSSES_A_STEP)
        return;
    const double ratio = (self->losses_due + 1) / (self->losses_seen + 1);
    self->temperature =
        fmax(1e-3, fmin(self->temperature * pow(ratio, STEERING_GAIN), MEMBER / 64.0));
    self->losses_seen = self->losses_due = 0;
}

static void scale_weights(annealer *self) {
    const int64_t *weights = self->set.problem->incumbent->weights;
    double most = 1, total = 0;
    for (int v = 0; v < self->graph->n; v++) {
        double around = (double)mz_weight_of(weights, v) + mz_list_degree(self->graph, v);
        MZ_FOR_NEIGHBOURS(u, self->graph, v) {
            around += (double)mz_weight_of(weights, *u);
        }
        most = fmax(most, around);
    }
    const double scale = ldexp(1, ilogb(MEMBER / 8.0 / most));
    for (int v = 0; v < self->graph->n; v++) {
        total += self->weights[v] = (int)ceil(scale * (double)mz_weight_of(weights, v));
        self->loss[v] = -self->weights[v];
    }
    self->temperature = 0.2 * total / self->graph->n;
}

static bool open_annealer(annealer *self, const mz_sparse_problem *problem, uint64_t stream) {
    self->graph = &problem->conflicts;
    self->length = FIRST_LENGTH;
    mz_sparse_set_init(&self->set, problem, stream, &self->pool);
    MZ_ALLOC(&self->pool, self->weights, self->graph->n);
    MZ_ALLOC(&self->pool, self->loss, (size_t)self->graph->n + BLOCK);
    if (self->pool.failed)
        return false;
    scale_weights(self);
    for (int k = 0; k < BLOCK; k++)
        self->loss[self->graph->n + k] = MEMBER;
    for (int k = 0; k < NOISE + BLOCK; k++) { /* the logistic distribution's quantiles, shuffled */
        const int at = mz_set_random(&self->set, k + 1);
        self->noise[k] = self->noise[at];
        self->noise[at] = logf(((float)k + 0.5F) / ((float)(NOISE + BLOCK - k) - 0.5F));
    }
    return true;
}

/* The next run begins where this one is, and heats it anew. */
static mz_code end_run(annealer *self, const mz_clique_part *part, mz_turn *turn, mz_error *error) {
    mz_incumbent *incumbent = self->set.problem->incumbent;
    const int64_t before = incumbent->value;
    MZ_TRY(mz_recombine(&self->set, "annealing", error));
    mz_report_reached(part, turn,
                      incumbent->value > before ? incumbent->value : self->set.best_value);
    self->set.best_value = 0;
    self->sweeps = 0;
    self->length = fmin(LENGTHENING * self->length, GREATEST_LENGTH);
    return MZ_OK;
}

static mz_code open_lane(mz_clique_part *part, mz_turn *turn, mz_error *error) {
    MZ_TRY(mz_part_need_lists(part, error));
    annealer *self = calloc(1, sizeof *self);
    if (self && open_annealer(self, &part->lists, turn->stream)) {
        *turn->state = self;
        return MZ_OK;
    }
    if (self)
        mz_release_annealer(self);
    return mz_out_of_memory(error);
}

mz_code mz_anneal(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    if (!*turn->state)
        MZ_TRY(open_lane(part, turn, error));
    annealer *self = *turn->state;
    const int64_t goal = mz_incumbent_goal(part->incumbent);
    do {
        for (self->work = 0; self->work < WORK_BETWEEN_POLLS && self->sweeps < self->length;
             steer(self))
            sweep(self);
        if (self->sweeps >= self->length)
            MZ_TRY(end_run(self, part, turn, error));
    } while (self->set.best_value < goal && mz_turn_goes_on(turn, self->work));
    if (self->set.best_value > part->incumbent->value)
        mz_report_reached(part, turn, self->set.best_value);
    return mz_set_offer_best(&self->set, MZ_RANK_FIRST, "annealing", error);
}

void mz_release_annealer(void *state) {
    mz_pool_free(&((annealer *)state)->pool);
    free(state);
}
