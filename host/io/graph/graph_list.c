/* Files of many graphs, a line at a time. */
#include "base/buffer.h"
#include "io/graph/graph6.h"
#include "io/text/unpack.h"

#include <stdlib.h>
#include <string.h>

struct mz_graph_list {
    mz_input input;
    mz_buffer text;
    int64_t count;
    char path[];
};

static mz_code begin(mz_graph_list *list, const mz_options *options, bool *is_list,
                     mz_error *error) {
    MZ_TRY(mz_input_open(&list->input, list->path, options, error));
    return mz_is_graph6_list(&list->input, is_list);
}

mz_code mz_graph_file_open(const char *path, const mz_options *options, mz_graph_list **file,
                           bool *is_list, mz_error *error) {
    *is_list = false;
    if (!(*file = calloc(1, sizeof **file + strlen(path) + 1)))
        return mz_out_of_memory(error);
    memcpy((*file)->path, path, strlen(path) + 1);
    const mz_code code = begin(*file, options, is_list, error);
    if (code != MZ_OK) {
        mz_graph_list_free(*file);
        *file = NULL;
    }
    return code;
}

mz_code mz_graph_file_read(mz_graph_list *file, mz_graph **graph, mz_error *error) {
    file->input.error = error;
    return mz_read_graph(&file->input, graph);
}

mz_code mz_graph_list_open(const char *path, const mz_options *options, mz_graph_list **list,
                           mz_error *error) {
    bool is_list;
    MZ_TRY(mz_graph_file_open(path, options, list, &is_list, error));
    if (!is_list) {
        mz_graph_list_free(*list);
        *list = NULL;
    }
    return MZ_OK;
}

mz_code mz_graph_list_next(mz_graph_list *list, mz_graph_entry *entry, mz_error *error) {
    mz_span line;
    *entry = (mz_graph_entry){.path = list->path, .text = NULL, .index = list->count};
    list->input.error = error;
    MZ_TRY(mz_graph6_line(&list->input, &line));
    if (!line.at)
        return MZ_OK;
    if (!mz_buffer_set(&list->text, line.at, mz_span_length(line)))
        return mz_out_of_memory(error);
    *entry = (mz_graph_entry){list->path, list->text.text, list->count++, list->input.line};
    return MZ_OK;
}

int64_t mz_graph_list_offset(const mz_graph_list *list) {
    return mz_unpack_offset(&list->input);
}

void mz_graph_list_free(mz_graph_list *list) {
    if (!list)
        return;
    mz_input_close(&list->input);
    free(list->text.text);
    free(list);
}

mz_code mz_graph_decode(const mz_graph_entry *entry, mz_graph **graph, mz_error *error) {
    const mz_span line = mz_graph6_content(mz_span_of(entry->text));
    const mz_entry same = {.input = entry->path,
                           .index = entry->index,
                           .line = entry->line,
                           .warnings = "",
                           .bytes = line.at,
                           .length = mz_span_length(line)};
    return mz_graph_of_line(&same, graph, error);
}
