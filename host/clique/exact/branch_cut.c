/* The LP bound, and branch and cut on it; see prover.h. Every bound is recomputed from the
 * multipliers, so none depends on GLPK's tolerances. */
#include "base/ranked.h"
#include "clique/bound/cuts.h"
#include "clique/prover.h"

#include <math.h>
#include <string.h>

/* Rounds of cuts end after so many in a row that each close less than STALLING of the gap. */
enum { ROOT_PATIENCE = 5, NODE_PATIENCE = 1, DEEPEST = 500 };
static const double STALLING = 0.01;

/* It branches only if the root is within this many vertices' worth of the incumbent. */
static const double NEARLY_TIGHT = 4;

typedef struct search {
    mz_prover_task *task;
    mz_run *run;
    mz_lp *lp;
    mz_separator *separator;
    double scale; /* of the weights: a power of two */
    double *x;
    int *excluded; /* by how many of the branches above */
    bool *taken, *blocked;
    mz_ranked *ranked;
    int *vertices;
    bool incomplete; /* a node was left without a proof */
} search;

static mz_code round_to_clique(search *self, mz_error *error) {
    const mz_lists *graph = &self->task->conflicts;
    mz_incumbent *incumbent = self->task->incumbent;
    int size = 0;
    for (int v = 0; v < graph->n; v++)
        self->ranked[v] = (mz_ranked){-self->x[v], v};
    mz_sort_ranked(self->ranked, graph->n);
    memset(self->blocked, 0, graph->n * sizeof *self->blocked);
    for (int k = 0; k < graph->n; k++) {
        const int v = self->vertices[size] = self->ranked[k].index;
        if (self->blocked[v])
            continue;
        size++;
        MZ_FOR_NEIGHBOURS(u, graph, v) {
            self->blocked[*u] = true;
        }
    }
    return mz_incumbent_improve(incumbent, self->vertices, size, "lp", error);
}

/* Solves the node's LP and adds cuts for as long as they pay. `*bound` only falls. */
static mz_code cut(search *self, bool at_root, int64_t *bound, mz_error *error) {
    const mz_incumbent *incumbent = self->task->incumbent;
    double last = INFINITY;
    for (int stalled = 0;;) {
        const mz_lp_outcome outcome = mz_lp_solve(self->lp);
        const double found = -mz_lp_safe_bound(self->lp) * self->scale;
        if (found < (double)*bound)
            *bound = (int64_t)fmax(floor(found), 0);
        if (at_root)
            mz_prover_report(self->task, *bound);
        self->incomplete |= outcome != MZ_LP_SOLVED;
        if (self->incomplete || *bound <= incumbent->value)
            return MZ_OK;
        mz_lp_solution(self->lp, self->x);
        MZ_TRY(round_to_clique(self, error));
        stalled = last - found > STALLING * (found - (double)incumbent->value) ? 0 : stalled + 1;
        last = found;
        if (stalled >= (at_root ? ROOT_PATIENCE : NODE_PATIENCE))
            return MZ_OK;
        if (!stalled)
            mz_lp_drop_slack_rows(self->lp, self->task->partition->count);
        int added = mz_separate_cliques(self->separator, self->x);
        if (added < self->task->partition->count / 8 + 1)
            added += mz_separate_odd_cycles(self->separator, self->x);
        if (!added)
            return MZ_OK;
    }
}

/* The vertex with the most fractional weight on and around it, or -1. */
static int branching_vertex(const search *self) {
    const mz_lists *graph = &self->task->conflicts;
    const int64_t *weights = self->task->incumbent->weights;
    double most = 0;
    int best = -1;
    for (int v = 0; v < graph->n; v++) {
        const double fraction = fmin(self->x[v], 1 - self->x[v]);
        double around = (double)mz_weight_of(weights, v);
        if (fraction < 1e-6 || self->taken[v] || self->excluded[v])
            continue;
        MZ_FOR_NEIGHBOURS(u, graph, v) {
            around += self->x[*u] * (double)mz_weight_of(weights, *u);
        }
        if (around * fraction > most) {
            most = around * fraction;
            best = v;
        }
    }
    return best;
}

static void exclude(search *self, int v, int change) {
    self->excluded[v] += change;
    mz_lp_set_bounds(self->lp, v, 0, !self->excluded[v]);
}

static void take(search *self, int v, int change) {
    mz_lp_set_bounds(self->lp, v, self->taken[v] = change > 0, 1);
    MZ_FOR_NEIGHBOURS(u, &self->task->conflicts, v) {
        exclude(self, *u, change);
    }
}

static mz_code search_node(search *self, int depth, int64_t bound, mz_error *error) {
    mz_incumbent *incumbent = self->task->incumbent;
    if (self->incomplete || bound <= incumbent->value)
        return MZ_OK;
    self->run->nodes++;
    MZ_TRY(cut(self, depth == 0, &bound, error));
    if (self->incomplete || bound <= incumbent->value)
        return MZ_OK;
    const int v = branching_vertex(self);
    const bool must = incumbent->run->options->prover == MZ_PROVER_LP;
    const bool nearly_tight =
        (double)(bound - incumbent->value) <= NEARLY_TIGHT * mz_incumbent_mean_weight(incumbent);
    self->incomplete = v < 0 || depth == DEEPEST || (depth == 0 && !must && !nearly_tight);
    if (self->incomplete)
        return MZ_OK;
    take(self, v, 1);
    MZ_TRY(search_node(self, depth + 1, bound, error));
    take(self, v, -1);
    exclude(self, v, 1);
    MZ_TRY(search_node(self, depth + 1, bound, error));
    exclude(self, v, -1);
    return MZ_OK;
}

static mz_code solve(search *self, mz_pool *pool, mz_error *error) {
    const mz_lists *graph = &self->task->conflicts;
    const mz_partition *partition = self->task->partition;
    const int64_t *weights = self->task->incumbent->weights;
    self->separator = mz_separator_create(graph, self->lp, self->run, pool);
    MZ_ALLOC(pool, self->x, graph->n);
    MZ_ALLOC(pool, self->excluded, graph->n);
    MZ_ALLOC(pool, self->taken, graph->n);
    MZ_ALLOC(pool, self->blocked, graph->n);
    MZ_ALLOC(pool, self->ranked, graph->n);
    MZ_ALLOC(pool, self->vertices, graph->n);
    if (pool->failed)
        return mz_out_of_memory(error);
    /* Costs of about a thousand leave more digits above GLPK's tolerance. */
    self->scale =
        ldexp(1, ilogb(1 + (double)partition->bound / partition->count) - (weights ? 10 : 0));
    for (int v = 0; v < graph->n; v++)
        mz_lp_add_column(self->lp, -(double)mz_weight_of(weights, v) / self->scale, 0, 1,
                         /*binary=*/false);
    for (int k = 0; k < partition->count; k++)
        mz_add_clique_row(self->separator, partition->members + partition->starts[k],
                          mz_class_size(partition, k));
    MZ_TRY(search_node(self, 0, partition->bound, error));
    if (!self->incomplete)
        mz_prover_report(self->task, 0);
    return MZ_OK;
}

static mz_code in_session(mz_lp *lp, void *data, mz_error *error) {
    search *self = data;
    mz_pool pool = {0};
    self->lp = lp;
    const mz_code code = solve(self, &pool, error);
    mz_pool_free(&pool);
    return code;
}

mz_code mz_branch_and_cut(void *task, mz_run *run, mz_error *error) {
    return mz_lp_session(run, in_session, &(search){.task = task, .run = run}, error);
}
