#include "clique/list/top.h"

#include "clique/list/lister.h"
#include "clique/restriction.h"
#include "problem/conflicts.h"
#include "problem/weight_sums.h"

#include <stdlib.h>
#include <string.h>

/* Under a budget, each start buys so much work of the lister, and of the neighbours. */
enum { WORK_A_START = 1 << 20 };

mz_code mz_top_init(mz_top *self, mz_incumbent *incumbent, int wanted, mz_pool *pool,
                    mz_error *error) {
    const size_t n = incumbent->graph->n;
    *self = (mz_top){.incumbent = incumbent,
                     .wanted = wanted,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .seen_room = 4 * (size_t)wanted + 1};
    MZ_ALLOC(pool, self->entries, wanted);
    MZ_ALLOC(pool, self->seen, self->seen_room);
    MZ_ALLOC(pool, self->clique, n);
    MZ_ALLOC(pool, self->scratch, 2 * n);
    return pool->failed ? mz_out_of_memory(error) : MZ_OK;
}

void mz_top_free(mz_top *self) {
    for (int k = 0; k < self->count; k++)
        free(self->entries[k].vertices);
}

/* False if it was there. Two cliques share a fingerprint with a chance of 2^-63. */
static bool remember(mz_top *self, uint64_t fingerprint) {
    size_t at = fingerprint % self->seen_room;
    for (; self->seen[at]; at = (at + 1) % self->seen_room)
        if (self->seen[at] == fingerprint)
            return false;
    self->seen[at] = fingerprint;
    self->seen_count++;
    return true;
}

/* A clique that has been pushed out is no better than the worst, and needs no remembering. */
static void forget_the_rest(mz_top *self) {
    memset(self->seen, 0, self->seen_room * sizeof *self->seen);
    self->seen_count = 0;
    for (int k = 0; k < self->count; k++)
        remember(self, self->entries[k].fingerprint);
}

/* The sign of a's weight less b's, as given. Rounding adds less than 1 for each vertex. */
static int compare(mz_top *self, const mz_top_entry *a, const mz_top_entry *b) {
    const mz_given_weights *given = mz_incumbent_rounding(self->incumbent);
    int order = (a->value > b->value) - (a->value < b->value);
    if (given && a->value - b->value < a->size && b->value - a->value < b->size)
        self->failed |= !mz_compare_totals(given, (mz_summands){a->vertices, a->size},
                                           (mz_summands){b->vertices, b->size}, &order);
    return order;
}

