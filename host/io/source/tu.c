/* A TUDataset: one table of edges, whose vertices count from 1 through the whole set, and one whose
 * row v gives the graph of vertex v. If both go graph by graph, as the published ones do, the set
 * is streamed. Any other is sorted in memory. */
#include "io/source/data_set.h"

#include <inttypes.h>
#include <stdlib.h>

enum { EDGES, INDICATOR };

/* Row k of the indicator is {graph, k}, and an edge is {graph, u, v}. */
typedef struct row {
    int32_t graph, ends[2];
} row;

typedef struct rows {
    row *each;
    size_t count, capacity, used;
} rows;

typedef struct tu_set {
    mz_tables tables;
    int64_t first_graph; /* 1, or 0 if the set counts so */

    int64_t vertices; /* that have been read, but for the one of `graph_ahead` */
    int64_t graph_ahead, edge_ahead[2];
    bool has_vertex, has_edge; /* ahead */

    bool is_in_memory;
    rows sorted_vertices, sorted_edges;
    int32_t *places; /* of each vertex in its graph */
} tu_set;

static mz_code read_vertex(tu_set *self) {
    if (self->vertices == INT32_MAX)
        return mz_input_fail(self->tables.inputs + INDICATOR, "the set has too many vertices");
    return mz_read_integers(self->tables.inputs + INDICATOR, "a graph's number", 1, 0, INT32_MAX,
                            &self->graph_ahead, &self->has_vertex);
}

static mz_code read_edge(tu_set *self) {
    return mz_read_integers(self->tables.inputs + EDGES, "an end", 2, 1, INT32_MAX,
                            self->edge_ahead, &self->has_edge);
}

static mz_code begin(tu_set *self) {
    self->vertices = 0;
    MZ_TRY(mz_rewind_tables(&self->tables));
    MZ_TRY(read_vertex(self));
    if (!self->has_vertex)
        return mz_input_fail(self->tables.inputs + INDICATOR, "the data set has no graph");
    MZ_TRY(read_edge(self));
    /* No count of the edges is given, so an empty table cannot be told from a failed copy. */
    return self->has_edge ? MZ_OK : mz_input_fail(self->tables.inputs + EDGES, "the file is empty");
}

/* The next run of vertices, and the edges that follow within it. */
static mz_code stream_graph(tu_set *self, int64_t *number) {
    const int64_t first = self->vertices + 1;
    const int64_t *ends = self->edge_ahead;
    mz_buffer *graph = &self->tables.graph;
    *number = self->graph_ahead;
    while (self->has_vertex && self->graph_ahead == *number) {
        self->vertices++;
        MZ_TRY(read_vertex(self));
    }
    const int32_t n = (int32_t)(self->vertices - first + 1);
    mz_pack_head(graph, (mz_packed_head){MZ_TU_SET, n, (int32_t)first});
    while (self->has_edge && MZ_MIN(ends[0], ends[1]) >= first &&
           MZ_MAX(ends[0], ends[1]) <= self->vertices) {
        mz_pack_integer(graph, ends[0] - first);
        mz_pack_integer(graph, ends[1] - first);
        MZ_TRY(read_edge(self));
    }
    return MZ_OK;
}

/* No graph is handed out before it is known that no edge of it comes later. */
static mz_code try_streaming(tu_set *self, bool *is_in_order) {
    MZ_TRY(begin(self));
    self->first_graph = MZ_MIN(self->graph_ahead, 1);
    *is_in_order = true;
    while (self->has_vertex && *is_in_order) {
        int64_t number;
        MZ_TRY(stream_graph(self, &number));
        self->tables.graphs = number - self->first_graph + 1;
        *is_in_order = self->has_vertex ? self->graph_ahead > number : !self->has_edge;
    }
    return begin(self);
}

static mz_code add_row(rows *to, row added, mz_error *error) {
    if (!MZ_RESERVE(to->each, to->capacity, to->count + 1))
        return mz_out_of_memory(error);
    to->each[to->count++] = added;
    return MZ_OK;
}

static int by_graph(const void *first, const void *second) {
    const row *a = first, *b = second;
    return a->graph != b->graph ? a->graph - b->graph : a->ends[0] - b->ends[0];
}

