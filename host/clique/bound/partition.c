#include "clique/bound/partition.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* It ends after so many passes without gain, or once they cost this and all that came before. */
enum { PATIENCE = 48, PATIENT_WORK = 20000000 };

/* Growing a class from a vertex takes the square of its conflicts, so one with more than this many
 * waits for the passes. */
enum { MOST_CONFLICTS = 400, NONE = -1 };

typedef struct class {
    int size, members; /* the second is the exclusive or of their numbers */
    int64_t heaviest;
    int met, met_members; /* the same of the conflicts of the vertex in hand */

    bool entered; /* by a chain */
} class;

typedef struct mz_partitioner {
    mz_lists graph;
    const mz_conflicts *matrix;
    const int64_t *weights;
    mz_run *run;
    uint64_t random;
    int64_t work, work_at_gain;
    int passes, last_gain;

    int *class_of, class_count;
    class *classes;
    int *met_classes, *list;
    int *order; /* of the roots; later, by weight */

    /* While classes are grown: those of `wanted` vertices are taken, in a round over the roots. */
    int wanted, next_wanted, cursor;
    int *by_vertex; /* the size last grown from it; later, who ejects it */
    uint64_t *mask;
} partitioner;

static void join(partitioner *self, int v, int k) {
    class *joined = self->classes + (self->class_of[v] = k);
    joined->size++;
    joined->members ^= v;
    joined->heaviest = MZ_MAX(joined->heaviest, mz_weight_of(self->weights, v));
}

static int open_class(partitioner *self) {
    self->classes[self->class_count] = (class){0};
    return self->class_count++;
}

/* Counts the conflicts of v in each class. Lists the classes that have some, and counts them. */
static int meet_classes(partitioner *self, int v, int *met) {
    int count = 0;
    MZ_FOR_NEIGHBOURS(u, &self->graph, v) {
        const int k = self->class_of[*u];
        if (k == NONE)
            continue;
        met[count] = k;
        count += !self->classes[k].met++;
        self->classes[k].met_members ^= *u;
    }
    self->work += 4 + 2 * mz_list_degree(&self->graph, v);
    return count;
}

static void forget_meeting(partitioner *self, const int *met, int count) {
    for (int k = 0; k < count; k++)
        self->classes[met[k]].met = self->classes[met[k]].met_members = 0;
}

static int conflicts_in_mask(partitioner *self, int v) {
    const int degree = mz_list_degree(&self->graph, v), words = (int)mz_words_for(self->graph.n);
    int count = 0;
    if (self->matrix && words < degree)
        for (int w = 0; w < words; w++)
            count += __builtin_popcountll(mz_conflict_row(self->matrix, v)[w] & self->mask[w]);
    else if (degree <= MOST_CONFLICTS)
        MZ_FOR_NEIGHBOURS(u, &self->graph, v) {
            count += mz_bit(self->mask, *u);
        }
    self->work += 4 + MZ_MIN(degree, self->matrix ? words : MOST_CONFLICTS);
    return count;
}

/* Keeps those of the candidates that conflict with v, in the list and in the mask. */
static int keep_conflicts(partitioner *self, int v, int *candidates, int count) {
    int kept = 0;
    const int *conflict = self->graph.lists + self->graph.offsets[v],
              *end = conflict + mz_list_degree(&self->graph, v);
    for (int k = 0; k < count; k++) {
        while (!self->matrix && conflict < end && *conflict < candidates[k])
            conflict++;
        if (self->matrix ? mz_bit(mz_conflict_row(self->matrix, v), candidates[k])
                         : conflict < end && *conflict == candidates[k])
            candidates[kept++] = candidates[k];
        else
            mz_clear_bit(self->mask, candidates[k]);
    }
    return kept;
}

/* A maximal class of free vertices: each step takes the candidate that keeps the most others, and
 * of those the one with the fewest conflicts. Returns its size. */
static int grow_class(partitioner *self, int root, int *members) {
    int *candidates = self->met_classes, count = 0, size = 1;
    members[0] = root;
    MZ_FOR_NEIGHBOURS(u, &self->graph, root) {
        if (self->class_of[*u] == NONE)
            mz_set_bit(self->mask, candidates[count++] = *u);
    }
    for (; count > 0; size++) {
        int64_t best = -1;
        for (int k = 0; k < count; k++) {
            const int64_t merit = ((int64_t)conflicts_in_mask(self, candidates[k]) << 32) +
                                  INT_MAX - mz_list_degree(&self->graph, candidates[k]);
            if (merit > best) {
                best = merit;
                members[size] = candidates[k];
            }
        }
        count = keep_conflicts(self, members[size], candidates, count);
    }
    return size;
}

