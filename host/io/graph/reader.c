/* Recognises a graph file, has it read, and says what was odd about it. */
#include "io/graph/reader.h"

#include "io/graph/graph6.h"
#include "io/matrix/matrix_market.h"
#include "io/matrix/npy.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LIKE_A_TABLE = 1, /* so an option about a table's columns speaks against it */
    LIKE_A_MATRIX = 2,
    HAS_VALUES = 4, /* for the option "threshold" */
};

/* The formats that a file's first lines give away, in the order in which they are tried. */
static const struct format {
    mz_format id, alias;
    mz_recogniser *recognise, *below_title;
    mz_code (*read)(mz_graph_reader *reader);
    unsigned traits;
} FORMATS[] = {
    {MZ_FORMAT_NPY, 0, mz_looks_like_npy, NULL, mz_read_npy_graph, LIKE_A_MATRIX | HAS_VALUES},
    {MZ_FORMAT_MATRIX_MARKET, 0, mz_looks_like_market, mz_looks_like_market, mz_read_market_graph,
     LIKE_A_MATRIX | HAS_VALUES},
    {MZ_FORMAT_DIMACS_BINARY, 0, mz_looks_like_dimacs_binary, NULL, mz_read_dimacs_binary},
    {MZ_FORMAT_GRAPHML, MZ_FORMAT_GEXF, mz_looks_like_xml_graph, NULL, mz_read_xml_graph,
     HAS_VALUES},
    {MZ_FORMAT_JSON, 0, mz_looks_like_json_graph, NULL, mz_read_json_graph, HAS_VALUES},
    {MZ_FORMAT_UCINET, 0, mz_looks_like_ucinet, NULL, mz_read_ucinet, HAS_VALUES},
    {MZ_FORMAT_DOT, 0, mz_looks_like_dot, mz_looks_like_dot, mz_read_dot, HAS_VALUES},
    {MZ_FORMAT_GML, 0, mz_looks_like_gml, mz_looks_like_gml, mz_read_gml, HAS_VALUES},
    {MZ_FORMAT_GRAPH6, MZ_FORMAT_SPARSE6, mz_looks_like_graph6, mz_is_graph6_throughout,
     mz_read_graph6},
    {MZ_FORMAT_PAIRS, 0, mz_looks_like_brackets, mz_looks_like_brackets, mz_read_brackets,
     LIKE_A_MATRIX | HAS_VALUES},
    {MZ_FORMAT_LISTS, 0, mz_looks_like_marked_lists, NULL, mz_read_lists,
     LIKE_A_TABLE | LIKE_A_MATRIX},
    {MZ_FORMAT_DIMACS, MZ_FORMAT_PACE, mz_looks_like_dimacs, mz_begins_with_problem_line,
     mz_read_dimacs, HAS_VALUES},
    {MZ_FORMAT_PAJEK, 0, mz_looks_like_pajek, mz_looks_like_pajek, mz_read_pajek, HAS_VALUES},
    {MZ_FORMAT_METIS, 0, mz_looks_like_metis, mz_looks_like_metis, mz_read_metis,
     LIKE_A_TABLE | LIKE_A_MATRIX},
    {MZ_FORMAT_LAD, 0, mz_looks_like_lad, mz_looks_like_lad, mz_read_lad,
     LIKE_A_TABLE | LIKE_A_MATRIX},
    {MZ_FORMAT_ORLIB, 0, mz_looks_like_orlib_graph, mz_looks_like_orlib_graph, mz_read_orlib_graph,
     LIKE_A_TABLE | LIKE_A_MATRIX},
    {MZ_FORMAT_COUNTED, 0, mz_looks_like_counted_pairs, mz_looks_like_counted_pairs,
     mz_read_counted_pairs, LIKE_A_TABLE | LIKE_A_MATRIX},
    {MZ_FORMAT_LISTS, 0, mz_looks_like_lists, NULL, mz_read_lists, LIKE_A_TABLE | LIKE_A_MATRIX},
    {MZ_FORMAT_SIF, 0, mz_looks_like_sif, NULL, mz_read_sif, LIKE_A_TABLE | LIKE_A_MATRIX},
};

static bool names_columns(const mz_options *options) {
    return options->ends || options->value_column;
}