static mz_code load_edges(tu_set *self) {
    mz_input *input = self->tables.inputs + EDGES;
    const row *vertices = self->sorted_vertices.each;
    while (self->has_edge) {
        const int64_t u = self->edge_ahead[0] - 1, v = self->edge_ahead[1] - 1;
        if (MZ_MAX(u, v) >= self->vertices)
            return mz_input_fail(input, "the indicator has only %" PRId64 " vertices",
                                 self->vertices);
        if (vertices[u].graph != vertices[v].graph)
            return mz_input_fail(input, "the edge joins graph %d to graph %d", vertices[u].graph,
                                 vertices[v].graph);
        const row edge = {vertices[u].graph, {(int32_t)u, (int32_t)v}};
        MZ_TRY(add_row(&self->sorted_edges, edge, input->error));
        MZ_TRY(read_edge(self));
    }
    return MZ_OK;
}

static mz_code load(tu_set *self) {
    mz_error *error = self->tables.base.context->error;
    rows *vertices = &self->sorted_vertices;
    do {
        const row vertex = {(int32_t)self->graph_ahead, {(int32_t)self->vertices++}};
        MZ_TRY(add_row(vertices, vertex, error));
        MZ_TRY(read_vertex(self));
    } while (self->has_vertex);
    MZ_TRY(load_edges(self));
    qsort(vertices->each, vertices->count, sizeof(row), by_graph);
    if (self->sorted_edges.count)
        qsort(self->sorted_edges.each, self->sorted_edges.count, sizeof(row), by_graph);
    self->first_graph = MZ_MIN(vertices->each->graph, 1);
    self->tables.graphs = vertices->each[vertices->count - 1].graph - self->first_graph + 1;
    self->is_in_memory = true;
    self->has_vertex = true;
    self->places = malloc(vertices->count * sizeof *self->places);
    return self->places ? MZ_OK : mz_out_of_memory(error);
}

static int64_t take_sorted_graph(tu_set *self) {
    rows *vertices = &self->sorted_vertices, *edges = &self->sorted_edges;
    const row *first = vertices->each + vertices->used;
    mz_buffer *graph = &self->tables.graph;
    int32_t n = 0;
    while (vertices->used + n < vertices->count && first[n].graph == first->graph)
        n++;
    mz_pack_head(graph, (mz_packed_head){MZ_TU_SET, n, .has_labels = true});
    for (int32_t k = 0; k < n; k++) {
        self->places[first[k].ends[0]] = k;
        mz_pack_integer(graph, first[k].ends[0] + 1);
    }
    for (; edges->used < edges->count && edges->each[edges->used].graph == first->graph;
         edges->used++)
        for (int end = 0; end < 2; end++)
            mz_pack_integer(graph, self->places[edges->each[edges->used].ends[end]]);
    vertices->used += n;
    self->has_vertex = vertices->used < vertices->count;
    return first->graph;
}

static mz_code next_graph(mz_collection *base, mz_entry *entry, mz_collection **inner) {
    (void)inner;
    tu_set *self = (tu_set *)base;
    bool is_in_order = true;
    int64_t number;
    if (!self->tables.graphs)
        MZ_TRY(try_streaming(self, &is_in_order));
    if (!is_in_order)
        MZ_TRY(load(self));
    if (!self->has_vertex)
        return MZ_OK;
    if (self->is_in_memory)
        number = take_sorted_graph(self);
    else
        MZ_TRY(stream_graph(self, &number));
    entry->index = number - self->first_graph;
    entry->has_follower = self->has_vertex;
    return mz_hand_out_graph(&self->tables.graph, entry, base->context->error);
}

static void release(mz_collection *base) {
    tu_set *self = (tu_set *)base;
    free(self->sorted_vertices.each);
    free(self->sorted_edges.each);
    free(self->places);
    mz_release_tables(base);
}

mz_tables *mz_collect_tu(mz_source_context *context, const char *path) {
    static const mz_collection_type TYPE = {next_graph, mz_tables_share, release};
    return mz_collection_create(&TYPE, sizeof(tu_set), context, path);
}