static void grow_from_next_root(mz_partition *partition) {
    partitioner *self = partition->state;
    const int root = self->order[self->cursor];
    int *size = self->by_vertex + root;
    if (self->class_of[root] == NONE && *size >= self->wanted) {
        const bool too_costly = mz_list_degree(&self->graph, root) > MOST_CONFLICTS;
        *size = too_costly ? 0 : grow_class(self, root, self->list);
        partition->largest = MZ_MAX(partition->largest, *size);
        const int made = *size >= self->wanted ? open_class(self) : NONE;
        for (int k = 0; k < *size && made != NONE; k++)
            join(self, self->list[k], made);
    }
    if (self->class_of[root] == NONE)
        self->next_wanted = MZ_MAX(self->next_wanted, *size);
    self->work++;
    if (++self->cursor == self->graph.n) {
        self->wanted = self->next_wanted;
        self->next_wanted = self->cursor = 0;
    }
}

/* Moves the vertices of the chain that ends in v: each takes the place of the one that it ejects.
 */
static void shift_chain(partitioner *self, int v, int into) {
    for (; v != NONE; v = self->by_vertex[v]) {
        const int left = self->class_of[v];
        self->classes[left].size--;
        self->classes[left].members ^= v;
        join(self, v, into);
        into = left;
    }
}

/* Looks, breadth first, for a chain that takes `source` out of its class and ends in one that is at
 * least as large. On classes of two, that is an augmenting path of a matching. */
static void eject(partitioner *self, int source) {
    class *own = self->classes + self->class_of[source];
    int *queue = self->list, *met = self->met_classes, length = 1, end = NONE;
    self->by_vertex[queue[0] = source] = NONE;
    own->entered = true;
    for (int next = 0; next < length && end == NONE; next++) {
        const int v = queue[next], count = meet_classes(self, v, met);
        for (int k = 0; k < count && end == NONE; k++) {
            class *other = self->classes + met[k];
            if (other->entered || other->met < other->size - 1)
                continue;
            if (other->met == other->size) {
                end = other->size >= own->size ? met[k] : NONE;
            } else {
                self->by_vertex[queue[length++] = other->members ^ other->met_members] = v;
                other->entered = true;
            }
        }
        forget_meeting(self, met, count);
        if (end != NONE)
            shift_chain(self, v, end);
    }
    own->entered = false;
}

/* Smaller classes go first. No class is entered twice, which bounds the work. */
static void eject_from_small_classes(partitioner *self) {
    const int n = self->graph.n, mean_size = (n - 1) / MZ_MAX(self->class_count, 1) + 1;
    for (int size = 1; size <= MZ_MAX(1, mean_size / 2); size++)
        for (int v = 0; v < n && !mz_run_over_at(self->run, v); v++) {
            const class *own = self->classes + self->class_of[v];
            if (own->size == size && !own->entered)
                eject(self, v);
        }
}

/* Lists the classes that are not empty, in their order. */
static void publish(mz_partition *partition) {
    partitioner *self = partition->state;
    int *next = self->met_classes, end = 0;
    partition->count = 0;
    for (int k = 0; k < self->class_count; k++) {
        partition->starts[partition->count] = next[k] = end;
        partition->count += self->classes[k].size > 0;
        end += self->classes[k].size;
    }
    partition->starts[partition->count] = end;
    for (int k = 0; k < self->graph.n; k++) {
        const int v = self->order[k];
        partition->members[next[self->class_of[v]]++] = v;
    }
    int64_t bound = 0;
    for (int k = 0; k < partition->count; k++)
        bound += mz_weight_of(self->weights, partition->members[partition->starts[k]]);
    if (bound < partition->bound) {
        self->last_gain = self->passes;
        self->work_at_gain = self->work;
    }
    partition->bound = bound;
}

/* A vertex joins the first class that it fits and does not make heavier. What is left of an old
 * class then makes one new class, which is no heavier than the old. */
static void fit_first(partitioner *self, int v) {
    const int count = meet_classes(self, v, self->met_classes);
    int first = INT_MAX;
    for (int k = 0; k < count; k++) {
        const class *other = self->classes + self->met_classes[k];
        if (other->met == other->size && other->heaviest >= mz_weight_of(self->weights, v))
            first = MZ_MIN(first, self->met_classes[k]);
    }
    forget_meeting(self, self->met_classes, count);
    join(self, v, first == INT_MAX ? open_class(self) : first);
}

