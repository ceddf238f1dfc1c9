#include "clique/packing/clique_cover.h"

#include "base/invariant.h"
#include "clique/packing/neighbourhood.h"

#include <math.h>
#include <stdlib.h>

/* Vertices with more conflicts are not told apart in the order of the roots. */
enum { MOST_CONFLICTS = 8192 };

/* In a packing problem, a root with d conflicts lies in fewer cliques than this times the root of
 * d. In a random graph it lies in more. */
static const double FEW_CLIQUES = 1.5, FAR_MORE = 1.5;

/* The conflicts that a membership must stand for: without weights, and beyond so many memberships.
 */
enum { CONFLICTS_A_MEMBERSHIP = 4, SPARE_MEMBERSHIPS = 1 << 20 };

enum { SAMPLED_ROOTS = 12, NONE = 0, NO_ROOT = -1 };

typedef struct mz_coverer {
    mz_lists graph;
    bool weighted;
    double most_memberships;
    mz_neighbourhood around;
    int root, root_cliques; /* the root is NO_ROOT between two */
    int *covered_for; /* by vertex: one more than the last root that shares a clique with it */

    /* The memberships of a vertex are linked. These numbers are one more than a place in
     * `members`, or NONE. */
    int *last_membership;
    struct link {
        int clique, previous;
    } * links;
    size_t link_room;

    int *roots, next_root;
    uint64_t random;
    struct {
        int roots;
        double conflicts, cliques, few_cliques, work;
    } sampled;
    mz_pool pool;
} coverer;

static void free_builder(mz_clique_cover *cover) {
    coverer *self = cover->builder;
    if (self) {
        mz_pool_free(&self->pool);
        free(self->links);
    }
    free(self);
    cover->builder = NULL;
}

void mz_clique_cover_free(mz_clique_cover *cover) {
    free_builder(cover);
    free(cover->starts);
    free(cover->members);
    *cover = (mz_clique_cover){MZ_COVER_DECLINED};
}

mz_code mz_clique_cover_begin(mz_clique_cover *cover, mz_lists conflicts, bool weighted,
                              mz_error *error) {
    *cover = (mz_clique_cover){.builder = calloc(1, sizeof(coverer))};
    coverer *self = cover->builder;
    if (!self || !MZ_RESERVE(cover->starts, cover->start_room, 1))
        return mz_out_of_memory(error);
    cover->starts[0] = 0;
    const double compact = (double)conflicts.offsets[conflicts.n] / CONFLICTS_A_MEMBERSHIP;
    *self = (coverer){conflicts, weighted, fmin(compact + SPARE_MEMBERSHIPS, INT32_MAX / 2.0)};
    self->root = NO_ROOT;
    mz_neighbourhood_init(&self->around, &self->graph, &self->pool);
    MZ_ALLOC(&self->pool, self->covered_for, conflicts.n);
    MZ_ALLOC(&self->pool, self->last_membership, conflicts.n);
    return self->pool.failed ? mz_out_of_memory(error) : MZ_OK;
}

static void begin_root(mz_clique_cover *cover, int root) {
    coverer *self = cover->builder;
    int *restrict covered_for = self->covered_for;
    self->root = root;
    self->root_cliques = 0;
    for (int at = self->last_membership[root]; at != NONE; at = self->links[at - 1].previous) {
        const int k = self->links[at - 1].clique;
        MZ_FOR_MEMBERS(v, cover, k) {
            covered_for[*v] = root + 1;
        }
        self->around.work += cover->starts[k + 1] - cover->starts[k];
        self->root_cliques++;
    }
}

static bool is_covered(const coverer *self, int v) {
    return self->covered_for[v] == self->root + 1;
}

/* Of the root's uncovered conflicts, the one that has the fewest of its own; or -1. */
static int choose_seed(coverer *self) {
    int seed = -1, fewest = INT32_MAX;
    MZ_FOR_NEIGHBOURS(v, &self->graph, self->root) {
        if (!is_covered(self, *v) && mz_list_degree(&self->graph, *v) < fewest) {
            seed = *v;
            fewest = mz_list_degree(&self->graph, *v);
        }
    }
    self->around.work += mz_list_degree(&self->graph, self->root);
    return seed;
}

static void add_member(mz_clique_cover *cover, int v) {
    coverer *self = cover->builder;
    const int at = cover->starts[cover->count + 1]++;
    cover->members[at] = v;
    self->links[at] = (struct link){cover->count, self->last_membership[v]};
    self->last_membership[v] = at + 1;
    self->covered_for[v] = self->root + 1;
}

