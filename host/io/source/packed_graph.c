/* A graph of a data set, on its way from the thread that read it to the one that solves it. */
#include "io/source/data_set.h"

#include <math.h>

void mz_pack_head(mz_buffer *graph, mz_packed_head head) {
    mz_buffer_set(graph, (const char *)&head, sizeof head);
}

void mz_pack_integer(mz_buffer *graph, int64_t value) {
    const int32_t narrow = (int32_t)value;
    mz_buffer_add(graph, (const char *)&narrow, sizeof narrow);
}

mz_code mz_hand_out_graph(const mz_buffer *graph, mz_entry *entry, mz_error *error) {
    if (graph->failed)
        return mz_out_of_memory(error);
    entry->kind = MZ_ENTRY_EDGES;
    entry->bytes = graph->text;
    entry->length = graph->length;
    entry->file_bytes = (int64_t)graph->length;
    return MZ_OK;
}

static int cut_integer(mz_span *bytes) {
    int32_t value;
    memcpy(&value, bytes->at, sizeof value);
    bytes->at += sizeof value;
    return value;
}

mz_code mz_unpack_graph(mz_graph_reader *reader, const mz_entry *entry) {
    static const char *const SENTENCES[] = {
        [MZ_TU_SET] = "A graph of a TUDataset.",
        [MZ_OGB_SET] = "A graph of an OGB data set.",
        [MZ_LISTED_SET] = "A graph of a data set in one file.",
    };
    mz_graph_builder *builder = &reader->builder;
    mz_graph *draft = &builder->graph;
    mz_packed_head head;
    memcpy(&head, entry->bytes, sizeof head);
    mz_span bytes = {entry->bytes + sizeof head, entry->bytes + entry->length};
    if (!isnan(reader->options.threshold))
        return mz_input_fail(reader->input, "--threshold needs values, and a data set has none");
    builder->n = head.n;
    draft->index = entry->index;
    draft->labels.first = head.first_label;
    if (head.has_labels && !MZ_ALLOC(&draft->pool, draft->labels.numbers, head.n))
        return mz_out_of_memory(reader->input->error);
    for (int v = 0; v < head.n && head.has_labels; v++)
        draft->labels.numbers[v] = cut_integer(&bytes);
    while (bytes.at < bytes.end) {
        const int u = cut_integer(&bytes);
        const int v = cut_integer(&bytes);
        mz_builder_add(builder, u, v);
    }
    reader->holds_arcs = true;
    mz_buffer_print(&reader->read_as, "%s", SENTENCES[head.form]);
    return MZ_OK;
}
