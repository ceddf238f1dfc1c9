/* Iterated local search on sparse conflicts; see clique/methods.h. */
#include "clique/methods.h"

#include <stdlib.h>
#include <string.h>

/* Rounds a vertex set the length of a start. Only small graphs can afford to begin anew. */
enum { ROUNDS_BETWEEN_POLLS = 256, ROUNDS_A_VERTEX = 8, SMALL_GRAPH = 20000 };

/* From this order on, a search that has fallen behind is recombined with the incumbent, and goes on
 * from there. On smaller graphs it does better to keep its own way. */
enum { LARGE_GRAPH = 1500 };

/* Outsiders drawn for each round; rounds between losses, for each member; and rounds without gain,
 * for each vertex, before a small graph starts anew. */
enum { PICKS = 3, ROUNDS_A_LOSS = 3, PATIENCE = 20 };

/* What a vertex sees of the set. Kept together, since on a large graph each visit is a cache miss.
 */
typedef struct view {
    int64_t load;     /* the weight of its neighbours in the set */
    int count, owner; /* their number, and the exclusive or of their numbers */
    unsigned mark;
    bool queued;
} view;

typedef struct searcher {
    mz_sparse_set set;
    const mz_lists *graph;
    const int64_t *weights;
    view *views;
    int *queue, queued;
    int forced; /* stays in during this round; -1 for none */
    int *journal;
    size_t flips, journal_room;
    unsigned stamp;
    int64_t rounds, last_loss, last_gain, peak; /* the peak is the best since the last restart */
    bool failed;
    mz_pool pool;
} searcher;

static void examine_later(searcher *self, int v) {
    self->queue[self->queued] = v;
    self->queued += !self->views[v].queued;
    self->views[v].queued = true;
}

static void flip_quietly(searcher *self, int v) {
    const int sign = mz_set_has(&self->set, v) ? -1 : 1;
    const int64_t weight = sign * mz_weight_of(self->weights, v);
    mz_set_flip(&self->set, v);
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        view *seen = self->views + *u;
        seen->load += weight;
        seen->count += sign;
        seen->owner ^= v;
    }
}

static void flip(searcher *self, int v) {
    self->failed |= !MZ_RESERVE(self->journal, self->journal_room, self->flips + 1);
    if (!self->failed)
        self->journal[self->flips++] = v;
    flip_quietly(self, v);
}

/* A neighbour may now be worth adding, or be one of two that could replace its last member. */
static void take_out(searcher *self, int v) {
    flip(self, v);
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        const view *seen = self->views + *u;
        if (seen->load < mz_weight_of(self->weights, *u))
            examine_later(self, *u);
        else if (seen->count == 1)
            examine_later(self, seen->owner);
    }
}

static void put_in(searcher *self, int v) {
    flip(self, v);
    examine_later(self, v);
    if (self->views[v].count)
        MZ_FOR_NEIGHBOURS(u, self->graph, v) {
            if (mz_set_has(&self->set, *u))
                take_out(self, *u);
        }
}

static void mark_neighbours(searcher *self, int v) {
    self->stamp++;
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        self->views[*u].mark = self->stamp;
    }
}

/* Trades the member v for two of the vertices that only it keeps out. */
static void try_two_for_one(searcher *self, int v) {
    int *kept_out = self->set.scratch, count = 0;
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        kept_out[count] = *u;
        count += self->views[*u].count == 1;
    }
    for (int tries = 0; count > 1 && tries < 8; tries++) {
        const int at = mz_set_random(&self->set, count), first = kept_out[at];
        const int64_t needed = mz_weight_of(self->weights, v) - mz_weight_of(self->weights, first);
        kept_out[at] = kept_out[--count];
        mark_neighbours(self, first);
        for (int k = 0; k < count; k++)
            if (self->views[kept_out[k]].mark != self->stamp &&
                mz_weight_of(self->weights, kept_out[k]) > needed) {
                put_in(self, first);
                put_in(self, kept_out[k]);
                return;
            }
    }
}

