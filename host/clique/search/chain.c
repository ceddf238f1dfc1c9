#include "clique/search/chain.h"

#include "base/random.h"

#include <math.h>

/* The temperature is set after this many losses, by this power of their shortfall. */
static const double LOSSES_A_STEP = 16, STEERING_GAIN = 0.06;

/* Of a member's weight. */
static const double FIRST_TEMPERATURE = 0.15;

/* What these add to a loss. Weights are scaled so that no vertex's conflicts weigh more than half
 * of the second. */
enum { MEMBER = 1 << 30, BARRED = MEMBER / 4 };

static bool is_member(const mz_chain *self, int v) {
    return self->loss[v] > MEMBER / 2;
}

static int leading_weight(const mz_chain *self, int v) {
    return self->weights ? self->weights[v] : (int)self->scale;
}

static void note_flip(mz_chain *self, int v, int sign) {
    self->loss[v] += sign * MEMBER;
    self->size += sign;
    self->value += sign * mz_weight_of(self->problem->incumbent->weights, v);
    self->flips[self->flip_count] = v;
    self->flip_count += self->flip_count < self->flip_room;
}

/* After more flips than it has room to note, it copies the whole set. */
static void keep_as_best(mz_chain *self) {
    if (self->flip_count < self->flip_room)
        for (int k = 0; k < self->flip_count; k++)
            self->in_best[self->flips[k]] ^= true;
    else
        for (int v = 0; v < self->graph->n; v++)
            self->in_best[v] = is_member(self, v);
    self->flip_count = 0;
    self->best_value = self->value;
}

static void add_to_neighbours(mz_chain *self, int v, int amount) {
    int *restrict loss = self->loss;
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        loss[*u] += amount;
    }
}

static void put_in(mz_chain *self, int v) {
    const int weight = leading_weight(self, v);
    int *restrict loss = self->loss, *restrict evicted = self->evicted, count = 0;
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        const int other = *u, raised = loss[other] + weight;
        loss[other] = raised;
        evicted[count] = other;
        count += raised > MEMBER / 2;
    }
    note_flip(self, v, 1);
    for (int k = 0; k < count; k++) {
        note_flip(self, evicted[k], -1);
        add_to_neighbours(self, evicted[k], -leading_weight(self, evicted[k]));
    }
    self->work += (int64_t)(count + 1) * mz_list_degree(self->graph, v);
    if (self->value > self->best_value)
        keep_as_best(self);
}

/* Few offers are taken, so a pass on the vector units first finds those that could be. */
static void sweep_block(mz_chain *self, int first) {
    const float temperature = (float)self->temperature;
    const float *noise = self->noise + mz_split_mix_below(&self->random, MZ_NOISE);
    const int *loss = self->loss + first;
    int places[MZ_OFFERS_AT_ONCE];
    const int count = self->kernels->list_offers(loss, noise, temperature, places);
    for (const int *k = places; k < places + count; k++)
        if ((float)loss[*k] < temperature * noise[*k]) {
            self->losses_seen += loss[*k] > 0;
            put_in(self, first + *k);
        }
}

static void steer(mz_chain *self, double rate) {
    self->losses_due += rate * MZ_MAX(self->size, 1);
    if (fmax(self->losses_seen, self->losses_due) < LOSSES_A_STEP)
        return;
    const double ratio = (self->losses_due + 1) / (self->losses_seen + 1);
    const double steered = self->temperature * pow(ratio, STEERING_GAIN);
    self->temperature = fmax(1e-3, fmin(steered, BARRED / 32.0));
    self->losses_seen = self->losses_due = 0;
}

void mz_chain_sweep(mz_chain *self, double rate) {
    for (int first = 0; first < self->graph->n; first += MZ_OFFERS_AT_ONCE)
        sweep_block(self, first);
    self->work += self->graph->n / 8;
    if (rate > 0)
        steer(self, rate);
    else
        self->losses_seen = self->losses_due = 0;
}

