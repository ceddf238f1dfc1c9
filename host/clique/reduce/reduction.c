/* The order in which the rules are tried, and the kernel that they leave. */
#include "clique/reduce/rules.h"

#include "base/invariant.h"
#include "problem/weights.h"

#include <stdlib.h>

/* The budget, in readings of each arc: enough for one look at every vertex, and the second number
 * more for the whole graph's going. So the rules go on for as long as they pay. */
enum { FIRST_READINGS = 8, EARNED_READINGS = 400, LEAST_WORK = 1 << 24 };

/* About what a search for crowns takes. */
enum { CROWN_READINGS = 8 };

/* Edges that a struction may add for each vertex that it saves. More leave a smaller kernel, but
 * one in which each step of a search costs more. */
enum { GROWTH = 2 };

/* Another pass over all vertices follows one that removed more than one in this many. */
enum { WORTH_ANOTHER_PASS = 200 };

/* In vertices and arcs. A larger graph is reduced only if one vertex in so many of a sample goes.
 */
enum { SMALL_SIZE = 1 << 20, WORTH_REDUCING = 50, SAMPLE = 2048, SAMPLE_WORK = 1 << 21 };

/* In vertices. One of this size can still have a matrix, and perhaps a proof. */
enum { SMALL_COMPONENT = 8192 };

/* Beyond this order the vertices outgrow the caches, unless neighbours have close numbers. */
enum { ORDER_TO_RENUMBER = 1 << 15 };

typedef struct reducing {
    mz_reducer graph;
    unsigned rules;
    mz_run *run;
    double size; /* vertices and arcs at first */
    int64_t next_poll;
    bool spent;
} reducing;

static double budget(const reducing *self) {
    const double gone = 1 - (double)self->graph.living / MZ_MAX(self->graph.result->graph_order, 1);
    return LEAST_WORK + self->size * (FIRST_READINGS + EARNED_READINGS * gone);
}

static bool goes_on(reducing *self) {
    if (self->graph.work >= self->next_poll && !self->spent) {
        self->next_poll = self->graph.work + (1 << 15);
        self->spent = (double)self->graph.work > budget(self) || mz_run_over(self->run);
    }
    return !self->spent && !self->graph.failed;
}

static void try_rules(mz_reducer *graph, unsigned rules, int v, int growth) {
    if (rules & MZ_RULE_UNCONFINED && graph->vertices[v].degree > 2 && mz_try_unconfined(graph, v))
        return;
    if (rules & MZ_RULE_STRUCTION && mz_try_struction(graph, v, growth))
        return;
    if (rules & MZ_RULE_TWINS)
        mz_try_twins(graph, v);
}

/* A first look takes only the vertices of low degree, whose rules are cheap and add no edge. */
static void reduce_queued(reducing *self, bool first_look) {
    mz_reducer *graph = &self->graph;
    for (int v; goes_on(self) && (v = mz_reducer_dequeue(graph)) >= 0; graph->work++)
        if (!first_look || graph->vertices[v].degree <= 2)
            try_rules(graph, self->rules, v, first_look ? 0 : GROWTH);
}

static void reduce_all(reducing *self, bool first_look) {
    for (int v = 0; v < self->graph.result->n && !self->graph.failed; v++)
        mz_reducer_enqueue(&self->graph, v);
    reduce_queued(self, first_look);
}

static mz_code build_kernel(mz_reducer *graph, mz_run *run, mz_error *error) {
    mz_reduction *result = graph->result;
    mz_graph_free(result->kernel);
    result->kernel = NULL;
    if (graph->failed)
        return mz_out_of_memory(error);
    size_t arcs = 0;
    for (int v = 0; v < result->n; v++)
        arcs += graph->vertices[v].gone ? 0 : graph->vertices[v].degree;
    mz_graph *kernel = result->kernel = mz_graph_of_lists(graph->living, arcs, graph->weighted);
    if (!kernel || !MZ_ALLOC(&kernel->pool, result->original, graph->living))
        return mz_out_of_memory(error);
    for (int v = 0, number = 0; v < result->n; v++)
        if (!graph->vertices[v].gone)
            result->original[graph->vertices[v].place = number++] = v;
    for (int k = 0; k < kernel->n; k++) {
        if (mz_run_over_at(run, k)) {
            mz_graph_free(kernel);
            result->kernel = NULL;
            break;
        }
        const int v = result->original[k], *list = mz_reducer_neighbours(graph, v);
        for (int j = 0; j < graph->vertices[v].degree; j++)
            kernel->lists[kernel->offsets[k] + j] = graph->vertices[list[j]].place;
        mz_close_list(kernel, k, graph->vertices[v].degree);
        if (graph->weighted)
            kernel->weights[k] = graph->vertices[v].weight;
        MZ_INVARIANT(graph->weighted || graph->vertices[v].weight == 1, "unit weights stay so");
    }
    return MZ_OK;
}

