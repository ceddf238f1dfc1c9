/* What the readers of the graph formats share. */
#ifndef MZ_IO_GRAPH_READER_H
#define MZ_IO_GRAPH_READER_H

#include "io/field.h"
#include "problem/graph_builder.h"
#include "problem/weights.h"

typedef struct mz_graph_reader {
    mz_input *input;
    mz_graph_builder builder;
    int64_t stated_edges; /* by the header, or -1 */
    mz_weight_list weights;
} mz_graph_reader;

/* Each format has a test on the first bytes of a file, and a reader. */
bool mz_looks_like_dimacs(mz_span start);
mz_code mz_read_dimacs(mz_graph_reader *reader);
bool mz_looks_like_dimacs_binary(mz_span start);
mz_code mz_read_dimacs_binary(mz_graph_reader *reader);

/* Cuts the weight of vertex v off `line`. */
mz_code mz_read_weight(mz_graph_reader *reader, int v, mz_span *line);

/* Reads what follows the "p" of a DIMACS problem line. */
mz_code mz_read_problem_line(mz_graph_reader *reader, mz_span rest);

/* Whether a file is a graph by its format, and could not be a matrix. */
bool mz_is_surely_graph(const mz_options *options, mz_span start);

/* Reads the graph at an open input, in the format that the options or its content give. */
mz_code mz_read_graph(mz_input *input, mz_graph **graph);

#endif