void mz_chain_lead(mz_chain *self, mz_leading_weight *weight_of, const void *data) {
    for (int v = 0; v < self->graph->n; v++) {
        const double weight = weight_of(data, v);
        if (self->weights)
            self->weights[v] = (int)ceil(self->scale * fmax(weight, 0));
        self->loss[v] = is_member(self, v) * MEMBER - leading_weight(self, v);
        self->loss[v] += weight > 0 ? 0 : BARRED;
    }
    for (int v = 0; v < self->graph->n; v++)
        if (is_member(self, v))
            add_to_neighbours(self, v, leading_weight(self, v));
}

/* No more of a vertex's conflicts can be in the set than it has, nor can they outweigh a bound. */
static double scale_for(const mz_sparse_problem *problem, int most_degree, double bonus) {
    const mz_incumbent *incumbent = problem->incumbent;
    int64_t heaviest = 1;
    for (int v = 0; v < problem->conflicts.n && incumbent->weights; v++)
        heaviest = MZ_MAX(heaviest, incumbent->weights[v]);
    const double around = most_degree + 1.0;
    const double weight =
        fmin(around * (double)heaviest, (double)incumbent->bound + (double)heaviest);
    const double room = fmax(BARRED / 2.0 - around, 1); /* each weight is rounded up */
    return ldexp(1, ilogb(room / (weight + around * bonus)));
}

/* The logistic distribution's quantiles, shuffled. */
static void draw_noise(mz_chain *self) {
    const int count = MZ_COUNT(self->noise);
    for (int k = 0; k < count; k++) {
        const int at = mz_split_mix_below(&self->random, k + 1);
        self->noise[k] = self->noise[at];
        self->noise[at] = logf(((float)k + 0.5F) / ((float)(count - k) - 0.5F));
    }
}

static void take_incumbent(mz_chain *self) {
    mz_incumbent *incumbent = self->problem->incumbent;
    pthread_mutex_lock(&incumbent->lock);
    for (int k = 0; k < incumbent->size; k++)
        note_flip(self, incumbent->vertices[k], 1);
    pthread_mutex_unlock(&incumbent->lock);
}

static double true_weight(const void *weights, int v) {
    return (double)mz_weight_of(weights, v);
}

bool mz_chain_open(mz_chain *self, const mz_sparse_problem *problem, uint64_t stream,
                   double usual_weight, double bonus) {
    mz_incumbent *incumbent = problem->incumbent;
    const size_t n = problem->conflicts.n;
    mz_random philox = mz_random_stream(incumbent->run->options->seed, stream);
    *self = (mz_chain){.problem = problem,
                       .graph = &problem->conflicts,
                       .kernels = mz_kernels_for(incumbent->run->options->kernel),
                       .random = mz_random_wide(&philox),
                       .flip_room = (int)(n / 4)};
    const int most_degree = mz_most_degree(self->graph);
    if (incumbent->weights)
        MZ_ALLOC(&self->pool, self->weights, n);
    MZ_ALLOC(&self->pool, self->loss, n + MZ_OFFERS_AT_ONCE);
    MZ_ALLOC(&self->pool, self->evicted, (size_t)most_degree + 1);
    MZ_ALLOC(&self->pool, self->in_best, n);
    MZ_ALLOC(&self->pool, self->flips, (size_t)self->flip_room + 1);
    if (self->pool.failed)
        return false;
    self->scale = scale_for(problem, most_degree, bonus);
    self->temperature = FIRST_TEMPERATURE * self->scale * usual_weight;
    for (int k = 0; k < MZ_OFFERS_AT_ONCE; k++)
        self->loss[n + k] = MEMBER;
    draw_noise(self);
    take_incumbent(self);
    mz_chain_lead(self, true_weight, incumbent->weights);
    return true;
}

void mz_chain_close(mz_chain *self) {
    mz_pool_free(&self->pool);
}
