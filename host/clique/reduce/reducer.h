/* The graph while it is being reduced, and the record from which a set of the kernel is lifted. */
#pragma once

#include "clique/reduce/reduction.h"

/* Lifting goes through the steps from the last to the first. */
typedef struct mz_lifting_step {
    enum { MZ_TAKE, MZ_TAKE_IF_OTHER, MZ_DROP_IF_OTHER } kind;
    int vertex, other;
} mz_lifting_step;

typedef struct mz_reducer_vertex {
    int64_t weight;
    size_t first;     /* of its list, among the arcs */
    int length, room; /* the list holds neighbours that are gone until it is next read */
    int degree;
    unsigned mark; /* these two are for the rules */
    int place;
    bool gone, queued;
    bool changed; /* its list; until then that is the graph's own */
} mz_reducer_vertex;

/* A lack of memory is sticky, and leaves the graph unfit for anything but to be freed. */
typedef struct mz_reducer {
    mz_reduction *result;
    bool weighted, failed;
    mz_reducer_vertex *vertices;
    const int *given_arcs;
    int *arcs, *queue;
    size_t vertex_room, arc_count, arc_room, queue_front, queue_back, queue_room;
    unsigned stamp; /* the last mark that was used */
    int living;
    int64_t headroom; /* what the weights may still grow by; see weights.h */
    int64_t work;     /* arcs read */
} mz_reducer;

void mz_reducer_open(mz_reducer *self, const mz_lists *graph, const int64_t *weights,
                     mz_reduction *result);

/* Just after opening: numbers the vertices breadth first. */
void mz_reducer_renumber(mz_reducer *self, const mz_lists *graph, const int64_t *weights);
void mz_reducer_close(mz_reducer *self);

/* The `length` entries of v's list. */
static inline const int *mz_reducer_list(const mz_reducer *self, int v) {
    return (self->vertices[v].changed ? self->arcs : self->given_arcs) + self->vertices[v].first;
}

/* The `degree` neighbours of v. They stay in place until an edge is added anywhere. */
const int *mz_reducer_neighbours(mz_reducer *self, int v);
bool mz_reducer_adjacent(mz_reducer *self, int u, int v);

/* These queue each vertex whose neighbours they change. */
int mz_reducer_add_vertex(mz_reducer *self);
void mz_reducer_connect(mz_reducer *self, int u, int v);
void mz_reducer_drop(mz_reducer *self, int v);
/* Gains the weight of v, and drops it with its neighbours. */
void mz_reducer_take(mz_reducer *self, int v);

void mz_reducer_record(mz_reducer *self, mz_lifting_step step);
void mz_reducer_enqueue(mz_reducer *self, int v);

/* The next vertex to look at, or -1. */
int mz_reducer_dequeue(mz_reducer *self);
