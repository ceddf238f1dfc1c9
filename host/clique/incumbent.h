/* The best clique so far and the best bound, shared by all that search. Thread-safe.
 * Nothing gets in without being verified against the original graph. */
#pragma once

#include "base/run.h"
#include "problem/graph.h"

typedef struct mz_incumbent {
    mz_run *run;
    const mz_graph *graph;
    bool complement;
    const int64_t *weights; /* or null */
    struct mz_top *top;     /* is offered the cliques that starts end on; or null */
    int64_t target;         /* INT64_MAX if there is none */
    /* If its graph is a part of another: that one's incumbent, to which it passes on its bounds,
     * and what the rest of that graph adds. */
    struct mz_incumbent *whole;
    int64_t value_beside, bound_beside;
    _Atomic int64_t value, bound;
    _Atomic int64_t likely_bound; /* holds but for a tiny chance, and so never proves a value */
    /* The starts that have come to the value, and those of them that have ended on it. */
    _Atomic int64_t repeats, finished_repeats;

    pthread_mutex_t lock; /* guards the writing of the five above, and what follows */
    int *vertices;        /* ascending */
    int size;
    int64_t rank;
    const char *found_by, *bound_by, *likely_by;
    double seconds;
} mz_incumbent;

/* Among equal cliques the lowest rank wins, so that the order of arrival does not matter. A start
 * ranks by its number. */
#define MZ_RANK_FIRST INT64_C(-1)
#define MZ_RANK_LAST INT64_MAX

/* Begins with the empty clique, and no target. Its memory comes from `pool`. */
mz_code mz_incumbent_init(mz_incumbent *incumbent, mz_run *run, const mz_graph *graph,
                          bool complement, const int64_t *weights, mz_pool *pool, mz_error *error);

static inline bool mz_must_prove(const mz_options *options) {
    return options->prove || options->method == MZ_METHOD_EXACT;
}

/* The value that ends the search: the target or the bound. */
int64_t mz_incumbent_goal(const mz_incumbent *incumbent);

/* Whether as many starts as the option "repeats" asks have ended on the value. */
bool mz_incumbent_repeated(const mz_incumbent *incumbent);

/* Whether the target is above the bound, and no proof is asked for. */
bool mz_target_out_of_reach(const mz_incumbent *incumbent);

/* At the goal, repeated, or with the target out of reach. */
bool mz_incumbent_satisfied(const mz_incumbent *incumbent);

/* Counts a start that has just come to `value`, or has ended on it, or both. */
void mz_incumbent_count_repeat(mz_incumbent *incumbent, int64_t value, bool came, bool ended);

/* Whether an offer of this value and rank would be taken. All values from the goal up are equal. */
bool mz_incumbent_wants(mz_incumbent *incumbent, int64_t value, int64_t rank);

/* Whether the search is over for this start. Under a budget of work, a start goes on while it could
 * still win a tie. */
bool mz_incumbent_settled(mz_incumbent *incumbent, int64_t start);

/* If a budgeted search ended early, counts the starts up to the winner, as one thread would. */
void mz_incumbent_count_starts(mz_incumbent *incumbent);

/* Sorts `vertices`. MZ_ERROR_REFUTED if they are no clique. */
mz_code mz_incumbent_offer(mz_incumbent *incumbent, int *vertices, int size, int64_t rank,
                           const char *found_by, mz_error *error);

/* The same at the first rank, and only if the clique is better. */
mz_code mz_incumbent_improve(mz_incumbent *incumbent, int *vertices, int size, const char *found_by,
                             mz_error *error);

/* Takes an ascending, verified clique that is the better by the weights as given, whatever its
 * rounded value. No search may be under way. */
void mz_incumbent_replace(mz_incumbent *incumbent, const int *vertices, int size);

/* The given weights if its own are those, rounded up; otherwise null. */
const struct mz_given_weights *mz_incumbent_rounding(const mz_incumbent *incumbent);

void mz_incumbent_tighten(mz_incumbent *incumbent, int64_t bound, const char *bound_by);
void mz_incumbent_suggest_bound(mz_incumbent *incumbent, int64_t bound, const char *bound_by);

/* The lower of the two bounds, but above the value unless that is proved. */
int64_t mz_incumbent_likely_bound(const mz_incumbent *incumbent);

/* Of the clique's members, and at least 1. */
double mz_incumbent_mean_weight(mz_incumbent *incumbent);
