#include "problem/graph_builder.h"

#include <stdlib.h>

/* Up to this order a bit matrix takes so little memory that its speed decides. */
enum { ALWAYS_DENSE = 1024 };

/* A matrix may take twice the memory of lists, up to so many words more. */
enum { SPARE_WORDS = 1 << 20 };

static bool matrix_is_better(size_t n, size_t edges) {
    return n <= ALWAYS_DENSE || n * mz_words_for(n) <= edges + MZ_MIN(edges, SPARE_WORDS);
}

static void move_to_matrix(mz_graph_builder *builder) {
    mz_graph *graph = &builder->graph;
    graph->words = mz_words_for(builder->n);
    /* Whole 64 x 64 blocks, for the transposition. */
    if (!MZ_ALLOC(&graph->pool, graph->rows, 64 * graph->words * graph->words)) {
        builder->failed = true;
        return;
    }
    mz_arcs_mark(&builder->listed, graph);
    mz_arcs_free(&builder->listed);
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
    if (builder->failed || !mz_arcs_add(&builder->listed, u, v))
        builder->failed = true;
    else if (!builder->growing &&
             matrix_is_better(builder->n, mz_arcs_fewest_edges(&builder->listed)))
        move_to_matrix(builder);
}

static void finish_matrix(mz_graph *graph) {
    int64_t arcs = 0;
    mz_symmetrise_bits(graph->rows, graph->n, graph->words, /*is_upper=*/false);
    for (size_t w = 0; w < graph->n * graph->words; w++)
        arcs += __builtin_popcountll(graph->rows[w]);
    graph->edges = arcs / 2;
}

/* The layout follows from the edges alone, and not from which way round they were given. */
static void finish_lists(mz_graph_builder *builder) {
    mz_graph *graph = &builder->graph;
    size_t *offsets = mz_pool_alloc(&graph->pool, (size_t)graph->n + 2, sizeof *offsets);
    int *lists = offsets ? mz_arcs_take_lists(&builder->listed, graph->n, offsets) : NULL;
    builder->failed = !lists;
    if (!lists)
        return;
    graph->edges = (int64_t)(offsets[graph->n] / 2);
    if (matrix_is_better(graph->n, graph->edges)) {
        move_to_matrix(builder);
        for (int v = 0; v < graph->n && graph->rows; v++)
            for (size_t k = offsets[v]; k < offsets[v + 1]; k++)
                mz_set_bit(graph->rows + v * graph->words, lists[k]);
    } else if (mz_pool_adopt(&graph->pool, lists)) {
        graph->offsets = offsets;
        graph->lists = lists;
        return;
    }
    free(lists);
}

mz_code mz_builder_finish(mz_graph_builder *builder, mz_graph **graph, mz_error *error) {
    builder->graph.n = builder->n;
    if (!builder->graph.rows &&
        matrix_is_better(builder->n, mz_arcs_fewest_edges(&builder->listed)))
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
    mz_arcs_free(&builder->listed);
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
