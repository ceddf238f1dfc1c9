#include "clique/reduce/reducer.h"

#include "problem/weights.h"

#include <stdlib.h>
#include <string.h>

void mz_reducer_open(mz_reducer *self, const mz_lists *graph, const int64_t *weights,
                     mz_reduction *result) {
    const size_t n = graph->n, arcs = graph->offsets[n];
    *result = (mz_reduction){.graph_order = graph->n, .n = graph->n};
    *self = (mz_reducer){.result = result,
                         .weighted = weights,
                         .given_arcs = graph->lists,
                         .arc_count = arcs,
                         .living = graph->n,
                         .headroom = MZ_MOST_WEIGHT};
    self->failed = !MZ_RESERVE(self->vertices, self->vertex_room, n + n / 8 + 16) ||
                   !MZ_RESERVE(self->arcs, self->arc_room, arcs + arcs / 4 + 256);
    if (self->failed)
        return;
    for (int v = 0; v < graph->n; v++) {
        const int degree = mz_list_degree(graph, v);
        self->vertices[v] = (mz_reducer_vertex){.weight = mz_weight_of(weights, v),
                                                .first = graph->offsets[v],
                                                .length = degree,
                                                .room = degree,
                                                .degree = degree};
        self->headroom -= self->vertices[v].weight;
    }
}

void mz_reducer_renumber(mz_reducer *self, const mz_lists *graph, const int64_t *weights) {
    int *order = malloc(graph->n * sizeof *order);
    int *places = calloc(graph->n, sizeof *places);
    self->result->renumbered = order;
    self->failed |= !order || !places;
    for (int root = 0, count = 0; root < graph->n && !self->failed; root++)
        count += mz_list_component(graph, root, count, order, places);
    size_t end = 0;
    for (int v = 0; v < graph->n && !self->failed; v++) {
        const int degree = mz_list_degree(graph, order[v]);
        self->vertices[v] = (mz_reducer_vertex){.weight = mz_weight_of(weights, order[v]),
                                                .first = end,
                                                .length = degree,
                                                .room = degree,
                                                .degree = degree,
                                                .changed = true};
        mz_fetch_ahead(graph, order, v, graph->n);
        MZ_FOR_NEIGHBOURS(u, graph, order[v]) {
            self->arcs[end++] = places[*u] - 1;
        }
    }
    free(places);
}

void mz_reducer_close(mz_reducer *self) {
    free(self->vertices);
    free(self->arcs);
    free(self->queue);
}

const int *mz_reducer_neighbours(mz_reducer *self, int v) {
    mz_reducer_vertex *vertex = self->vertices + v;
    const int *list = mz_reducer_list(self, v);
    if (vertex->length == vertex->degree)
        return list;
    int *living = self->arcs + vertex->first, kept = 0;
    for (int k = 0; k < vertex->length; k++) {
        const int u = list[k];
        living[kept] = u;
        kept += !self->vertices[u].gone;
    }
    self->work += vertex->length;
    vertex->length = kept;
    vertex->changed = true;
    return living;
}

bool mz_reducer_adjacent(mz_reducer *self, int u, int v) {
    const int from = self->vertices[u].degree < self->vertices[v].degree ? u : v, to = u + v - from;
    const int *list = mz_reducer_neighbours(self, from), degree = self->vertices[from].degree;
    bool found = false;
    for (int k = 0; k < degree; k++)
        found |= list[k] == to;
    self->work += degree;
    return found;
}

void mz_reducer_enqueue(mz_reducer *self, int v) {
    if (self->vertices[v].queued || self->vertices[v].gone)
        return;
    if (self->queue_back == self->queue_room && 2 * self->queue_front > self->queue_back) {
        self->queue_back -= self->queue_front;
        memmove(self->queue, self->queue + self->queue_front, self->queue_back * sizeof(int));
        self->queue_front = 0;
    }
    if (MZ_RESERVE(self->queue, self->queue_room, self->queue_back + 1))
        self->vertices[self->queue[self->queue_back++] = v].queued = true;
    else
        self->failed = true;
}

int mz_reducer_dequeue(mz_reducer *self) {
    while (self->queue_front < self->queue_back && !self->failed) {
        const int v = self->queue[self->queue_front++];
        self->vertices[v].queued = false;
        if (!self->vertices[v].gone)
            return v;
    }
    return -1;
}

int mz_reducer_add_vertex(mz_reducer *self) {
    if (!MZ_RESERVE(self->vertices, self->vertex_room, (size_t)self->result->n + 1)) {
        self->failed = true;
        return 0;
    }
    self->vertices[self->result->n] = (mz_reducer_vertex){0};
    self->living++;
    mz_reducer_enqueue(self, self->result->n);
    return self->result->n++;
}

/* A list that is full moves to the end of the arcs, with a quarter more room. */
static void append_arc(mz_reducer *self, int from, int to) {
    mz_reducer_vertex *vertex = self->vertices + from;
    if (vertex->length == vertex->room)
        mz_reducer_neighbours(self, from);
    if (vertex->length == vertex->room) {
        const int room = vertex->room + vertex->room / 4 + 2;
        self->failed |= !MZ_RESERVE(self->arcs, self->arc_room, self->arc_count + room);
        if (self->failed)
            return;
        memcpy(self->arcs + self->arc_count, mz_reducer_list(self, from),
               vertex->length * sizeof *self->arcs);
        vertex->first = self->arc_count;
        vertex->room = room;
        vertex->changed = true;
        self->arc_count += room;
    }
    self->arcs[vertex->first + vertex->length++] = to;
    vertex->degree++;
    mz_reducer_enqueue(self, from);
}

void mz_reducer_connect(mz_reducer *self, int u, int v) {
    if (self->failed || mz_reducer_adjacent(self, u, v))
        return;
    append_arc(self, u, v);
    append_arc(self, v, u);
}

void mz_reducer_drop(mz_reducer *self, int v) {
    if (self->failed)
        return;
    const int *list = mz_reducer_neighbours(self, v), degree = self->vertices[v].degree;
    self->vertices[v].gone = true;
    self->living--;
    self->work += degree;
    for (int k = 0; k < degree; k++) {
        self->vertices[list[k]].degree--;
        mz_reducer_enqueue(self, list[k]);
    }
}

void mz_reducer_take(mz_reducer *self, int v) {
    mz_reducer_record(self, (mz_lifting_step){MZ_TAKE, v});
    self->result->gained += self->vertices[v].weight;
    mz_reducer_drop(self, v);
    for (int k = 0; k < self->vertices[v].degree; k++)
        mz_reducer_drop(self, mz_reducer_list(self, v)[k]);
}

void mz_reducer_record(mz_reducer *self, mz_lifting_step step) {
    mz_reduction *result = self->result;
    if (MZ_RESERVE(result->steps, result->step_room, result->step_count + 1))
        result->steps[result->step_count++] = step;
    else
        self->failed = true;
}
