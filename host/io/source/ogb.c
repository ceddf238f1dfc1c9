/* The raw files of the Open Graph Benchmark: all edges in one table, in which each graph numbers
 * its vertices from 0, and two tables with the size of each graph. */
#include "io/source/data_set.h"

enum { EDGES, ORDERS, EDGE_COUNTS };

static mz_code check_ended(mz_input *table, int width) {
    int64_t row[2];
    bool found;
    MZ_TRY(mz_read_integers(table, "an entry", width, 0, INT64_MAX, row, &found));
    return found ? mz_input_fail(table, "the rows go on after the last graph of num-node-list")
                 : MZ_OK;
}

static mz_code read_graph(mz_tables *self, bool *found) {
    mz_input *edges = self->inputs + EDGES;
    mz_input *counts = self->inputs + EDGE_COUNTS;
    int64_t n, m, ends[2];
    bool more;
    MZ_TRY(mz_read_integers(self->inputs + ORDERS, "an order", 1, 0, MZ_MAX_VERTICES, &n, found));
    if (!*found) {
        MZ_TRY(check_ended(counts, 1));
        return check_ended(edges, 2);
    }
    MZ_TRY(mz_read_integers(counts, "a count of edges", 1, 0, INT64_MAX, &m, &more));
    if (!more)
        return mz_input_fail(counts, "the file has fewer graphs than num-node-list");
    mz_pack_head(&self->graph, (mz_packed_head){MZ_OGB_SET, (int32_t)n});
    for (int64_t k = 0; k < m; k++) {
        MZ_TRY(mz_read_integers(edges, "an end", 2, 0, n - 1, ends, &more));
        if (!more)
            return mz_input_fail(edges, "the file is cut short: num-edge-list has more edges");
        mz_pack_integer(&self->graph, ends[0]);
        mz_pack_integer(&self->graph, ends[1]);
    }
    return MZ_OK;
}

/* A row too few would move edges into other graphs, and show only at the end. */
static mz_code check_whole_set(mz_tables *self) {
    MZ_TRY(mz_rewind_tables(self));
    for (bool found = true; found; self->graphs += found)
        MZ_TRY(read_graph(self, &found));
    if (!self->graphs)
        return mz_input_fail(self->inputs + ORDERS, "the data set has no graph");
    return mz_rewind_tables(self);
}

static mz_code next_graph(mz_collection *base, mz_entry *entry, mz_collection **inner) {
    (void)inner;
    mz_tables *self = (mz_tables *)base;
    bool found;
    if (!self->graphs)
        MZ_TRY(check_whole_set(self));
    MZ_TRY(read_graph(self, &found));
    entry->has_follower = base->index + 1 < self->graphs;
    return found ? mz_hand_out_graph(&self->graph, entry, base->context->error) : MZ_OK;
}

mz_tables *mz_collect_ogb(mz_source_context *context, const char *path) {
    static const mz_collection_type TYPE = {next_graph, mz_tables_share, mz_release_tables};
    return mz_collection_create(&TYPE, sizeof(mz_tables), context, path);
}