static mz_code take_crowns(reducing *self, int *count, mz_error *error) {
    const mz_reduction *result = self->graph.result;
    *count = 0;
    if (!(self->rules & MZ_RULE_CROWN) || !result->kernel || self->graph.failed)
        return MZ_OK;
    /* A flow is costly in time and memory, and on a graph of two sides it is sure to pay. */
    const int64_t work = 2 * CROWN_READINGS * result->kernel->edges;
    const mz_lists lists = mz_own_lists(result->kernel);
    const bool is_costly =
        result->kernel->edges > SMALL_SIZE || (double)(self->graph.work + work) > budget(self);
    if (is_costly && !mz_is_bipartite(&lists))
        return MZ_OK;
    int *vertices = malloc(((size_t)result->kernel->n + 1) * sizeof *vertices);
    if (!vertices)
        return mz_out_of_memory(error);
    const mz_code code = mz_find_crowns(result->kernel, self->run, vertices, count, error);
    for (int k = 0; k < *count; k++)
        mz_reducer_take(&self->graph, result->original[vertices[k]]);
    self->graph.work += work;
    free(vertices);
    return code;
}

static mz_code reduce(reducing *self, mz_reduction_plan plan, mz_error *error) {
    mz_reducer *graph = &self->graph;
    if (graph->failed)
        return mz_out_of_memory(error);
    if (plan.branches) {
        (plan.takes ? mz_reducer_take : mz_reducer_drop)(graph, plan.vertex);
    } else {
        reduce_all(self, /*first_look=*/true);
        for (int before = INT32_MAX; before - graph->living > before / WORTH_ANOTHER_PASS;) {
            before = graph->living;
            reduce_all(self, /*first_look=*/false);
        }
    }
    for (int taken = 1; taken;) {
        reduce_queued(self, /*first_look=*/false);
        MZ_TRY(build_kernel(graph, self->run, error));
        MZ_TRY(take_crowns(self, &taken, error));
    }
    return MZ_OK;
}

static bool shrinks_a_sample(const mz_lists *lists, const int64_t *weights, mz_run *run) {
    mz_reducer graph;
    mz_reduction unused;
    uint64_t random = 0;
    int tried = 0;
    mz_reducer_open(&graph, lists, weights, &unused);
    for (; tried < SAMPLE && graph.work < SAMPLE_WORK && !graph.failed && !mz_run_over(run);
         tried++) {
        const int v = mz_split_mix_below(&random, lists->n);
        if (!graph.vertices[v].gone)
            try_rules(&graph, MZ_ALL_RULES, v, GROWTH);
    }
    const int gone = lists->n - graph.living;
    mz_reducer_close(&graph);
    mz_reduction_free(&unused);
    return gone * (int64_t)WORTH_REDUCING > tried;
}

/* Crowns solve a graph of two sides, and small components are best solved one by one. */
bool mz_reduction_may_pay(const mz_lists *graph, const int64_t *weights, mz_run *run) {
    return graph->n + graph->offsets[graph->n] <= SMALL_SIZE ||
           shrinks_a_sample(graph, weights, run) || mz_is_bipartite(graph) ||
           mz_has_small_components(graph, SMALL_COMPONENT);
}

mz_code mz_reduce(const mz_lists *graph, const int64_t *weights, mz_reduction_plan plan,
                  mz_run *run, mz_reduction *result, mz_error *error) {
    reducing self = {
        .rules = plan.rules, .run = run, .size = (double)(graph->n + graph->offsets[graph->n])};
    mz_reducer_open(&self.graph, graph, weights, result);
    if (graph->n > ORDER_TO_RENUMBER && !plan.branches)
        mz_reducer_renumber(&self.graph, graph, weights);
    const mz_code code = reduce(&self, plan, error);
    mz_reducer_close(&self.graph);
    const mz_graph *kernel = code == MZ_OK ? result->kernel : NULL;
    MZ_INVARIANT(!kernel || mz_weights_are_in_range(kernel->weights, kernel->n, result->gained),
                 "reductions keep the weights in range");
    MZ_INVARIANT(!kernel || kernel->n <= graph->n, "a kernel is no larger than its graph");
    return code;
}

void mz_reduction_free(mz_reduction *reduction) {
    mz_graph_free(reduction->kernel);
    free(reduction->steps);
    free(reduction->renumbered);
}

/* Follows each cycle of the permutation, whose entries it negates meanwhile. */
static void restore_numbers(int *renumbered, int n, bool *chosen) {
    for (int first = 0; first < n; first++) {
        bool carried = chosen[first];
        for (int v = first; renumbered[v] >= 0;) {
            const int next = renumbered[v];
            const bool displaced = chosen[next];
            chosen[next] = carried;
            carried = displaced;
            renumbered[v] = ~next;
            v = next;
        }
    }
    for (int v = 0; v < n; v++)
        renumbered[v] = ~renumbered[v];
}

void mz_reduction_lift(const mz_reduction *reduction, bool *chosen) {
    for (size_t k = reduction->step_count; k-- > 0;) {
        const mz_lifting_step step = reduction->steps[k];
        if (step.kind == MZ_TAKE || chosen[step.other])
            chosen[step.vertex] = step.kind != MZ_DROP_IF_OTHER;
    }
    if (reduction->renumbered)
        restore_numbers(reduction->renumbered, reduction->graph_order, chosen);
}
