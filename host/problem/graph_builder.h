/* Collects edges and makes a graph of them. Memory follows the edges that really arrive: they are
 * listed until a bit matrix would be the smaller. */
#pragma once

#include "problem/arc_list.h"

/* A zeroed builder is empty and ready. */
typedef struct mz_graph_builder {
    int n;
    bool growing;        /* n may still rise, so the edges stay in a list */
    int64_t arcs, loops; /* as added, repeats included */
    mz_graph graph;      /* takes the bit matrix, and the caller's labels and weights */
    mz_arc_list listed;
    int *looped; /* the vertex of each loop */
    size_t looped_room;
    bool failed;
} mz_graph_builder;

/* Both ends must be below n. A lack of memory shows in mz_builder_finish. */
void mz_builder_add(mz_graph_builder *builder, int u, int v);

/* The same for the edges from v to the vertices in word w of its row, which are all below v. */
static inline void mz_builder_add_word(mz_graph_builder *builder, int v, int w, uint64_t word) {
    mz_graph *graph = &builder->graph;
    for (; !graph->rows && word; word &= word - 1)
        mz_builder_add(builder, v, 64 * w + __builtin_ctzll(word));
    if (!graph->rows)
        return;
    graph->rows[v * graph->words + w] |= word;
    builder->arcs += __builtin_popcountll(word);
}

/* Hands the graph over. The counts of arcs and loops stay for the caller to read. */
mz_code mz_builder_finish(mz_graph_builder *builder, mz_graph **graph, mz_error *error);
void mz_builder_free(mz_graph_builder *builder);