static bool conflicts_with_forced(const searcher *self, int v) {
    if (self->forced >= 0 && self->views[v].count)
        MZ_FOR_NEIGHBOURS(u, self->graph, v) {
            if (*u == self->forced)
                return true;
        }
    return false;
}

/* In random order, so that ties between the ways to refill are broken anew each time. */
static void improve(searcher *self) {
    mz_run *run = self->set.problem->incumbent->run;
    for (int64_t done = 0; self->queued && !mz_run_over_at(run, done); done++) {
        const int at = self->queued - 1 - mz_set_random(&self->set, MZ_MIN(self->queued, 64)),
                  v = self->queue[at];
        self->queue[at] = self->queue[--self->queued];
        self->views[v].queued = false;
        if (mz_set_has(&self->set, v)) {
            if (v != self->forced)
                try_two_for_one(self, v);
        } else if (self->views[v].load < mz_weight_of(self->weights, v) &&
                   !conflicts_with_forced(self, v)) {
            put_in(self, v);
        }
    }
}

/* Begins anew from the first `size` vertices of the set's scratch. */
static void restart(searcher *self, int size) {
    while (self->set.size)
        flip_quietly(self, self->set.arranged[0]);
    for (int k = 0; k < size && !mz_run_over_at(self->set.problem->incumbent->run, k); k++)
        flip_quietly(self, self->set.scratch[k]);
    for (int v = 0; v < self->graph->n; v++)
        examine_later(self, v);
    for (int k = self->queued - 1; k > 0 && !size; k--) {
        const int at = mz_set_random(&self->set, k + 1), v = self->queue[at];
        self->queue[at] = self->queue[k];
        self->queue[k] = v;
    }
    self->forced = -1;
    improve(self);
    self->peak = self->set.value;
    self->last_gain = self->rounds;
    mz_set_keep_if_best(&self->set);
}

/* A loss stands only if the last one is long ago, and the more seldom the deeper it leads. */
static bool accepts_loss(searcher *self, int64_t before) {
    mz_sparse_set *set = &self->set;
    const double unit = (double)before / MZ_MAX(set->size, 1);
    const double odds =
        (double)(before - set->value) * (double)(self->peak - set->value) / (unit * unit);
    if (self->rounds - self->last_loss < (int64_t)ROUNDS_A_LOSS * set->size ||
        mz_set_random(set, 1024) * (1 + odds) >= 1024)
        return false;
    self->last_loss = self->rounds;
    return true;
}

static void perturb_and_improve(searcher *self) {
    mz_sparse_set *set = &self->set;
    const int64_t before = set->value;
    self->rounds++;
    self->flips = 0;
    /* The outsider with the most conflicts shakes the set most. */
    int v = mz_set_outsider(set);
    for (int k = 1; k < PICKS; k++) {
        const int other = mz_set_outsider(set);
        v = self->views[other].count > self->views[v].count ? other : v;
    }
    put_in(self, self->forced = v);
    improve(self);
    if (set->value < before && !accepts_loss(self, before))
        while (self->flips && !self->failed)
            flip_quietly(self, self->journal[--self->flips]);
    if (set->value > self->peak) {
        self->peak = set->value;
        self->last_gain = self->rounds;
        mz_set_keep_if_best(set);
    }
    if (self->graph->n < SMALL_GRAPH &&
        self->rounds - self->last_gain > PATIENCE * (int64_t)self->graph->n)
        restart(self, 0);
}

/* Returns the best value on the way. */
static int64_t iterate(searcher *self, int64_t rounds) {
    int64_t reached = 0;
    for (; rounds > 0 && self->set.size < self->graph->n; rounds--) {
        perturb_and_improve(self);
        reached = MZ_MAX(reached, self->set.value);
    }
    return reached;
}

void mz_release_iterated(void *state) {
    searcher *self = state;
    free(self->journal);
    mz_pool_free(&self->pool);
    free(self);
}

