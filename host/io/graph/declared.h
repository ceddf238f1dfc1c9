/* What the formats that declare their vertices share: each has an id, and perhaps a name and a
 * weight. */
#pragma once

#include "io/graph/labels.h"
#include "io/graph/reader.h"

/* Begin with just the reader, and `ends.verbatim` set. */
typedef struct mz_declared_graph {
    mz_graph_reader *reader;
    mz_end_list ends;
    struct mz_declared_vertex {
        size_t end;  /* its place among the ends */
        size_t name; /* one more than its offset in `names`, or 0 */
    } * vertices;
    size_t count, capacity;
    mz_buffer names;
    bool has_groups; /* of vertices, which are not vertices themselves */
} mz_declared_graph;

static inline mz_declared_graph mz_declared_graph_for(mz_graph_reader *reader) {
    reader->both_ways = true;
    return (mz_declared_graph){.reader = reader, .ends.verbatim = true};
}

mz_code mz_declare_vertex(mz_declared_graph *self, mz_span id);

/* These two describe the vertex last declared. */
void mz_declare_name(mz_declared_graph *self, mz_span name);
mz_code mz_declare_weight(mz_declared_graph *self, mz_span weight);

/* `value` is empty if the edge has none. */
mz_code mz_declare_edge(mz_declared_graph *self, mz_span from, mz_span to, mz_span value);

typedef enum mz_declarations {
    MZ_ONCE_EACH, /* or the file is refused */
    MZ_AT_WILL,   /* a vertex may be declared twice, or only by its edges */
} mz_declarations;

/* Builds the graph if `code` is MZ_OK, and frees the rest. Names become the labels if every vertex
 * has one of its own. */
mz_code mz_declared_end(mz_declared_graph *self, mz_declarations rule, mz_code code);