static bool is_allowed(const struct format *format, const mz_options *options, bool graphs_only) {
    const mz_format wanted = options->format;
    if (wanted)
        return wanted == format->id || wanted == format->alias;
    const bool is_table = options->header || options->index_column || names_columns(options);
    return !(format->traits & LIKE_A_TABLE && is_table) &&
           !(format->traits & LIKE_A_MATRIX && graphs_only);
}

/* Leaves the input below any title, and `*found` null for a table. */
static mz_code find_format(mz_input *input, const mz_options *options, bool graphs_only,
                           const struct format **found) {
    const struct format *named = NULL, *end = FORMATS + MZ_COUNT(FORMATS);
    mz_span start;
    MZ_TRY(mz_input_sample(input, &start));
    for (*found = FORMATS; *found < end; ++*found)
        if (is_allowed(*found, options, graphs_only)) {
            if ((*found)->recognise(start))
                return MZ_OK;
            named = options->format ? *found : NULL;
        }
    for (*found = FORMATS; *found < end; ++*found) {
        bool titled = false;
        if (is_allowed(*found, options, graphs_only) && (*found)->below_title)
            MZ_TRY(mz_skip_titles(input, (*found)->below_title, &titled));
        if (titled)
            return MZ_OK;
    }
    *found = named;
    return MZ_OK;
}

mz_code mz_is_surely_graph(mz_input *input, bool *surely) {
    const mz_options options = mz_options_or_defaults(input->options);
    const struct format *format = NULL;
    if (!options.format)
        MZ_TRY(find_format(input, &options, /*graphs_only=*/true, &format));
    *surely = format || (options.format && !mz_holds_matrices(options.format));
    return MZ_OK;
}

static mz_code read_with(mz_graph_reader *reader, mz_format format,
                         mz_code (*read)(mz_graph_reader *reader)) {
    const char *name = mz_choice_name("format", format);
    if (names_columns(&reader->options))
        return mz_input_fail(reader->input,
                             "--ends and --value-column are for tables, and this file reads as %s; "
                             "--format edges would take it for a table",
                             name);
    reader->format = format;
    return read(reader);
}

static mz_code read_table(mz_graph_reader *reader, mz_span start) {
    const mz_format wanted = reader->options.format;
    if (!wanted)
        MZ_TRY(mz_refuse_foreign(reader->input, start));
    const bool is_matrix = wanted
                               ? wanted == MZ_FORMAT_MATRIX
                               : !names_columns(&reader->options) && mz_looks_like_adjacency(start);
    reader->may_be_table = !wanted;
    return is_matrix ? read_with(reader, MZ_FORMAT_MATRIX, mz_read_adjacency)
                     : mz_read_edge_list(reader);
}

static mz_code read_edges(mz_graph_reader *reader, const void *unused) {
    (void)unused;
    const mz_format wanted = reader->options.format;
    const struct format *format;
    mz_span start;
    if (reader->input->holds_arrays || wanted == MZ_FORMAT_NPZ)
        return read_with(reader, MZ_FORMAT_NPZ, mz_read_npz_graph);
    bool is_data_set = false;
    if (!reader->input->opening.is_one_instance)
        MZ_TRY(mz_read_from_data_set(reader, &is_data_set));
    if (is_data_set)
        return MZ_OK;
    MZ_TRY(mz_input_sample(reader->input, &start));
    if (!mz_span_length(start))
        return mz_input_fail(reader->input, "the file is empty");
    if (!wanted && !mz_span_starts(mz_trim(start), "<") && !mz_span_starts(mz_trim(start), "{"))
        MZ_TRY(mz_refuse_foreign(reader->input, start));
    if ((!wanted || wanted == MZ_FORMAT_MATRIX) && mz_looks_like_digit_rows(start))
        return read_with(reader, MZ_FORMAT_MATRIX, mz_read_digit_rows);
    MZ_TRY(find_format(reader->input, &reader->options, /*graphs_only=*/false, &format));
    MZ_TRY(mz_input_sample(reader->input, &start));
    if (!format)
        return read_table(reader, start);
    if (!(format->traits & HAS_VALUES) && !isnan(reader->options.threshold))
        return mz_input_fail(reader->input,
                             "--threshold needs values, and this file, read as %s, has none",
                             mz_choice_name("format", format->id));
    reader->chose = !wanted && format->traits & LIKE_A_TABLE;
    return read_with(reader, format->id, format->read);
}

