/* Reductions that shrink an independent set problem and lose nothing. rules.h describes each.
 * Unit weights stay unit weights. */
#pragma once

#include "base/run.h"
#include "problem/sparse.h"

enum {
    MZ_RULE_STRUCTION = 1 << 0,
    MZ_RULE_TWINS = 1 << 1,
    MZ_RULE_UNCONFINED = 1 << 2,
    MZ_RULE_CROWN = 1 << 3,
    MZ_ALL_RULES = (1 << 4) - 1
};

typedef struct mz_reduction_plan {
    unsigned rules;
    /* A branch of a graph that is reduced already: `vertex` is taken, or else dropped, and only
     * what that disturbs is looked at. */
    bool branches, takes;
    int vertex;
} mz_reduction_plan;

typedef struct mz_reduction {
    mz_graph *kernel;   /* what is left; null if the run ended first */
    int64_t gained;     /* the optimum is the kernel's plus this */
    int graph_order, n; /* after the graph's vertices come those that reductions made */
    int *original;      /* by vertex of the kernel: one of those n */
    int *renumbered; /* by vertex below graph_order: its number in the graph; or null for itself */
    struct mz_lifting_step *steps;
    size_t step_count, step_room;
} mz_reduction;

/* Reducing copies the graph, and reads it many times. For a large one, this tries a sample first.
 */
bool mz_reduction_may_pay(const mz_lists *graph, const int64_t *weights, mz_run *run);

/* `weights` may be null. Free the reduction even if this fails. */
mz_code mz_reduce(const mz_lists *graph, const int64_t *weights, mz_reduction_plan plan,
                  mz_run *run, mz_reduction *reduction, mz_error *error);
void mz_reduction_free(mz_reduction *reduction);

/* `chosen` has n flags, set for the originals of an independent set of the kernel. Completes it to
 * an independent set of the graph. */
void mz_reduction_lift(const mz_reduction *reduction, bool *chosen);
