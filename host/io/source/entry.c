/* From an entry to its graph or matrix, on any thread of any process. */
#include "io/graph/graph6.h"
#include "io/matrix/reader.h"
#include "io/source/data_set.h"

#include <stdlib.h>

static mz_code read_file(const mz_entry *entry, const mz_options *given, mz_graph **graph,
                         mz_matrix **matrix, mz_error *error) {
    mz_options options = mz_options_or_defaults(given);
    options.stop_ends_reading = true;
    mz_opening opening = {.is_one_instance = !options.member, .suspicion = entry->suspicion};
    if (entry->kind != MZ_ENTRY_PATH) {
        opening.bytes = (mz_span){entry->bytes, entry->bytes + entry->length};
        opening.name_length = strlen(entry->input);
        opening.is_plain = entry->kind == MZ_ENTRY_FILE;
    }
    mz_input input;
    mz_code code = mz_input_open_with(&input, entry->input, opening, &options, error);
    if (code == MZ_OK && options.problem == MZ_BATCH_OF_CLIQUES)
        code = mz_read_graph(&input, graph);
    else if (code == MZ_OK)
        code = (options.problem == MZ_BATCH_OF_BOXQPS ? mz_read_boxqp : mz_read_matrix)(&input,
                                                                                        matrix);
    mz_input_close(&input);
    return code;
}

static mz_code unpack(mz_graph_reader *reader, const void *entry) {
    return mz_unpack_graph(reader, entry);
}

/* Its notes go to the warnings alone, since thousands of graphs may have the same. */
static mz_code read_edges(const mz_entry *entry, const mz_options *given, mz_graph **graph,
                          mz_error *error) {
    mz_input input = {.path = entry->input,
                      .name = entry->input,
                      .options = &input.own_options,
                      .own_options = mz_options_or_defaults(given),
                      .error = error};
    input.own_options.listener = NULL;
    input.own_options.warnings = &input.warnings;
    input.own_options.index = entry->index;
    const mz_code code = mz_read_graph_by(&input, unpack, entry, graph);
    free(input.warnings.text);
    return code;
}

mz_code mz_entry_read(const mz_entry *entry, const mz_options *options, mz_graph **graph,
                      mz_matrix **matrix, mz_error *error) {
    *graph = NULL;
    *matrix = NULL;
    switch (entry->kind) {
    case MZ_ENTRY_GRAPH6:
        return mz_graph_of_line(entry, graph, error);
    case MZ_ENTRY_EDGES:
        return read_edges(entry, options, graph, error);
    case MZ_ENTRY_PATH:
    case MZ_ENTRY_FILE:
    case MZ_ENTRY_PACKED:
        return read_file(entry, options, graph, matrix, error);
    case MZ_ENTRY_FAULT:
        return mz_fail(error, MZ_ERROR_INPUT, "%.*s", (int)entry->length, entry->bytes);
    default:
        return mz_fail(error, MZ_ERROR_USAGE, "the entry holds no instance");
    }
}
