/* The branch and bound for cliques, shared among threads that come and go.
 *
 * In some order, each vertex is the root of a subproblem on its later neighbours; the smallest go
 * first. A thread that finds no root left asks for work, and a busy one gives away its shallowest
 * open branch. The same serves a sparse graph, whose neighbourhoods are small. */
#pragma once

#include "clique/exact/tree.h"
#include "clique/incumbent.h"

typedef struct mz_clique_proof {
    mz_incumbent *incumbent;
    mz_clique_source source;
    const int *order;    /* null until it is needed */
    const int *core;     /* of a sparse graph */
    mz_subproblem whole; /* the end of the order, numbered backwards; or empty */
    bool is_ordered;     /* that and the order have been made */
    _Atomic int64_t work;

    pthread_mutex_t lock;
    int roots_left; /* order[0 .. roots_left) have not been handed out */
    int busy;       /* threads that hold work */
    int last_open;  /* no root after this one was left unfinished */
    struct mz_donation *donations;
    atomic_bool idle_thread;
    mz_pool pool;
} mz_clique_proof;

/* One thread's part in a proof. Zeroed, it is ready. */
typedef struct mz_proof_worker {
    mz_clique_proof *proof;
    mz_tree tree;
    bool busy;
    int root, next_root, roots_held; /* it holds the roots next_root, next_root - 1, ... */
    int failures_in_place, roots_to_skip;
    int *list;
} mz_proof_worker;

/* Every subproblem keeps `order`, if there is one, and colours its last vertices first. Otherwise
 * each is ordered by peeling. */
void mz_proof_on_matrix(mz_clique_proof *proof, mz_incumbent *incumbent, const mz_conflicts *matrix,
                        const int *order);
mz_code mz_proof_on_lists(mz_clique_proof *proof, mz_incumbent *incumbent, const mz_lists *graph,
                          const mz_peeling *peeling, mz_error *error);

/* Does about `work` units of the tree's work, or less if it leaves the worker not busy. A complete
 * proof tightens the incumbent's bound to its value. */
mz_code mz_proof_advance(mz_clique_proof *proof, mz_proof_worker *worker, int64_t work,
                         mz_error *error);
void mz_proof_worker_close(mz_proof_worker *worker);

/* Searches alone for about `work`; that always gives one answer. What it leaves unfinished is taken
 * up again later. */
mz_code mz_proof_attempt(mz_clique_proof *proof, int64_t work, mz_error *error);

/* Spends about `work` on a guess at the work that is left. Infinite if memory is short. */
double mz_proof_estimate(mz_clique_proof *proof, int64_t work);

/* Tightens the bound by what has been searched, and frees the proof. */
void mz_proof_end(mz_clique_proof *proof);