static void describe_reading(mz_graph_reader *reader) {
    mz_graph *draft = &reader->builder.graph;
    mz_buffer *sentence = &reader->read_as;
    if (reader->format)
        mz_buffer_print(sentence, "A graph in the format %s.",
                        mz_choice_name("format", reader->format));
    draft->pool.failed |= sentence->failed;
    if (!sentence->failed)
        draft->read_as.text = mz_pool_string(&draft->pool, sentence->text, sentence->length);
    draft->read_as.chosen = reader->chose;
    free(mz_buffer_take(sentence));
}

mz_code mz_check_isolated(const mz_graph_builder *builder, mz_error *cause) {
    if (builder->n <= MZ_MAX_ISOLATED + 2 * (builder->arcs + builder->loops))
        return MZ_OK;
    return mz_fail(cause, MZ_ERROR_INPUT,
                   "%d vertices with %" PRId64 " edges are over the limit of %d without any edge",
                   builder->n, builder->arcs, MZ_MAX_ISOLATED);
}

static mz_code finish_graph(mz_graph_reader *reader, mz_graph **graph) {
    mz_error cause;
    if (mz_check_isolated(&reader->builder, &cause) != MZ_OK)
        return mz_input_fail(reader->input, "%s", cause.message);
    describe_reading(reader);
    return mz_builder_finish(&reader->builder, graph, reader->input->error);
}

/* Headers count edges with or without loops and repeats. Some count each in both directions, which
 * cannot be told from a file of which half is left. */
static mz_code check_edge_count(const mz_graph_reader *reader, const mz_graph *graph) {
    const int64_t stated = reader->stated_edges, loops = reader->builder.loops;
    const int64_t readings[] = {reader->builder.arcs, graph->edges};
    if (stated < 0 || !isnan(reader->options.threshold))
        return MZ_OK;
    for (size_t i = 0; i < MZ_COUNT(readings); i++)
        if (stated == readings[i] || stated == readings[i] + loops)
            return MZ_OK;
    const int64_t found = reader->builder.arcs + loops;
    const bool may_count_twice = stated == 2 * graph->edges || stated == 2 * graph->edges + loops;
    if (found < stated && reader->input->unterminated && !may_count_twice)
        return mz_input_fail(reader->input,
                             "the file is cut short: it ends in mid-line, after %" PRId64
                             " of %" PRId64 " edges",
                             found, stated);
    mz_input_note(reader->input,
                  "the header states %" PRId64 " edges but the file has %" PRId64 "%s%s", stated,
                  found, found < stated ? "; it may be truncated" : "",
                  may_count_twice ? ", or count each edge twice" : "");
    return MZ_OK;
}

/* A full diagonal is how many matrices say that each thing is like itself. */
static void settle_loops(const mz_graph_reader *reader, mz_graph *graph) {
    const int64_t loops = reader->builder.loops;
    bool conventional = reader->is_matrix && graph->loops;
    for (int v = 0; v < graph->n && conventional; v++)
        conventional = mz_has_loop(graph, v);
    if (conventional)
        graph->loops = NULL;
    if (reader->options.cover && conventional)
        mz_input_note(reader->input, "the diagonal is full, so it was not taken for loops, and "
                                     "the cover need not hold every vertex");
    else if (reader->options.cover && loops)
        mz_input_note(reader->input, "the cover holds each vertex that has a loop");
    else if (loops)
        mz_input_note(reader->input, "dropped %" PRId64 " loop%s", loops, loops > 1 ? "s" : "");
}

/* A log or a table of values has a column in which nothing recurs, or two that share nothing. */
static bool may_be_stray(const mz_graph_reader *reader, const mz_graph *graph) {
    const mz_suspicion suspicion = reader->input->opening.suspicion;
    const bool fits_any_text = !reader->format || reader->format == MZ_FORMAT_MATRIX ||
                               reader->format == MZ_FORMAT_LISTS || reader->format == MZ_FORMAT_SIF;
    if (suspicion == MZ_WAS_ASKED_FOR || !fits_any_text)
        return false;
    if (suspicion == MZ_WAS_FOUND)
        return reader->ends_lie_apart && graph->labels.names;
    return suspicion == MZ_HAS_TELLING_NAME || reader->ends_lie_apart || graph->edges <= graph->n;
}