static searcher *open_searcher(const mz_sparse_problem *problem, uint64_t stream) {
    searcher *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->graph = &problem->conflicts;
    self->weights = problem->incumbent->weights;
    mz_sparse_set_init(&self->set, problem, stream, &self->pool);
    MZ_ALLOC(&self->pool, self->views, self->graph->n);
    MZ_ALLOC(&self->pool, self->queue, (size_t)self->graph->n + 1);
    if (!self->pool.failed)
        return self;
    mz_release_iterated(self);
    return NULL;
}

static mz_code open_lane(mz_clique_part *part, mz_turn *turn, mz_error *error) {
    MZ_TRY(mz_part_need_lists(part, error));
    searcher *self = open_searcher(&part->lists, turn->stream);
    if (!self)
        return mz_out_of_memory(error);
    *turn->state = self;
    restart(self, mz_set_read_incumbent(&self->set));
    return MZ_OK;
}

mz_code mz_iterate(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    if (!*turn->state)
        MZ_TRY(open_lane(part, turn, error));
    searcher *self = *turn->state;
    const int64_t goal = mz_incumbent_goal(part->incumbent);
    if (part->n >= LARGE_GRAPH && self->set.best_value < part->incumbent->value) {
        MZ_TRY(mz_recombine(&part->lists, self->set.in_best, "iterated", error));
        restart(self, mz_set_read_incumbent(&self->set));
    }
    do { /* only a rise counts, since it stays on a value for long */
        const int64_t peak = self->peak;
        iterate(self, ROUNDS_BETWEEN_POLLS);
        if (self->peak > peak)
            mz_report_reached(part, turn, self->peak);
    } while (self->set.best_value < goal && mz_turn_goes_on(turn, 0));
    return self->failed ? mz_out_of_memory(error)
                        : mz_set_offer_best(&self->set, MZ_RANK_FIRST, "iterated", error);
}

/* No start can have changed the incumbent before the first of them has asked. */
static bool keep_first_set(mz_clique_part *part) {
    mz_walks *walks = &part->walks;
    const mz_incumbent *incumbent = part->incumbent;
    pthread_mutex_lock(&part->lock);
    if (!walks->first_set && MZ_ALLOC(&part->pool, walks->first_set, incumbent->size)) {
        walks->first_size = incumbent->size;
        memcpy(walks->first_set, incumbent->vertices, incumbent->size * sizeof(int));
    }
    const bool kept = walks->first_set;
    pthread_mutex_unlock(&part->lock);
    return kept;
}

static mz_code run_start(mz_clique_part *part, int64_t start, mz_error *error) {
    mz_run *run = part->incumbent->run;
    searcher *self = open_searcher(&part->lists, start + part->options->first_start);
    if (!self)
        return mz_out_of_memory(error);
    memcpy(self->set.scratch, part->walks.first_set, part->walks.first_size * sizeof(int));
    restart(self, part->walks.first_size);
    while (self->rounds < (int64_t)ROUNDS_A_VERTEX * part->n && !mz_run_over(run) &&
           iterate(self, ROUNDS_BETWEEN_POLLS)) {
    }
    if (self->set.best_value >= mz_incumbent_goal(part->incumbent))
        part->walks.ended_search = true;
    const mz_code code = self->failed ? mz_out_of_memory(error)
                                      : mz_set_offer_best(&self->set, start, "iterated", error);
    mz_release_iterated(self);
    return code;
}

mz_code mz_iterate_to_budget(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    if (!keep_first_set(part))
        return mz_out_of_memory(error);
    for (;;) {
        const int64_t start = part->walks.next_start++;
        if (start >= part->options->starts || mz_incumbent_settled(part->incumbent, start) ||
            mz_run_over(turn->run))
            return MZ_OK;
        MZ_TRY(run_start(part, start, error));
        turn->run->starts++;
    }
}
