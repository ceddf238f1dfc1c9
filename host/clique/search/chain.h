/* A Markov chain on independent sets, for annealing on lists of conflicts.
 *
 * The set never has a conflict. A sweep offers each outsider its place, at the cost of all the
 * members that it conflicts with, and takes the offer by Glauber's rule. The temperature is steered
 * by how often that loses weight, so one schedule fits any weights and any density.
 *
 * The chain may be led by other weights than the true ones. Its best set is the best by the true.
 */
#pragma once

#include "clique/search/sparse_set.h"
#include "cpu/kernels.h"

/* The noise is drawn once, and read from a random place for each block of vertices. */
enum { MZ_NOISE = 1 << 14 };

typedef struct mz_chain {
    const mz_sparse_problem *problem;
    const mz_lists *graph;
    const mz_kernels *kernels;
    uint64_t random;
    float noise[MZ_NOISE + MZ_OFFERS_AT_ONCE];

    double scale; /* from a true weight to one of those below */
    int *weights; /* that lead it; null if all are alike */
    int *loss;    /* that taking an outsider would bring; a member has far more */
    int *evicted;
    int size;
    int64_t value, best_value;

    /* The best set is kept by noting what has changed since, so that a new best costs little. */
    bool *in_best;
    int *flips, flip_count, flip_room;

    double temperature;
    double losses_seen, losses_due; /* since the temperature was last set */
    int64_t work;
    mz_pool pool;
} mz_chain;

/* Begins with the incumbent's set and the true weights. Those that lead it later may be up to
 * `bonus` more. The temperature begins at a part of `usual_weight`. False if memory is short; close
 * it either way. */
bool mz_chain_open(mz_chain *chain, const mz_sparse_problem *problem, uint64_t stream,
                   double usual_weight, double bonus);
void mz_chain_close(mz_chain *chain);

/* A vertex whose weight is not positive may stay in the set, but cannot enter it. */
typedef double mz_leading_weight(const void *data, int v);
void mz_chain_lead(mz_chain *chain, mz_leading_weight *weight_of, const void *data);

/* Then nudges the temperature towards so many losses for each member and sweep, unless that is 0.
 */
void mz_chain_sweep(mz_chain *chain, double rate);
