/* McKay's graph6 and sparse6: one graph on each line, in characters of six bits. */
#pragma once

#include "io/graph/reader.h"

enum { MZ_SIX_BIAS = 63 };

bool mz_looks_like_graph6(mz_span start);

/* A stricter test, for what stands below a title: a list of edges cut in mid-name must fail it. */
bool mz_is_graph6_throughout(mz_span start);

/* For what a pipe has brought so far: whether its whole lines are graphs. */
bool mz_begins_with_graph6_lines(mz_span start);

/* By its content and the option "format". If it is one, the input is left below any title. */
mz_code mz_is_graph6_list(mz_input *input, bool *is_list);

/* A line without its header and blanks; nothing, if it is a comment. */
mz_span mz_graph6_content(mz_span line);

/* The next line that holds a graph. At the end of the file, line->at is null. */
mz_code mz_graph6_line(mz_input *input, mz_span *line);

/* Whether that would give one without a wait. */
bool mz_graph6_line_is_at_hand(const mz_input *input);

/* six_bits.c: adds the edges of such a line. The cause of a failure names no file. */
mz_code mz_decode_graph6(mz_span line, mz_graph_builder *builder, mz_error *cause);

/* Also there: the graph of an entry that holds such a line. */
mz_code mz_graph_of_line(const mz_entry *entry, mz_graph **graph, mz_error *error);

/* And what a line is like, without decoding it. */
typedef enum mz_line_fit { MZ_NOT_SIX_BITS, MZ_WRONG_LENGTH, MZ_RIGHT_LENGTH } mz_line_fit;
mz_line_fit mz_fit_of_graph6(mz_span line);

/* Reads the graph that the option "index" names. */
mz_code mz_read_graph6(mz_graph_reader *reader);

/* The bits that sparse6 spends on a vertex. */
static inline int mz_sparse6_width(int64_t n) {
    return n > 1 ? 64 - __builtin_clzll((uint64_t)n - 1) : 0;
}
