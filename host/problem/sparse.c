#include "problem/sparse.h"

#include <stdlib.h>
#include <string.h>

enum { AT_ONCE = 8 };

/* As mz_list_bits, with a branch for several members and not for each. It writes past the end. */
static int list_row(const uint64_t *row, size_t words, int *list) {
    int count = 0;
    for (size_t w = 0; w < words; w++) {
        int *next = list + count;
        count += __builtin_popcountll(row[w]);
        for (uint64_t word = row[w]; word;)
            for (int k = 0; k < AT_ONCE; k++) {
                *next++ = (int)(64 * w) + __builtin_ctzll(word | UINT64_C(1) << 63);
                word &= word - 1;
            }
    }
    return count;
}

mz_code mz_lists_of(const mz_graph *graph, bool complement, mz_lists *made, mz_pool *pool,
                    mz_error *error) {
    if (graph->lists && !complement) {
        *made = (mz_lists){graph->n, graph->offsets, graph->lists};
        return MZ_OK;
    }
    const size_t n = graph->n,
                 arcs = complement ? n * (n - 1) - 2 * graph->edges : 2 * (size_t)graph->edges;
    size_t *offsets = mz_pool_alloc(pool, n + 1, sizeof *offsets);
    int *lists = mz_pool_alloc_raw(pool, arcs + AT_ONCE, sizeof *lists),
        *scratch = mz_pool_alloc(pool, n, sizeof *scratch);
    if (pool->failed)
        return mz_out_of_memory(error);
    for (int v = 0; v < graph->n; v++) {
        int *list = lists + offsets[v];
        const int degree = complement ? mz_graph_non_neighbours(graph, v, scratch, list)
                                      : list_row(mz_graph_row(graph, v), graph->words, list);
        offsets[v + 1] = offsets[v] + degree;
    }
    *made = (mz_lists){graph->n, offsets, lists};
    return MZ_OK;
}

int mz_most_degree(const mz_lists *graph) {
    int most = 0;
    for (int v = 0; v < graph->n; v++)
        most = MZ_MAX(most, mz_list_degree(graph, v));
    return most;
}

/* Batagelj and Zaversnik, "An O(m) algorithm for cores decomposition of networks": the vertices
 * stay sorted by degree, and one whose degree falls swaps to the front of its bin. */
mz_code mz_peel(const mz_lists *graph, mz_run *run, mz_peeling *peeling, mz_pool *pool,
                mz_error *error) {
    const int n = graph->n;
    int *order = MZ_ALLOC(pool, peeling->order, n), *place = MZ_ALLOC(pool, peeling->place, n);
    int *degree = MZ_ALLOC(pool, peeling->core, n),
        *bin = mz_pool_alloc(pool, (size_t)n + 2, sizeof *bin);
    if (pool->failed)
        return mz_out_of_memory(error);
    for (int v = 0; v < n; v++)
        bin[(degree[v] = (int)(graph->offsets[v + 1] - graph->offsets[v])) + 2]++;
    for (int d = 0; d < n; d++)
        bin[d + 2] += bin[d + 1];
    for (int v = 0; v < n; v++)
        order[place[v] = bin[degree[v] + 1]++] = v;
    for (int i = 0; i < n && !mz_run_over_at(run, i); i++) {
        const int v = order[i];
        MZ_FOR_NEIGHBOURS(u, graph, v) {
            if (degree[*u] <= degree[v])
                continue;
            const int front = bin[degree[*u]--]++, other = order[front];
            order[place[other] = place[*u]] = other;
            order[place[*u] = front] = *u;
        }
    }
    return MZ_OK;
}

static int smaller_first(const void *left, const void *right) {
    const struct mz_component *a = left, *b = right;
    return a->size != b->size ? a->size - b->size : *a->vertices - *b->vertices;
}

int mz_list_component(const mz_lists *graph, int root, int count, int *order, int *places) {
    if (places[root])
        return 0;
    int end = count;
    order[end++] = root;
    places[root] = end;
    for (int k = count; k < end && end < graph->n; k++) {
        mz_fetch_ahead(graph, order, k, end);
        MZ_FOR_NEIGHBOURS(u, graph, order[k]) {
            if (!places[*u]) {
                order[end++] = *u;
                places[*u] = end;
            }
        }
    }
    return end - count;
}

mz_code mz_find_components(const mz_lists *graph, mz_components *components, mz_pool *pool,
                           mz_error *error) {
    int *listed = mz_pool_alloc(pool, graph->n, sizeof *listed);
    int *places = mz_pool_alloc(pool, graph->n, sizeof *places);
    *components = (mz_components){0};
    MZ_ALLOC(pool, components->items, graph->n);
    if (pool->failed)
        return mz_out_of_memory(error);
    for (int root = 0, count = 0; root < graph->n; root++) {
        const int size = mz_list_component(graph, root, count, listed, places);
        if (size)
            components->items[components->count++] = (struct mz_component){listed + count, size};
        count += size;
    }
    qsort(components->items, components->count, sizeof *components->items, smaller_first);
    return MZ_OK;
}

