#include "problem/graph_builder.h"

#include <stdlib.h>

/* Up to this order a bit matrix takes so little memory that its speed decides. */
enum { ALWAYS_DENSE = 1024 };

static bool matrix_is_smaller(size_t n, size_t edges) {
    return n <= ALWAYS_DENSE || n * mz_words_for(n) <= 2 * edges;
}

static void drop_list(mz_graph_builder *builder) {
    free(builder->ends);
    builder->ends = NULL;
    builder->listed = builder->capacity = 0;
}

static void move_to_matrix(mz_graph_builder *builder) {
    mz_graph *graph = &builder->graph;
    graph->words = mz_words_for(builder->n);
    /* Whole 64 x 64 blocks, for the transposition. */
    if (!MZ_ALLOC(&graph->pool, graph->rows, 64 * graph->words * graph->words)) {
        builder->failed = true;
        return;
    }
    for (size_t k = 0; k < builder->listed; k++)
        mz_set_bit(graph->rows + builder->ends[k][0] * graph->words, builder->ends[k][1]);
    drop_list(builder);
}

static void add_loop(mz_graph_builder *builder, int v) {
    if (MZ_RESERVE(builder->looped, builder->looped_room, builder->loops + 1))
        builder->looped[builder->loops++] = v;
    else
        builder->failed = true;
}

static void finish_loops(mz_graph_builder *builder) {
    mz_graph *graph = &builder->graph;
    if (builder->loops && MZ_ALLOC(&graph->pool, graph->loops, mz_words_for(graph->n)))
        for (int64_t k = 0; k < builder->loops; k++)
            mz_set_bit(graph->loops, builder->looped[k]);
}

void mz_builder_add(mz_graph_builder *builder, int u, int v) {
    if (u == v) {
        add_loop(builder, v);
        return;
    }
    builder->arcs++;
    if (!builder->graph.rows && !builder->growing && builder->n <= ALWAYS_DENSE)
        move_to_matrix(builder);
    if (builder->graph.rows) {
        mz_set_bit(builder->graph.rows + u * builder->graph.words, v);
        return;
    }
    if (builder->failed || !MZ_RESERVE(builder->ends, builder->capacity, builder->listed + 1)) {
        builder->failed = true;
        return;
    }
    builder->ends[builder->listed][0] = u;
    builder->ends[builder->listed++][1] = v;
    if (!builder->growing && matrix_is_smaller(builder->n, builder->listed))
        move_to_matrix(builder);
}

static void finish_matrix(mz_graph *graph) {
    int64_t arcs = 0;
    mz_symmetrise_bits(graph->rows, graph->n, graph->words, /*is_upper=*/false);
    for (size_t w = 0; w < graph->n * graph->words; w++)
        arcs += __builtin_popcountll(graph->rows[w]);
    graph->edges = arcs / 2;
}

/* A counting sort by vertex; then each list is sorted and rid of repeats. */
static void finish_lists(mz_graph_builder *builder) {
    mz_graph *graph = &builder->graph;
    size_t *offsets = MZ_ALLOC(&graph->pool, graph->offsets, (size_t)graph->n + 2);
    int *lists = MZ_ALLOC(&graph->pool, graph->lists, 2 * builder->listed);
    if (graph->pool.failed)
        return;
    for (size_t k = 0; k < builder->listed; k++) {
        offsets[builder->ends[k][0] + 2]++;
        offsets[builder->ends[k][1] + 2]++;
    }
    for (int v = 0; v < graph->n; v++)
        offsets[v + 2] += offsets[v + 1];
    for (size_t k = 0; k < builder->listed; k++) {
        const int u = builder->ends[k][0], v = builder->ends[k][1];
        lists[offsets[u + 1]++] = v;
        lists[offsets[v + 1]++] = u;
    }
    size_t kept = 0, begin = 0;
    for (int v = 0; v < graph->n; v++) {
        const size_t end = offsets[v + 1];
        mz_sort_vertices(lists + begin, end - begin);
        for (size_t k = begin; k < end; k++)
            if (kept == offsets[v] || lists[kept - 1] != lists[k])
                lists[kept++] = lists[k];
        offsets[v + 1] = kept;
        begin = end;
    }
    graph->edges = (int64_t)(kept / 2);
}

mz_code mz_builder_finish(mz_graph_builder *builder, mz_graph **graph, mz_error *error) {
    builder->graph.n = builder->n;
    if (!builder->graph.rows && matrix_is_smaller(builder->n, builder->listed))
        move_to_matrix(builder);
    if (builder->graph.rows)
        finish_matrix(&builder->graph);
    else if (!builder->failed)
        finish_lists(builder);
    finish_loops(builder);
    *graph = builder->failed || builder->graph.pool.failed ? NULL : malloc(sizeof **graph);
    if (*graph) {
        **graph = builder->graph;
        builder->graph = (mz_graph){0};
    }
    mz_builder_free(builder);
    return *graph ? MZ_OK : mz_out_of_memory(error);
}

void mz_builder_free(mz_graph_builder *builder) {
    drop_list(builder);
    free(builder->looped);
    builder->looped = NULL;
    builder->looped_room = 0;
    mz_pool_free(&builder->graph.pool);
    builder->graph = (mz_graph){0};
}

static mz_code check_order(int n, mz_error *error) {
    if (n < 0 || n > MZ_MAX_VERTICES)
        return mz_fail(error, MZ_ERROR_USAGE, "a graph has 0 to %d vertices, not %d",
                       MZ_MAX_VERTICES, n);
    return MZ_OK;
}

mz_code mz_graph_from_lists(int n, const int *degrees, const int *neighbours, mz_graph **graph,
                            mz_error *error) {
    *graph = NULL;
    MZ_TRY(check_order(n, error));
    mz_graph_builder builder = {.n = n};
    for (int v = 0; v < n; v++)
        for (int k = 0; k < degrees[v]; k++, neighbours++) {
            if (*neighbours < 0 || *neighbours >= n) {
                mz_builder_free(&builder);
                return mz_fail(error, MZ_ERROR_USAGE,
                               "vertex %d has the neighbour %d, outside 0 to %d", v, *neighbours,
                               n - 1);
            }
            mz_builder_add(&builder, v, *neighbours);
        }
    return mz_builder_finish(&builder, graph, error);
}

mz_code mz_graph_from_edges(int n, size_t edges, const int *ends, mz_graph **graph,
                            mz_error *error) {
    *graph = NULL;
    MZ_TRY(check_order(n, error));
    for (size_t k = 0; k < 2 * edges; k++)
        if (ends[k] < 0 || ends[k] >= n)
            return mz_fail(error, MZ_ERROR_USAGE, "edge %zu has the end %d, outside 0 to %d", k / 2,
                           ends[k], n - 1);
    mz_graph_builder builder = {.n = n};
    for (size_t k = 0; k < edges; k++)
        mz_builder_add(&builder, ends[2 * k], ends[2 * k + 1]);
    return mz_builder_finish(&builder, graph, error);
}
