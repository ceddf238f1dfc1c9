#include "stqp/exact/kkt.h"

#include "base/dense.h"
#include "stqp/bound/envelope.h"
#include "stqp/search/finish.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* One allocation: the node, its parent's tight planes, and its states. */
typedef struct node {
    double bound; /* its parent's */
    int hint_count;
    mz_plane *hints;
    unsigned char *states;
} node;

typedef struct tree {
    mz_best_point *best;
    int n;
    mz_envelope envelope;
    mz_finisher finisher;
    mz_ranked *gaps;
    node **open;
    size_t open_count, open_capacity;
    double closed_bound; /* the least among the nodes that are done with */
} tree;

/* A copy of `parent`, with the planes that are tight in the current LP; or the root. */
static node *push_node(tree *self, const node *parent) {
    const mz_envelope *envelope = &self->envelope;
    int tight = 0;
    for (size_t p = 0; p < envelope->plane_count; p++)
        tight += envelope->planes[p].row >= 0;
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): an array of pointers */
    if (!MZ_RESERVE(self->open, self->open_capacity, self->open_count + 1))
        return NULL;
    node *child = calloc(1, sizeof *child + tight * sizeof(mz_plane) + self->n);
    if (!child)
        return NULL;
    child->hints = (mz_plane *)(child + 1);
    child->states = (unsigned char *)(child->hints + tight);
    for (size_t p = 0; p < envelope->plane_count; p++)
        if (envelope->planes[p].row >= 0)
            child->hints[child->hint_count++] = envelope->planes[p];
    child->bound = parent ? parent->bound : self->best->bound;
    if (parent)
        memcpy(child->states, parent->states, self->n);
    return self->open[self->open_count++] = child;
}

static size_t least_open(const tree *self) {
    size_t least = self->open_count - 1;
    for (size_t k = least; k-- > 0;)
        if (self->open[k]->bound < self->open[least]->bound)
            least = k;
    return least;
}

static node *pop_node(tree *self) {
    const bool deepest = self->best->run->options->order == MZ_ORDER_DEPTH_FIRST;
    const size_t chosen = deepest ? self->open_count - 1 : least_open(self);
    node *taken = self->open[chosen];
    self->open[chosen] = self->open[--self->open_count];
    return taken;
}

static bool are_joined(const tree *self, int i, int j) {
    return self->envelope.roots[(size_t)i * self->n + j] > 0;
}

/* Free vertices that no convex edge joins, so that at most one is positive: taken greedily by how
 * far the LP underrates their terms, and kept if that is well above their mean. */
static int choose_branching(tree *self, const node *parent) {
    const mz_envelope *envelope = &self->envelope;
    int free_count = 0, count = 0;
    for (int k = 0; k < envelope->size; k++) {
        const int i = envelope->vertices[k];
        const double gap = envelope->solution[envelope->size + k] +
                           envelope->solution[k] * mz_envelope_pull(envelope, i);
        if (parent->states[i] == MZ_FREE)
            self->gaps[free_count++] = (mz_ranked){fmin(gap, 0) - 1e-12 * envelope->solution[k], i};
    }
    mz_sort_ranked(self->gaps, free_count);
    double total = 0;
    for (int r = 0; r < free_count; r++) {
        bool independent = true;
        for (int c = 0; c < count; c++)
            independent &= !are_joined(self, self->gaps[r].index, self->gaps[c].index);
        if (independent)
            total += (self->gaps[count++] = self->gaps[r]).key;
    }
    int kept = count > 0;
    while (self->best->run->options->branching == MZ_BRANCHING_NARY && kept < count &&
           self->gaps[kept].key < 1.5 * total / count)
        kept++;
    return kept;
}

/* A child for each chosen vertex, in which it is positive, and one in which none is. The most
 * promising comes last, where a depth-first search takes it. */
static bool branch(tree *self, const node *parent, int count) {
    mz_envelope *envelope = &self->envelope;
    for (size_t p = 0; p < envelope->plane_count; p++)
        if (!mz_lp_row_is_tight(envelope->lp, envelope->planes[p].row))
            envelope->planes[p].row = -1;
    for (int c = count - (count == envelope->size); c >= 0; c--) {
        node *child = push_node(self, parent);
        if (!child)
            return false;
        for (int other = 0; other < count; other++)
            child->states[self->gaps[other].index] = MZ_ZERO;
        if (c == count)
            continue;
        const int positive = self->gaps[c].index;
        for (int j = 0; j < self->n; j++)
            if (!are_joined(self, positive, j))
                child->states[j] = MZ_ZERO;
        child->states[positive] = MZ_POSITIVE;
    }
    return true;
}

static void try_solution(tree *self) {
    const mz_envelope *envelope = &self->envelope;
    memset(self->finisher.x, 0, self->n * sizeof *self->finisher.x);
    for (int k = 0; k < envelope->size; k++)
        self->finisher.x[envelope->vertices[k]] = fmax(0, envelope->solution[k]);
    if (!(mz_sum(self->finisher.x, self->n) > 0))
        return;
    mz_finish(&self->finisher);
    mz_best_point_offer(self->best, self->finisher.x, INT64_MAX, "kkt");
}

/* False if memory is short. A node that cannot be split keeps its bound in the final one. */
static bool process(tree *self, node *current) {
    mz_best_point *best = self->best;
    int count = 0;
    if (current->bound < mz_best_point_cutoff(best)) {
        mz_envelope_begin(&self->envelope, current->states, current->hints, current->hint_count);
        const mz_lp_outcome outcome =
            mz_envelope_solve(&self->envelope, /*every_tau=*/false, mz_best_point_cutoff(best));
        current->bound = fmax(current->bound, self->envelope.bound);
        best->run->nodes++;
        if (outcome == MZ_LP_SOLVED)
            try_solution(self);
        if (outcome != MZ_LP_STOPPED && current->bound < mz_best_point_cutoff(best))
            count = choose_branching(self, current);
    }
    const bool split = count && !self->envelope.out_of_memory && branch(self, current, count);
    if (!split)
        self->closed_bound = fmin(self->closed_bound, current->bound);
    return !self->envelope.out_of_memory && (split || !count);
}

static bool explore(tree *self) {
    bool enough_memory = push_node(self, NULL);
    while (enough_memory && self->open_count && !mz_best_point_done(self->best) &&
           !mz_lp_is_broken(self->envelope.lp)) {
        node *current = pop_node(self);
        enough_memory = process(self, current);
        free(current);
        const double open = self->open_count ? self->open[least_open(self)]->bound : INFINITY;
        mz_best_point_tighten(self->best, fmin(fmin(open, self->closed_bound), self->best->value),
                              "kkt");
    }
    return enough_memory;
}

static mz_code search(mz_lp *lp, void *data, mz_error *error) {
    mz_best_point *best = data;
    tree self = {.best = best, .n = best->program->n, .closed_bound = INFINITY};
    mz_pool pool = {0};
    mz_envelope_init(&self.envelope, best->program, best->run, lp, &pool);
    mz_finisher_init(&self.finisher, best->program, best->run, &pool);
    MZ_ALLOC(&pool, self.gaps, self.n);
    const bool enough_memory = !pool.failed && explore(&self);
    for (size_t k = 0; k < self.open_count; k++)
        free(self.open[k]);
    free(self.open);
    free(self.envelope.planes);
    mz_pool_free(&pool);
    return enough_memory ? MZ_OK : mz_out_of_memory(error);
}

mz_code mz_kkt_search(mz_best_point *best, mz_error *error) {
    return mz_lp_session(best->run, search, best, error);
}
