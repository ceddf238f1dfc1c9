/* Branch and reduce (Akiba and Iwata, "Branch-and-reduce exponential/FPT algorithms in practice");
 * see prover.h.
 *
 * Each function looks for the best independent set of a graph that is worth more than `*best`. If
 * it finds one, it raises `*best` and sets the flags in `chosen`. */
#include "base/invariant.h"
#include "clique/bound/colouring.h"
#include "clique/exact/tree.h"
#include "clique/prover.h"
#include "clique/reduce/reduction.h"

#include <string.h>

/* A component of up to this order goes to the search on a matrix for so much work, and for as long
 * as it takes if it has so many conflicts a vertex that no reduction would apply soon. */
enum { MATRIX_ORDER = 176, MATRIX_WORK = 1000000, MANY_CONFLICTS = 12, DEEPEST = 600 };

typedef struct search {
    mz_prover_task *task;
    mz_run *run;
    int64_t value; /* the incumbent's at the start; a better one makes it begin anew */
    int depth;
    bool incomplete;
    mz_error *error;
} search;

static bool goes_on(search *self) {
    self->incomplete |= mz_run_over(self->run) || self->task->incumbent->value != self->value;
    return !self->incomplete;
}

static mz_code search_matrix(search *self, const mz_graph *graph, int64_t work, int64_t *best,
                             bool *chosen, bool *done, mz_pool *pool) {
    mz_clique_source source = {0};
    int *all = mz_pool_alloc(pool, graph->n, sizeof *all);
    if (!all)
        return mz_out_of_memory(self->error);
    MZ_TRY(mz_conflicts_of(graph, /*complement=*/true, &source.matrix, pool, self->error));
    source.matrix.weights = graph->weights;
    for (int v = 0; v < graph->n; v++)
        all[v] = v;
    mz_tree tree = mz_tree_on(&source, self->run->options->kernel);
    tree.to_beat = *best;
    const bool loaded = mz_tree_load(&tree, (mz_branch){.count = graph->n, .vertices = all});
    while (tree.depth >= 0 && tree.work < work && goes_on(self)) {
        if (!mz_tree_search(&tree, tree.work + (1 << 15)))
            continue;
        *best = tree.to_beat = mz_total_weight(graph->weights, tree.clique, tree.depth);
        memset(chosen, 0, graph->n * sizeof *chosen);
        for (int k = 0; k < tree.depth; k++)
            chosen[tree.clique[k]] = true;
    }
    *done = tree.depth < 0;
    mz_tree_free(&tree);
    return loaded ? MZ_OK : mz_out_of_memory(self->error);
}

static mz_code search_reduced(search *self, const mz_lists *graph, const int64_t *weights,
                              mz_reduction_plan plan, int64_t *best, bool *chosen);

static mz_code search_component(search *self, const mz_graph *graph, int64_t *best, bool *chosen,
                                mz_pool *pool) {
    const mz_lists lists = mz_own_lists(graph);
    const bool dense = 2 * graph->edges >= (int64_t)MANY_CONFLICTS * graph->n;
    bool done = false;
    if (graph->n <= (dense ? 3 * MATRIX_ORDER : MATRIX_ORDER))
        MZ_TRY(
            search_matrix(self, graph, dense ? INT64_MAX : MATRIX_WORK, best, chosen, &done, pool));
    /* The other rules cost more here than they save. */
    mz_reduction_plan plan = {.rules = MZ_RULE_STRUCTION, .branches = true};
    for (int v = 1; v < graph->n; v++)
        if (mz_list_degree(&lists, v) > mz_list_degree(&lists, plan.vertex))
            plan.vertex = v;
    for (int side = 0; side < 2 && !done; side++) {
        plan.takes = side;
        MZ_TRY(search_reduced(self, &lists, graph->weights, plan, best, chosen));
    }
    return MZ_OK;
}

