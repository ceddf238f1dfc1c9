/* What the readers of the graph formats share. */
#pragma once

#include "io/text/field.h"
#include "io/text/titles.h"
#include "problem/graph_builder.h"
#include "problem/weights.h"

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { MZ_MAX_ISOLATED = 5000 };
#else
enum { MZ_MAX_ISOLATED = 10000000 };
#endif

typedef struct mz_graph_reader {
    mz_input *input;
    mz_options options; /* the input's, or the defaults */
    mz_graph_builder builder;
    int64_t stated_edges; /* by the header, or -1 */
    bool both_ways;       /* an edge may well be listed from each end */
    bool holds_arcs;      /* and that may go for some edges only */
    bool uncounted;       /* nothing in the file would show that it is cut short */
    bool is_matrix;
    bool may_be_table;    /* of edges: only its shape speaks for a matrix */
    bool has_coordinates; /* of DIMACS */
    mz_weight_list weights;
    mz_error weight_fault; /* the first, if the weights were not asked for */
    double first_value;    /* of an edge or an entry; NaN until there is one */
    bool values_differ;
    bool ends_lie_apart; /* in a table under suspicion, no name stands in both of their columns */
    mz_format format;    /* unless it is a table of edges */
    mz_buffer read_as;   /* if it is one */
    bool chose;          /* it could have been read in another way */
} mz_graph_reader;

/* Each format has a test on the first bytes of a file, and a reader. */
bool mz_looks_like_dimacs(mz_span start);
bool mz_begins_with_problem_line(mz_span start);
mz_code mz_read_dimacs(mz_graph_reader *reader);
bool mz_looks_like_dimacs_binary(mz_span start);
mz_code mz_read_dimacs_binary(mz_graph_reader *reader);
bool mz_looks_like_metis(mz_span start);
mz_code mz_read_metis(mz_graph_reader *reader);
bool mz_looks_like_pajek(mz_span start);
mz_code mz_read_pajek(mz_graph_reader *reader);
bool mz_looks_like_adjacency(mz_span start);
mz_code mz_read_adjacency(mz_graph_reader *reader);
bool mz_looks_like_digit_rows(mz_span start);
mz_code mz_read_digit_rows(mz_graph_reader *reader);
bool mz_looks_like_ucinet(mz_span start);
mz_code mz_read_ucinet(mz_graph_reader *reader);
mz_code mz_read_market_graph(mz_graph_reader *reader);
mz_code mz_read_npy_graph(mz_graph_reader *reader);
mz_code mz_read_npz_graph(mz_graph_reader *reader);
bool mz_looks_like_xml_graph(mz_span start);
mz_code mz_read_xml_graph(mz_graph_reader *reader);
bool mz_looks_like_json_graph(mz_span start);
mz_code mz_read_json_graph(mz_graph_reader *reader);
bool mz_looks_like_gml(mz_span start);
mz_code mz_read_gml(mz_graph_reader *reader);
bool mz_looks_like_dot(mz_span start);
mz_code mz_read_dot(mz_graph_reader *reader);
bool mz_looks_like_brackets(mz_span start);
mz_code mz_read_brackets(mz_graph_reader *reader);
bool mz_looks_like_lists(mz_span start);
mz_code mz_read_lists(mz_graph_reader *reader);
bool mz_looks_like_sif(mz_span start);
mz_code mz_read_sif(mz_graph_reader *reader);
bool mz_looks_like_lad(mz_span start);
mz_code mz_read_lad(mz_graph_reader *reader);
bool mz_looks_like_counted_pairs(mz_span start);
mz_code mz_read_counted_pairs(mz_graph_reader *reader);
bool mz_looks_like_orlib_graph(mz_span start);
mz_code mz_read_orlib_graph(mz_graph_reader *reader);
bool mz_looks_like_marked_lists(mz_span start);
mz_code mz_read_edge_list(mz_graph_reader *reader);

/* Memory follows what a file holds, not what its header says. The cause names no file. */
mz_code mz_check_isolated(const mz_graph_builder *builder, mz_error *cause);

/* Adds the edges of an adjacency matrix, whose vertices count from 1. */
void mz_add_adjacency(mz_graph_reader *reader, const double *entries, int n);

/* values.c: whether an entry of a matrix is an edge, or an edge with this value (or none) stays. */
bool mz_judge_entry(mz_graph_reader *reader, double entry);
mz_code mz_judge_edge(mz_graph_reader *reader, mz_span value, bool *kept);

mz_code mz_read_weight(mz_input *input, mz_span word, size_t vertex, mz_weight_list *weights);
mz_code mz_apply_read_weights(mz_input *input, const mz_weight_list *weights, mz_graph *graph);

/* The first of those for the graph's own file, where a fault may be deferred. */
mz_code mz_take_weight(mz_graph_reader *reader, size_t vertex, mz_span word);

/* Passes on a fault in the weights only if they were asked for. Otherwise the graph keeps it. */
mz_code mz_defer_weight_fault(mz_graph_reader *reader, mz_code code);
mz_code mz_finish_weights(mz_graph_reader *reader, mz_graph *graph);

/* Reads what follows the "p" of a DIMACS problem line. */
mz_code mz_read_problem_line(mz_graph_reader *reader, mz_span rest);

/* Whether a file is a graph by its format, and could not be a matrix. */
mz_code mz_is_surely_graph(mz_input *input, bool *surely);

/* Reads the graph at an open input, in the format that the options or its content give. */
mz_code mz_read_graph(mz_input *input, mz_graph **graph);

/* The same, for a caller that adds the edges itself. */
typedef mz_code mz_edge_adder(mz_graph_reader *reader, const void *data);
mz_code mz_read_graph_by(mz_input *input, mz_edge_adder *add_edges, const void *data,
                         mz_graph **graph);

/* source/one_graph.c: if the input belongs to a data set, adds the edges of its only graph, or of
 * the one that the option "index" names. */
mz_code mz_read_from_data_set(mz_graph_reader *reader, bool *found);

/* Replaces the weights by those of the file that the option "weights" names. */
mz_code mz_read_weight_file(mz_graph *graph, const mz_options *options, mz_error *error);