/* The passes take turns: the classes backwards, then at random, then the largest first. */
static void order_classes(const mz_partition *partition, int *order) {
    partitioner *self = partition->state;
    const int count = partition->count, kind = self->passes % 3;
    for (int k = 0; k < count; k++) {
        const int at = kind == 0 ? k : (int)(mz_split_mix(&self->random) % (k + 1));
        order[k] = order[at];
        order[at] = count - 1 - k;
    }
    if (kind < 2)
        return;
    int *shuffled = memcpy(self->by_vertex, order, count * sizeof *order),
        *next = self->met_classes;
    memset(next, 0, ((size_t)self->graph.n + 1) * sizeof *next);
    for (int k = 0; k < count; k++)
        next[mz_class_size(partition, k) - 1]++;
    for (int size = self->graph.n; size > 0; size--)
        next[size - 1] += next[size];
    for (int k = 0; k < count; k++)
        order[next[mz_class_size(partition, shuffled[k])]++] = shuffled[k];
}

static void make_pass(mz_partition *partition) {
    partitioner *self = partition->state;
    order_classes(partition, self->list);
    memset(self->class_of, NONE, self->graph.n * sizeof *self->class_of);
    self->class_count = 0;
    for (int k = 0; k < partition->count; k++) {
        const int old = self->list[k];
        for (int at = partition->starts[old]; at < partition->starts[old + 1]; at++) {
            if (mz_run_over_at(self->run, at))
                return;
            fit_first(self, partition->members[at]);
        }
    }
    if (!self->weights)
        eject_from_small_classes(self);
    self->passes++;
    publish(partition);
    partition->finished = self->passes > self->last_gain + PATIENCE ||
                          self->work > 2 * self->work_at_gain + PATIENT_WORK;
}

static int heavier_first(const void *left, const void *right, void *weights) {
    const int u = *(const int *)left, v = *(const int *)right;
    const int64_t a = ((const int64_t *)weights)[u], b = ((const int64_t *)weights)[v];
    return a != b ? (a < b) - (a > b) : u - v;
}

static int fewer_conflicts_first(const void *left, const void *right, void *graph) {
    const int u = *(const int *)left, v = *(const int *)right;
    const int difference = mz_list_degree(graph, u) - mz_list_degree(graph, v);
    return difference ? difference : u - v;
}

static void finish_growing(mz_partition *partition) {
    partitioner *self = partition->state;
    const int n = self->graph.n;
    for (int k = 0; k < n; k++) {
        if (mz_run_over_at(self->run, k))
            return;
        if (self->class_of[self->order[k]] == NONE)
            fit_first(self, self->order[k]);
    }
    for (int v = 0; v < n; v++)
        self->order[v] = v;
    if (self->weights)
        qsort_r(self->order, n, sizeof *self->order, heavier_first, (void *)self->weights);
    publish(partition);
}

mz_code mz_partition_begin(mz_partition *partition, mz_lists conflicts, const mz_conflicts *matrix,
                           const int64_t *weights, mz_run *run, mz_pool *pool, mz_error *error) {
    const size_t n = conflicts.n;
    *partition = (mz_partition){.bound = n ? INT64_MAX : 0, .finished = !n};
    partitioner *self = MZ_ALLOC(pool, partition->state, 1);
    if (!self)
        return mz_out_of_memory(error);
    *self = (partitioner){.graph = conflicts,
                          .matrix = matrix,
                          .weights = weights,
                          .run = run,
                          .random = (uint64_t)run->options->seed,
                          .wanted = INT_MAX};
    int **const arrays[] = {&partition->members, &partition->starts, &self->class_of,
                            &self->met_classes,  &self->list,        &self->by_vertex,
                            &self->order};
    for (size_t k = 0; k < MZ_COUNT(arrays); k++)
        MZ_ALLOC(pool, *arrays[k], n + 1);
    MZ_ALLOC(pool, self->classes, n);

    MZ_ALLOC(pool, self->mask, mz_words_for(n));
    if (pool->failed)
        return mz_out_of_memory(error);
    for (int v = 0; v < conflicts.n; v++) {
        self->class_of[v] = NONE;
        self->by_vertex[v] = INT_MAX;
        self->order[v] = v;
    }
    qsort_r(self->order, n, sizeof *self->order, fewer_conflicts_first, &self->graph);
    return MZ_OK;
}

void mz_partition_improve(mz_partition *partition, int64_t work) {
    partitioner *self = partition->state;
    const int64_t last_work = self->work + work;
    const bool growing = partition->bound == INT64_MAX;
    while (self->work < last_work && !partition->finished && !self->run->stopped &&
           growing == (partition->bound == INT64_MAX)) {
        if (self->wanted > 0)
            grow_from_next_root(partition);
        else if (partition->bound == INT64_MAX)
            finish_growing(partition);
        else
            make_pass(partition);
    }
}
