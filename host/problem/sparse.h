/* Adjacency lists, and what is done with them in linear time. */
#pragma once

#include "base/run.h"
#include "problem/graph.h"

/* The neighbours of v, ascending, are lists[offsets[v] .. offsets[v + 1]). */
typedef struct mz_lists {
    int n;
    const size_t *offsets;
    const int *lists;
} mz_lists;

#define MZ_FOR_NEIGHBOURS(u, graph, v)                                    \
    for (const int *u = (graph)->lists + (graph)->offsets[v],             \
                   *u##_end = (graph)->lists + (graph)->offsets[(v) + 1]; \
         (u) < u##_end; (u)++)

static inline int mz_list_degree(const mz_lists *graph, int v) {
    return (int)(graph->offsets[v + 1] - graph->offsets[v]);
}

int mz_most_degree(const mz_lists *graph);

/* Of a graph that is held as lists. */
static inline mz_lists mz_own_lists(const mz_graph *graph) {
    return (mz_lists){graph->n, graph->offsets, graph->lists};
}

/* The lists of the graph, or of its complement. They are the graph's own, or come from `pool`. */
mz_code mz_lists_of(const mz_graph *graph, bool complement, mz_lists *lists, mz_pool *pool,
                    mz_error *error);

/* The order in which vertices go when one of least degree is removed again and again. */
typedef struct mz_peeling {
    int *order, *place;
    int *core; /* by vertex: no clique through it has more than core + 1 members */
} mz_peeling;

/* If the run ends first, the order is poorer and the cores are too high, but both are valid. */
mz_code mz_peel(const mz_lists *graph, mz_run *run, mz_peeling *peeling, mz_pool *pool,
                mz_error *error);

/* For a loop that reads the lists of `vertices` in turn, and is at place k of `count`. */
static inline void mz_fetch_ahead(const mz_lists *graph, const int *vertices, int k, int count) {
    enum { AHEAD = 8 };
    if (k + 2 * AHEAD >= count)
        return;
    __builtin_prefetch(graph->offsets + vertices[k + 2 * AHEAD]);
    __builtin_prefetch(graph->lists + graph->offsets[vertices[k + AHEAD]]);
}

/* Lists the component of `root` breadth first, from order[count] on, and returns its size; or 0 if
 * it is listed already. `places` holds one more than each vertex's place in `order`, or 0. */
int mz_list_component(const mz_lists *graph, int root, int count, int *order, int *places);

/* The connected components, smallest first. Each lists its vertices in breadth-first order. */
typedef struct mz_components {
    int count;
    struct mz_component {
        int *vertices;
        int size;
    } * items;
} mz_components;

mz_code mz_find_components(const mz_lists *graph, mz_components *components, mz_pool *pool,
                           mz_error *error);

/* Whether one of a sample of vertices lies in a component of under `size`, or of under half of the
 * graph if that is less. */
bool mz_has_small_components(const mz_lists *graph, int size);

/* False also if memory is short, as above. */
bool mz_is_bipartite(const mz_lists *graph);

/* A graph of lists that are yet to be filled, with room for `arcs`; or null. For each vertex in
 * turn, write its neighbours from lists + offsets[v] on, and then call mz_close_list. */
mz_graph *mz_graph_of_lists(int n, size_t arcs, bool weighted);
void mz_close_list(mz_graph *graph, int v, size_t degree);

/* The subgraph on `vertices`, numbered by position, with their weights; null if the run ends first.
 * `scratch` holds n zeros, and does again afterwards. */
mz_code mz_induced_graph(const mz_lists *graph, const int64_t *weights, const int *vertices,
                         int count, int *scratch, mz_run *run, mz_graph **induced, mz_error *error);