static int rise(mz_top *self, const mz_top_entry *entry) {
    mz_top_entry *heap = self->entries;
    int at = self->count;
    for (; at && compare(self, heap + (at - 1) / 2, entry) > 0; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    return at;
}

static int sink(mz_top *self, const mz_top_entry *entry) {
    mz_top_entry *heap = self->entries;
    int at = 0;
    for (int child = 1; child < self->count; child = 2 * at + 1) {
        child += child + 1 < self->count && compare(self, heap + child + 1, heap + child) < 0;
        if (compare(self, heap + child, entry) >= 0)
            break;
        heap[at] = heap[child];
        at = child;
    }
    return at;
}

static void insert(mz_top *self, mz_top_entry entry) {
    mz_top_entry *worst = self->entries;
    if (self->count < self->wanted) {
        self->entries[rise(self, &entry)] = entry;
        self->count++;
    } else {
        free(worst->vertices);
        self->entries[sink(self, &entry)] = entry;
    }
    const int rounding = mz_incumbent_rounding(self->incumbent) ? worst->size : 0;
    if (self->count == self->wanted)
        self->least_value = worst->value - rounding + 1;
}

static uint64_t fingerprint_of(const int *vertices, int size) {
    uint64_t sum = 0;
    for (int k = 0; k < size; k++)
        sum += mz_split_mix(&(uint64_t){(uint64_t)vertices[k]});
    return sum | 1;
}

void mz_top_offer(mz_top *self, const int *vertices, int size, bool maximal) {
    const mz_incumbent *incumbent = self->incumbent;
    pthread_mutex_lock(&self->lock);
    memcpy(self->clique, vertices, size * sizeof *vertices);
    if (maximal)
        mz_sort_vertices(self->clique, size);
    else
        size = mz_make_maximal(incumbent->graph, incumbent->complement, self->clique, size,
                               self->scratch);
    mz_top_entry entry = {mz_total_weight(incumbent->weights, self->clique, size),
                          fingerprint_of(self->clique, size), size, self->clique};
    const bool gets_in = self->count < self->wanted || compare(self, &entry, self->entries) > 0;
    if (gets_in && remember(self, entry.fingerprint)) {
        entry.vertices = malloc((size + 1) * sizeof *vertices);
        self->failed |= !entry.vertices;
        if (entry.vertices) {
            memcpy(entry.vertices, self->clique, size * sizeof *vertices);
            insert(self, entry);
        }
        if (2 * self->seen_count > self->seen_room)
            forget_the_rest(self);
    }
    pthread_mutex_unlock(&self->lock);
}

static bool is_settled(const mz_top *self) {
    return self->least_value > self->incumbent->bound;
}

/* Forces each other vertex into a clique in turn. Returns the work that is left. */
static int64_t offer_neighbours(mz_top *self, const int *clique, int size, int *changed,
                                int64_t work, double until) {
    const mz_incumbent *incumbent = self->incumbent;
    const mz_graph *graph = incumbent->graph;
    for (int v = 0, next = 0; v < graph->n && work > 0 && !is_settled(self); v++) {
        if (next < size && clique[next] == v) {
            next++;
            continue;
        }
        int kept = 0;
        for (int k = 0; k < size; k++)
            if (mz_graph_adjacent(graph, clique[k], v) != incumbent->complement)
                changed[kept++] = clique[k];
        changed[kept++] = v;
        work -= size;
        if (self->count == self->wanted && kept < size - 1)
            continue;
        mz_top_offer(self, changed, kept, /*maximal=*/false);
        work -= graph->n + 2 * graph->edges / graph->n * size;
        if (mz_run_over(incumbent->run) || mz_run_seconds(incumbent->run) > until)
            return 0;
    }
    return work;
}

/* The best entry that has not been expanded goes next. */
static mz_code expand(mz_top *self, int64_t work, mz_error *error) {
    const mz_run *run = self->incumbent->run;
    const size_t n = self->incumbent->graph->n;
    const double until = mz_run_seconds(run) + mz_run_seconds_left(run) / 2;
    int *clique = malloc((2 * n + 1) * sizeof *clique);
    if (!clique)
        return mz_out_of_memory(error);
    while (work > 0 && !is_settled(self)) {
        mz_top_entry *best = NULL;
        for (mz_top_entry *entry = self->entries; entry < self->entries + self->count; entry++)
            if (!entry->expanded && (!best || entry->value > best->value))
                best = entry;
        if (!best)
            break;
        best->expanded = true;
        memcpy(clique, best->vertices, best->size * sizeof *clique);
        work = offer_neighbours(self, clique, best->size, clique + n, work - self->count, until);
    }
    free(clique);
    return MZ_OK;
}

typedef struct top_lister {
    mz_lister base;
    mz_top *top;
} top_lister;

static bool take(mz_lister *lister, int *cliques, size_t length, int64_t count) {
    (void)count;
    mz_top *self = ((top_lister *)lister)->top;
    for (const int *end = cliques + length; cliques < end; cliques += *cliques + 1)
        mz_top_offer(self, cliques + 1, *cliques, /*maximal=*/true);
    lister->least_value = self->least_value;
    return !is_settled(self);
}

static int better_first(const void *left, const void *right, void *top) {
    const mz_top_entry *a = left, *b = right;
    const int order = compare(top, b, a);
    if (order)
        return order;
    int k = 0;
    while (k + 1 < MZ_MIN(a->size, b->size) && a->vertices[k] == b->vertices[k])
        k++;
    return a->vertices[k] - b->vertices[k];
}

mz_code mz_top_finish(mz_top *self, bool *proved, mz_error *error) {
    mz_incumbent *incumbent = self->incumbent;
    mz_run *run = incumbent->run;
    const int64_t budget = MZ_MIN(run->options->starts, INT32_MAX) * WORK_A_START;
    const bool limited = budget && !mz_must_prove(run->options);
    const bool can_list = !incumbent->complement || incumbent->graph->n <= MZ_MAX_DENSE;
    mz_top_offer(self, incumbent->vertices, incumbent->size, /*maximal=*/false);
    MZ_TRY(expand(self, limited ? budget : INT64_C(1) << 28, error));
    top_lister lister = {{incumbent->graph, incumbent->complement, incumbent->weights, run,
                          .threads = budget ? 1 : run->threads, .least_value = self->least_value,
                          .most_work = limited ? budget : 0, .eager = true, .take = take},
                         self};
    bool complete = false;
    if (can_list && !is_settled(self) && !mz_run_over(run))
        MZ_TRY(mz_list_cliques(&lister.base, &complete, error));
    qsort_r(self->entries, self->count, sizeof *self->entries, better_first, self);
    if (self->failed)
        return mz_out_of_memory(error);
    *proved = complete || is_settled(self);
    const mz_top_entry *best = self->entries;
    MZ_TRY(mz_incumbent_improve(incumbent, best->vertices, best->size, "listing", error));
    mz_incumbent_replace(incumbent, best->vertices, best->size);
    if (*proved)
        mz_incumbent_tighten(incumbent, best->value, "listing");
    return MZ_OK;
}