static void note_oddities(const mz_graph_reader *reader, const mz_graph *graph) {
    const int64_t repeats = reader->builder.arcs - graph->edges;
    if (may_be_stray(reader, graph))
        mz_input_note(reader->input, "this was read as a graph, but may be a log or a table of "
                                     "values; --match picks the graphs");
    if (reader->uncounted)
        mz_input_note_open_end(reader->input);
    if (reader->input->guessed_code_page)
        mz_input_note(reader->input, "some labels are not UTF-8, and were read as Windows-1252; "
                                     "--encoding names another code page");
    const bool are_return_arcs = (reader->both_ways && repeats == graph->edges) ||
                                 (reader->holds_arcs && repeats <= graph->edges);
    if (repeats && !are_return_arcs)
        mz_input_note(reader->input, "dropped %" PRId64 " repeated edge%s", repeats,
                      repeats > 1 ? "s" : "");
    if (reader->values_differ)
        mz_input_note(
            reader->input,
            "the values of the edges were ignored; --threshold T would keep those from T up");
    if (graph->weights && !reader->options.weighted &&
        !mz_options_get(reader->input->options, "to"))
        mz_input_note(reader->input, "the file has vertex weights; --weighted would use them");
}

static mz_code keep_warnings(const mz_input *input, mz_graph *graph) {
    const mz_buffer *warnings = &input->warnings;
    if (warnings->length)
        graph->warnings = mz_pool_string(&graph->pool, warnings->text, warnings->length);
    return warnings->failed || graph->pool.failed ? mz_out_of_memory(input->error) : MZ_OK;
}

static mz_code read_graph(mz_input *input, mz_edge_adder *add_edges, const void *data,
                          mz_graph **graph) {
    mz_graph_reader reader = {input, mz_options_or_defaults(input->options), .stated_edges = -1,
                              .first_value = NAN};
    mz_graph *draft = &reader.builder.graph;
    *graph = NULL;
    draft->source = mz_pool_string(&draft->pool, input->path, strlen(input->path));
    mz_code code = add_edges(&reader, data);
    if (code == MZ_OK && draft->index != reader.options.index)
        code = mz_input_fail(input, "the file holds one graph, whose index is 0");
    if (code == MZ_OK)
        code = finish_graph(&reader, graph);
    if (code == MZ_OK)
        code = check_edge_count(&reader, *graph);
    if (code == MZ_OK)
        code = reader.options.weights ? mz_read_weight_file(*graph, &reader.options, input->error)
                                      : mz_finish_weights(&reader, *graph);
    mz_weights_free(&reader.weights);
    free(reader.read_as.text);
    mz_builder_free(&reader.builder);
    if (code == MZ_OK) {
        settle_loops(&reader, *graph);
        note_oddities(&reader, *graph);
        code = keep_warnings(input, *graph);
    }
    if (code == MZ_OK)
        return MZ_OK;
    mz_graph_free(*graph);
    *graph = NULL;
    return code;
}

/* A fault in the weights may be kept for later, so its message is needed whatever the caller wants.
 */
mz_code mz_read_graph_by(mz_input *input, mz_edge_adder *add_edges, const void *data,
                         mz_graph **graph) {
    mz_error *error = input->error, cause;
    input->error = &cause;
    const mz_code code = read_graph(input, add_edges, data, graph);
    input->error = error;
    return code == MZ_OK ? code : mz_fail(error, code, "%s", cause.message);
}

mz_code mz_read_graph(mz_input *input, mz_graph **graph) {
    return mz_read_graph_by(input, read_edges, NULL, graph);
}

mz_code mz_graph_read(const char *path, const mz_options *options, mz_graph **graph,
                      mz_error *error) {
    mz_input input;
    *graph = NULL;
    mz_code code = mz_input_open(&input, path, options, error);
    if (code == MZ_OK)
        code = mz_read_graph(&input, graph);
    mz_input_close(&input);
    return code;
}