static bool add_clique_through(mz_clique_cover *cover, int seed) {
    coverer *self = cover->builder;
    mz_neighbourhood *around = &self->around;
    mz_neighbourhood_load(around, self->root, seed);
    for (int i = 0; i < around->count; i++)
        if (!is_covered(self, around->vertices[i]))
            mz_set_bit(around->wanted, i);
    mz_find_large_clique(around);
    const size_t room = (size_t)cover->starts[cover->count] + around->count + 2;
    if (!MZ_RESERVE(cover->starts, cover->start_room, (size_t)cover->count + 2) ||
        !MZ_RESERVE(cover->members, cover->member_room, room) ||
        !MZ_RESERVE(self->links, self->link_room, room))
        return false;
    cover->starts[cover->count + 1] = cover->starts[cover->count];
    add_member(cover, self->root);
    add_member(cover, seed);
    MZ_FOR_BITS(i, around->clique, around->words) {
        add_member(cover, around->vertices[i]);
    }
    cover->count++;
    self->root_cliques++;
    return true;
}

/* A counting sort by degree. */
static bool order_roots(coverer *self) {
    const mz_lists *graph = &self->graph;
    int *next = mz_pool_alloc(&self->pool, MOST_CONFLICTS + 3, sizeof *next);
    if (!next || !MZ_ALLOC(&self->pool, self->roots, graph->n))
        return false;
    for (int v = 0; v < graph->n; v++)
        next[MZ_MIN(mz_list_degree(graph, v), MOST_CONFLICTS + 1) + 1]++;
    for (int degree = 0; degree <= MOST_CONFLICTS; degree++)
        next[degree + 1] += next[degree];
    for (int v = 0; v < graph->n; v++)
        self->roots[next[MZ_MIN(mz_list_degree(graph, v), MOST_CONFLICTS + 1)]++] = v;
    return true;
}

static double expected_memberships(const coverer *self) {
    return self->sampled.cliques / self->sampled.roots * self->graph.n;
}

/* Beside making the cliques, each root reads its own and its conflicts. */
static double expected_work(const mz_clique_cover *cover) {
    const coverer *self = cover->builder;
    const double work_a_membership = self->sampled.work / MZ_MAX(cover->starts[cover->count], 1);
    const double arcs = (double)self->graph.offsets[self->graph.n];
    return work_a_membership * expected_memberships(self) + 2 * arcs;
}

static bool is_promising(const coverer *self) {
    const double cliques = self->sampled.cliques;
    return cliques <= self->sampled.few_cliques &&
           expected_memberships(self) <= self->most_memberships &&
           (self->weighted || cliques * CONFLICTS_A_MEMBERSHIP <= self->sampled.conflicts);
}

static double few_cliques(const coverer *self) {
    return FEW_CLIQUES * sqrt(mz_list_degree(&self->graph, self->root));
}

/* A few roots decide, if they have far more or far fewer cliques than the limit. */
static bool end_sampled_root(mz_clique_cover *cover) {
    coverer *self = cover->builder;
    self->sampled.roots++;
    self->sampled.conflicts += mz_list_degree(&self->graph, self->root);
    self->sampled.cliques += self->root_cliques;
    self->sampled.few_cliques += few_cliques(self);
    const double excess = self->sampled.cliques / self->sampled.few_cliques;
    const bool is_clear = excess >= FAR_MORE || excess <= 1 / FAR_MORE;
    if (self->sampled.roots >= (is_clear ? SAMPLED_ROOTS / 4 : SAMPLED_ROOTS))
        cover->state = is_promising(self) ? MZ_COVER_GROWING : MZ_COVER_DECLINED;
    cover->work_left = expected_work(cover);
    return cover->state != MZ_COVER_GROWING || order_roots(self);
}

static bool grow(mz_clique_cover *cover) {
    coverer *self = cover->builder;
    const bool is_sample = cover->state == MZ_COVER_SAMPLING;
    if (self->root == NO_ROOT)
        begin_root(cover, is_sample ? mz_split_mix_below(&self->random, self->graph.n)
                                    : self->roots[self->next_root++]);
    const int seed = choose_seed(self);
    const double most_cliques = (is_sample ? FAR_MORE : 3 * FAR_MORE) * few_cliques(self);
    if (seed >= 0 && self->root_cliques < most_cliques)
        return add_clique_through(cover, seed);
    const bool has_memory = !is_sample || end_sampled_root(cover);
    self->root = NO_ROOT;
    if (self->next_root == self->graph.n || cover->starts[cover->count] > self->most_memberships)
        cover->state = is_sample ? MZ_COVER_DECLINED : MZ_COVER_DONE;
    return has_memory;
}

mz_code mz_clique_cover_grow(mz_clique_cover *cover, int64_t *work, mz_error *error) {
    MZ_INVARIANT(cover->builder && cover->builder->graph.n > 0, "a cover that grows has a root");
    cover->builder->around.work = 0;
    const bool has_memory = grow(cover);
    *work = cover->builder->around.work;
    if (cover->state == MZ_COVER_SAMPLING)
        cover->builder->sampled.work += (double)*work;
    else
        cover->work_left -= (double)*work;
    if (cover->state >= MZ_COVER_DONE)
        free_builder(cover);
    return has_memory ? MZ_OK : mz_out_of_memory(error);
}