/* `seen` holds for each vertex one more than the root that first came to it, or 0. A search that
 * meets an earlier one is in the same component, which is large. */
static bool reaches_few(const mz_lists *graph, int root, int size, int *seen, int *queue) {
    if (seen[root])
        return false;
    int count = 1;
    queue[0] = root;
    seen[root] = root + 1;
    for (int k = 0; k < count; k++)
        MZ_FOR_NEIGHBOURS(u, graph, queue[k]) {
            if (seen[*u] == root + 1)
                continue;
            if (seen[*u] || count == size)
                return false;
            seen[*u] = root + 1;
            queue[count++] = *u;
        }
    return true;
}

bool mz_has_small_components(const mz_lists *graph, int size) {
    enum { SAMPLE = 32 };
    const int least = MZ_MAX(1, MZ_MIN(size, graph->n / 2));
    int *seen = calloc((size_t)graph->n + least, sizeof *seen);
    uint64_t random = 0;
    bool found = false;
    for (int k = 0; k < SAMPLE && seen && !found; k++) {
        const int root = mz_split_mix_below(&random, graph->n);
        found = reaches_few(graph, root, least, seen, seen + graph->n);
    }
    free(seen);
    return found;
}

/* Breadth first. `sides` holds 1 or -1 for a vertex that has been seen. */
static bool has_two_sides(const mz_lists *graph, int first, signed char *sides, int *queue) {
    int count = 1;
    queue[0] = first;
    sides[first] = 1;
    for (int k = 0; k < count; k++)
        MZ_FOR_NEIGHBOURS(u, graph, queue[k]) {
            if (sides[*u] == sides[queue[k]])
                return false;
            if (!sides[*u])
                queue[count++] = *u;
            sides[*u] = (signed char)-sides[queue[k]];
        }
    return true;
}

bool mz_is_bipartite(const mz_lists *graph) {
    signed char *sides = calloc((size_t)graph->n + 1, sizeof *sides);
    int *queue = malloc(((size_t)graph->n + 1) * sizeof *queue);
    bool bipartite = sides && queue;
    for (int v = 0; v < graph->n && bipartite; v++)
        bipartite = sides[v] || has_two_sides(graph, v, sides, queue);
    free(sides);
    free(queue);
    return bipartite;
}

mz_graph *mz_graph_of_lists(int n, size_t arcs, bool weighted) {
    mz_graph *graph = calloc(1, sizeof *graph);
    if (!graph)
        return NULL;
    graph->n = n;
    MZ_ALLOC(&graph->pool, graph->offsets, (size_t)n + 1);
    MZ_ALLOC(&graph->pool, graph->lists, arcs + 1);
    if (weighted)
        MZ_ALLOC(&graph->pool, graph->weights, n);
    if (!graph->pool.failed)
        return graph;
    mz_graph_free(graph);
    return NULL;
}

void mz_close_list(mz_graph *graph, int v, size_t degree) {
    mz_sort_vertices(graph->lists + graph->offsets[v], degree);
    graph->offsets[v + 1] = graph->offsets[v] + degree;
    graph->edges = (int64_t)graph->offsets[v + 1] / 2;
}

mz_code mz_induced_graph(const mz_lists *graph, const int64_t *weights, const int *vertices,
                         int count, int *scratch, mz_run *run, mz_graph **induced,
                         mz_error *error) {
    size_t arcs = 0;
    for (int i = 0; i < count; i++)
        arcs += graph->offsets[vertices[i] + 1] - graph->offsets[vertices[i]];
    mz_graph *part = *induced = mz_graph_of_lists(count, arcs, weights);
    if (!part)
        return mz_out_of_memory(error);
    for (int i = 0; i < count; i++)
        scratch[vertices[i]] = i + 1;
    int done = 0;
    for (; done < count && !mz_run_over_at(run, done); done++) {
        int *list = part->lists + part->offsets[done], degree = 0;
        MZ_FOR_NEIGHBOURS(u, graph, vertices[done]) {
            list[degree] = scratch[*u] - 1;
            degree += scratch[*u] > 0;
        }
        mz_close_list(part, done, degree);
        if (weights)
            part->weights[done] = weights[vertices[done]];
    }
    for (int i = 0; i < count; i++)
        scratch[vertices[i]] = 0;
    if (done < count) {
        mz_graph_free(part);
        *induced = NULL;
    }
    return MZ_OK;
}
