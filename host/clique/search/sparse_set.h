/* What the searches on sparse conflicts share: a set of vertices that changes by a few at a time,
 * with the best that it has been. */
#pragma once

#include "clique/incumbent.h"
#include "problem/sparse.h"

/* The conflicts as lists. The cliques sought are their independent sets. */
typedef struct mz_sparse_problem {
    mz_incumbent *incumbent;
    mz_lists conflicts;
} mz_sparse_problem;

typedef struct mz_sparse_set {
    const mz_sparse_problem *problem;
    uint64_t random;
    int size;
    int *arranged, *place; /* the members come first */
    int64_t value, best_value;
    /* The best set is kept by noting what has changed since, so that a new best costs little. */
    bool *in_best, *changed;
    int *changes, change_count;
    int *scratch;
} mz_sparse_set;

/* The empty set. A lack of memory shows in the pool. */
void mz_sparse_set_init(mz_sparse_set *set, const mz_sparse_problem *problem, uint64_t stream,
                        mz_pool *pool);

static inline bool mz_set_has(const mz_sparse_set *set, int v) {
    return set->place[v] < set->size;
}

static inline void mz_set_flip(mz_sparse_set *set, int v) {
    const int64_t weight = mz_weight_of(set->problem->incumbent->weights, v);
    const bool leaving = mz_set_has(set, v);
    const int border = leaving ? --set->size : set->size++, other = set->arranged[border];
    set->arranged[set->place[other] = set->place[v]] = other;
    set->arranged[set->place[v] = border] = v;
    set->value += leaving ? -weight : weight;
    set->changes[set->change_count] = v;
    set->change_count += !set->changed[v];
    set->changed[v] = true;
}

/* Uniform on {0, ..., bound - 1}. */
static inline int mz_set_random(mz_sparse_set *set, int bound) {
    return mz_split_mix_below(&set->random, bound);
}

/* A vertex that is not a member; there must be one. */
static inline int mz_set_outsider(mz_sparse_set *set) {
    return set->arranged[set->size + mz_set_random(set, set->problem->conflicts.n - set->size)];
}

/* Call only while the set has no conflict. */
void mz_set_keep_if_best(mz_sparse_set *set);
mz_code mz_set_offer_best(mz_sparse_set *set, int64_t rank, const char *found_by, mz_error *error);

/* Copies the incumbent's vertices to `scratch`, and returns their number. */
int mz_set_read_incumbent(mz_sparse_set *set);

/* Offers the set of the vertices that are flagged. */
mz_code mz_offer_flagged(const mz_sparse_problem *problem, const bool *flags, int64_t rank,
                         const char *found_by, mz_error *error);

/* recombination.c: offers that set too, and the best within its union with the incumbent. */
mz_code mz_recombine(const mz_sparse_problem *problem, const bool *flags, const char *found_by,
                     mz_error *error);

/* greedy_set.c: a first independent set, for the incumbent. */
mz_code mz_greedy_independent_set(const mz_sparse_problem *problem, mz_error *error);

/* Also there: makes the incumbent maximal. No search may be under way. */
mz_code mz_complete_independent_set(const mz_sparse_problem *problem, mz_error *error);