/* Each component must make up what the others cannot, those to come at their bounds. */
static mz_code search_kernel(search *self, const mz_reduction *reduction, int64_t *best,
                             bool *chosen, mz_pool *pool) {
    const mz_graph *kernel = reduction->kernel;
    const mz_lists lists = mz_own_lists(kernel);
    int64_t bound, *shares = mz_pool_alloc(pool, kernel->n, sizeof *shares);
    if (!shares)
        return mz_out_of_memory(self->error);
    MZ_TRY(mz_clique_cover_bound(&lists, kernel->weights, &bound, shares, self->error));
    if ((bound += reduction->gained) <= *best)
        return MZ_OK;
    mz_components components;
    int *scratch = mz_pool_alloc(pool, kernel->n, sizeof *scratch);
    bool *flags = mz_pool_alloc(pool, reduction->n, sizeof *flags),
         *in_part = mz_pool_alloc(pool, kernel->n, sizeof *in_part);
    MZ_TRY(mz_find_components(&lists, &components, pool, self->error));
    for (int c = 0; c < components.count; c++) {
        const struct mz_component component = components.items[c];
        const bool whole = components.count == 1;
        mz_graph *part = NULL;
        if (!whole)
            MZ_TRY(mz_induced_graph(&lists, kernel->weights, component.vertices, component.size,
                                    scratch, self->run, &part, self->error));
        bound -= mz_total_weight(shares, component.vertices, component.size);
        const int64_t needed = MZ_MAX(*best - bound, -1);
        int64_t found = needed;
        const mz_code code =
            goes_on(self) ? search_component(self, whole ? kernel : part, &found, in_part, pool)
                          : MZ_OK;
        mz_graph_free(part);
        if (code != MZ_OK || found == needed || self->incomplete)
            return code;
        bound += found;
        for (int k = 0; k < component.size; k++)
            flags[reduction->original[whole ? k : component.vertices[k]]] = in_part[k];
    }
    mz_reduction_lift(reduction, flags);
    memcpy(chosen, flags, reduction->graph_order * sizeof *chosen);
    *best = bound;
    return MZ_OK;
}

static mz_code search_reduced(search *self, const mz_lists *graph, const int64_t *weights,
                              mz_reduction_plan plan, int64_t *best, bool *chosen) {
    self->incomplete |= self->depth == DEEPEST;
    if (!goes_on(self))
        return MZ_OK;
    mz_pool pool = {0};
    mz_reduction reduction;
    self->depth++;
    self->run->nodes++;
    mz_code code = mz_reduce(graph, weights, plan, self->run, &reduction, self->error);
    if (code == MZ_OK && goes_on(self))
        code = search_kernel(self, &reduction, best, chosen, &pool);
    self->depth--;
    mz_reduction_free(&reduction);
    mz_pool_free(&pool);
    return code;
}

static mz_code search_whole(search *self, bool *chosen, int *vertices) {
    mz_incumbent *incumbent = self->task->incumbent;
    const mz_lists *graph = &self->task->conflicts;
    int64_t best;
    do {
        best = self->value = incumbent->value;
        self->incomplete = false;
        MZ_TRY(search_reduced(self, graph, incumbent->weights,
                              (mz_reduction_plan){.rules = MZ_ALL_RULES}, &best, chosen));
    } while (self->incomplete && incumbent->value != self->value && !self->run->stopped);
    int size = 0;
    for (int v = 0; v < graph->n; v++)
        if (chosen[v])
            vertices[size++] = v;
    MZ_INVARIANT(best == self->value || mz_total_weight(incumbent->weights, vertices, size) >= best,
                 "a lifted branch is worth what was counted");
    if (best > self->value)
        MZ_TRY(mz_incumbent_offer(incumbent, vertices, size, MZ_RANK_FIRST, "exact", self->error));
    if (!self->incomplete)
        mz_prover_report(self->task, best);
    return MZ_OK;
}

mz_code mz_branch_and_reduce(void *task, mz_run *run, mz_error *error) {
    search self = {.task = task, .run = run, .error = error};
    mz_pool pool = {0};
    bool *chosen = mz_pool_alloc(&pool, self.task->conflicts.n, sizeof *chosen);
    int *vertices = mz_pool_alloc(&pool, self.task->conflicts.n, sizeof *vertices);
    const mz_code code =
        pool.failed ? mz_out_of_memory(error) : search_whole(&self, chosen, vertices);
    mz_pool_free(&pool);
    return code;
}
