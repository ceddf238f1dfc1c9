/* Recognises a graph file, has it read, and says what was odd about it. */
#include "io/graph_reader.h"

#include "base/number.h"
#include "io/real.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* In the order in which they are tried. */
static const struct format {
    mz_format id;
    bool (*recognise)(mz_span start);
    mz_code (*read)(mz_graph_reader *reader);
} FORMATS[] = {
    {MZ_FORMAT_DIMACS_BINARY, mz_looks_like_dimacs_binary, mz_read_dimacs_binary},
    {MZ_FORMAT_DIMACS, mz_looks_like_dimacs, mz_read_dimacs},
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
    return mz_weights_add(&reader->weights, v, value, decimals) ? MZ_OK : mz_out_of_memory(reader->input->error);
}

bool mz_is_surely_graph(const mz_options *options, mz_span start) {
    if (options->format != MZ_FORMAT_AUTO)
        return options->format < MZ_FORMAT_MATRIX;
    return mz_looks_like_dimacs_binary(start) || mz_looks_like_dimacs(start);
}

static mz_code read_edges(mz_graph_reader *reader) {
    mz_input *input = reader->input;
    const int wanted = input->options ? input->options->format : MZ_FORMAT_AUTO;
    mz_span start, line;
    MZ_TRY(mz_input_sample(input, &start));
    for (const struct format *format = FORMATS; format < FORMATS + MZ_COUNT(FORMATS); format++)
        if (wanted == MZ_FORMAT_AUTO ? format->recognise(start) : wanted == (int)format->id)
            return format->read(reader);
    do
        MZ_TRY(mz_input_line(input, &line));
    while (line.at && !mz_span_length(mz_trim(line)));
    if (!line.at)
        return mz_input_fail(input, "the file is empty");
    return mz_input_fail(input, "no graph format begins with %s", mz_show(mz_trim(line)).text);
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
    if (repeats)
        mz_input_note(reader->input, "dropped %" PRId64 " repeated edge%s", repeats,
                      repeats > 1 ? "s" : "");
    if (graph->weights && reader->input->options && !reader->input->options->weighted)
        mz_input_note(reader->input, "the file has vertex weights; --weighted would use them");
}

mz_code mz_read_graph(mz_input *input, mz_graph **graph) {
    mz_graph_reader reader = {.input = input, .stated_edges = -1};
    mz_graph *draft = &reader.builder.graph;
    *graph = NULL;
    draft->source = mz_pool_string(&draft->pool, input->path, strlen(input->path));
    mz_code code = read_edges(&reader);
    if (code == MZ_OK)
        code = mz_builder_finish(&reader.builder, graph, input->error);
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
