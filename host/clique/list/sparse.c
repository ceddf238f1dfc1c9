/* Bron and Kerbosch's method for the independent sets of a large sparse graph. There the sets are
 * large and the candidates many, so counters on the lists take the place of bitsets, and a step
 * costs only a degree. */
#include "clique/list/tree.h"

typedef struct node {
    int pivot;
    int branch;   /* the place in the pivot's list, or -1 for the pivot itself */
    int excluded; /* the vertices that had had their branch before this node */
    int checked;  /* so many of those have a neighbour in the set */
    int cursor;   /* no candidate comes before it in the order */
    int64_t value;
} node;

typedef struct search {
    mz_list_worker *worker;
    const mz_lists *graph;
    const int *vertices; /* of the graph, by place */
    int *covers;         /* the members of the set among the vertex and its neighbours */
    bool *is_excluded;
    int *excluded, excluded_count;
    node *nodes;
} search;

static bool is_candidate(const search *self, int v) {
    return !self->covers[v] && !self->is_excluded[v];
}

static void cover_around(search *self, int v, int change) {
    self->covers[v] += change;
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        self->covers[*u] += change;
    }
    self->worker->work += 1 + mz_list_degree(self->graph, v);
}

static int branch_vertex(const search *self, const node *at) {
    return at->branch < 0 ? at->pivot
                          : self->graph->lists[self->graph->offsets[at->pivot] + at->branch];
}

/* Each maximal set has the pivot or a neighbour of it. An excluded vertex that lacks one comes
 * first, so that a dead end shows at once. False if the set is maximal. */
static bool choose_pivot(search *self, node *at) {
    const int n = self->graph->n;
    at->branch = -1;
    at->excluded = self->excluded_count;
    while (at->checked < at->excluded && self->covers[self->excluded[at->checked]])
        at->checked++;
    if (at->checked < at->excluded) {
        at->pivot = self->excluded[at->checked];
        return true;
    }
    while (at->cursor < n && !is_candidate(self, n - 1 - at->cursor))
        at->cursor++;
    at->pivot = n - 1 - at->cursor;
    return at->cursor < n;
}

/* Moves on to a branch that is a candidate. False if there is none. */
static bool find_branch(const search *self, node *at) {
    for (; at->branch < mz_list_degree(self->graph, at->pivot); at->branch++)
        if (is_candidate(self, branch_vertex(self, at)))
            return true;
    return false;
}

static void leave_branch(search *self, const node *at) {
    const int v = branch_vertex(self, at);
    cover_around(self, v, -1);
    self->is_excluded[v] = true;
    self->excluded[self->excluded_count++] = v;
}

static void explore(search *self) {
    mz_list_worker *worker = self->worker;
    choose_pivot(self, self->nodes);
    for (int depth = 0; depth >= 0 && !*worker->ended;) {
        node *at = self->nodes + depth;
        mz_list_poll(worker);
        if (!find_branch(self, at)) {
            while (self->excluded_count > at->excluded)
                self->is_excluded[self->excluded[--self->excluded_count]] = false;
            depth--;
            if (depth >= 0)
                leave_branch(self, at - 1);
            continue;
        }
        const int v = branch_vertex(self, at);
        cover_around(self, v, 1);
        worker->clique[depth] = self->vertices[v];
        worker->verified = MZ_MIN(worker->verified, depth);
        at[1] = *at;
        at[1].value += mz_weight_of(worker->lister->weights, self->vertices[v]);
        if (choose_pivot(self, at + 1)) {
            depth++;
            continue;
        }
        mz_list_emit(worker, depth + 1, at[1].value);
        leave_branch(self, at);
    }
    mz_list_flush(worker);
}

void mz_list_sparse_sets(mz_list_worker *worker, const mz_lists *graph, const int *vertices,
                         mz_pool *pool) {
    search self = {worker, graph, vertices};
    MZ_ALLOC(pool, self.covers, graph->n);
    MZ_ALLOC(pool, self.is_excluded, graph->n);
    MZ_ALLOC(pool, self.excluded, graph->n);
    MZ_ALLOC(pool, self.nodes, (size_t)graph->n + 1);
    if (!pool->failed)
        explore(&self);
}
