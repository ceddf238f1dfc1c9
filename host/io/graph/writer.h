/* Writers of the graph formats. */
#pragma once

#include "base/options.h"
#include "problem/graph.h"

typedef struct mz_graph_writer {
    const mz_graph *graph;
    bool complement;
    int64_t edges; /* after any complement */
    FILE *file;
    int *scratch; /* room for 2n */
    bool *lacks_memory;
} mz_graph_writer;

/* The neighbours of v, ascending, in the graph or its complement. */
const int *mz_written_neighbours(const mz_graph_writer *writer, int v, int *count);

/* The formats that pack bits. */
void mz_write_graph6(const mz_graph_writer *writer);
void mz_write_sparse6(const mz_graph_writer *writer);
void mz_write_dimacs_binary(const mz_graph_writer *writer);
void mz_write_npy_graph(const mz_graph_writer *writer);

/* Notes what the format cannot hold. `options` may be null. */
mz_code mz_write_graph(const mz_graph *graph, mz_format format, const mz_options *options,
                       FILE *file, mz_error *error);
