/* Recognises a graph file, has it read, and says what was odd about it. */
#include "io/graph_reader.h"

#include "base/number.h"
#include "io/graph6.h"
#include "io/matrix_market.h"
#include "io/npy.h"
#include "io/real.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* In the order in which they are tried. What none recognises is a list of edges. */
static const struct format {
    mz_format id, alias;
    bool (*recognise)(mz_span start);
    mz_code (*read)(mz_graph_reader *reader);
} FORMATS[] = {
    {MZ_FORMAT_NPY, 0, mz_looks_like_npy, mz_read_npy_graph},
    {MZ_FORMAT_MATRIX_MARKET, 0, mz_looks_like_market, mz_read_market_graph},
    {MZ_FORMAT_DIMACS_BINARY, 0, mz_looks_like_dimacs_binary, mz_read_dimacs_binary},
    {MZ_FORMAT_GRAPH6, MZ_FORMAT_SPARSE6, mz_looks_like_graph6, mz_read_graph6},
    {MZ_FORMAT_DIMACS, MZ_FORMAT_PACE, mz_looks_like_dimacs, mz_read_dimacs},
    {MZ_FORMAT_PAJEK, 0, mz_looks_like_pajek, mz_read_pajek},
    {MZ_FORMAT_METIS, 0, mz_looks_like_metis, mz_read_metis},
    {MZ_FORMAT_MATRIX, 0, mz_looks_like_adjacency, mz_read_adjacency},
};

mz_code mz_read_weight(mz_graph_reader *reader, int v, mz_span *line) {
    enum { DECIMALS_OF_A_FRACTION = 18 };
    mz_real real;
    long double value;
    int decimals;
    MZ_TRY(mz_expect_real(reader->input, line, "the weight", &real));
    if (real.value < 0)
        return mz_input_fail(reader->input, "the weight is negative");
    if (!mz_parse_decimal(real.plain, &value, &decimals)) {
        value = real.value;
        decimals = DECIMALS_OF_A_FRACTION;
    }
    return mz_weights_add(&reader->weights, v, value, decimals)
               ? MZ_OK
               : mz_out_of_memory(reader->input->error);
}

bool mz_is_surely_graph(const mz_options *options, mz_span start) {
    if (options->format != MZ_FORMAT_AUTO)
        return options->format < MZ_FORMAT_MATRIX;
    return mz_looks_like_dimacs_binary(start) || mz_looks_like_dimacs(start) ||
           mz_looks_like_graph6(start) || mz_looks_like_pajek(start);
}

static mz_code read_edges(mz_graph_reader *reader) {
    const mz_format wanted = reader->options.format;
    mz_span start;
    MZ_TRY(mz_input_sample(reader->input, &start));
    if (!mz_span_length(start))
        return mz_input_fail(reader->input, "the file is empty");
    const bool has_columns = reader->options.header || reader->options.index_column;
    for (const struct format *format = FORMATS; format < FORMATS + MZ_COUNT(FORMATS); format++)
        if (wanted ? wanted == format->id || wanted == format->alias
                   : !(has_columns && format->id == MZ_FORMAT_METIS) && format->recognise(start))
            return format->read(reader);
    if (!wanted)
        MZ_TRY(mz_refuse_foreign(reader->input, start));
    return mz_read_edge_list(reader);
}

/* Memory follows what a file holds, not what its header says. */
mz_code mz_finish_graph(mz_graph_reader *reader, mz_graph **graph) {
    mz_graph_builder *builder = &reader->builder;
    if (builder->n > MZ_MAX_ISOLATED + 2 * (builder->arcs + builder->loops))
        return mz_input_fail(reader->input,
                             "%d vertices with %" PRId64
                             " edges are over the limit of %d without any edge",
                             builder->n, builder->arcs, MZ_MAX_ISOLATED);
    return mz_builder_finish(builder, graph, reader->input->error);
}

/* Headers count edges once or in both directions, with or without loops and repeats. */
static mz_code check_edge_count(const mz_graph_reader *reader, const mz_graph *graph) {
    const int64_t stated = reader->stated_edges, loops = reader->builder.loops;
    const int64_t readings[] = {reader->builder.arcs, graph->edges, 2 * graph->edges};
    if (stated < 0)
        return MZ_OK;
    for (size_t i = 0; i < MZ_COUNT(readings); i++)
        if (stated == readings[i] || stated == readings[i] + loops)
            return MZ_OK;
    const int64_t found = reader->builder.arcs + loops;
    if (found < stated && reader->input->unterminated)
        return mz_input_fail(reader->input,
                             "the file is cut short: it ends in mid-line, after %" PRId64
                             " of %" PRId64 " edges",
                             found, stated);
    mz_input_note(reader->input,
                  "the header states %" PRId64 " edges but the file has %" PRId64 "%s", stated,
                  found, found < stated ? "; it may be truncated" : "");
    return MZ_OK;
}

static void note_oddities(const mz_graph_reader *reader, const mz_graph *graph) {
    const int64_t loops = reader->builder.loops, repeats = reader->builder.arcs - graph->edges;
    if (loops)
        mz_input_note(reader->input, "dropped %" PRId64 " loop%s", loops, loops > 1 ? "s" : "");
    if (reader->uncounted && reader->input->unterminated)
        mz_input_note(reader->input, "the last line has no line ending; the file may be truncated");
    if (repeats && !(reader->both_ways && repeats == graph->edges))
        mz_input_note(reader->input, "dropped %" PRId64 " repeated edge%s", repeats,
                      repeats > 1 ? "s" : "");
    if (graph->weights && !reader->options.weighted && !reader->options.to)
        mz_input_note(reader->input, "the file has vertex weights; --weighted would use them");
}

mz_code mz_read_graph(mz_input *input, mz_graph **graph) {
    mz_graph_reader reader = {input, mz_options_or_defaults(input->options), .stated_edges = -1};
    mz_graph *draft = &reader.builder.graph;
    *graph = NULL;
    draft->source = mz_pool_string(&draft->pool, input->path, strlen(input->path));
    mz_code code = read_edges(&reader);
    if (code == MZ_OK && draft->index != reader.options.index)
        code = mz_input_fail(input, "the file holds one graph, whose index is 0");
    if (code == MZ_OK)
        code = mz_finish_graph(&reader, graph);
    if (code == MZ_OK)
        code = check_edge_count(&reader, *graph);
    if (code == MZ_OK && reader.weights.count)
        code = mz_weights_apply(&reader.weights, *graph, input->options, input->error);
    free(reader.weights.items);
    mz_builder_free(&reader.builder);
    if (code == MZ_OK) {
        note_oddities(&reader, *graph);
        return MZ_OK;
    }
    mz_graph_free(*graph);
    *graph = NULL;
    return code;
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
