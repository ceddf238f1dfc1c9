/* One graph of a data set, for a command that takes no more; see graph/reader.h. */
#include "io/source/data_set.h"

#include <inttypes.h>
#include <limits.h>

static mz_code find_set(mz_graph_reader *reader, mz_source_context *context, mz_collection **set) {
    mz_input *input = reader->input;
    char path[PATH_MAX];
    const bool member_is_unnamed = input->name == input->name_with_member;
    snprintf(path, sizeof path, "%s%s%s", input->path, member_is_unnamed ? "/" : "",
             member_is_unnamed ? input->member : "");
    MZ_TRY(mz_collect_data_set(context, path, &(mz_surroundings){0}, set));
    if (*set || reader->options.format)
        return MZ_OK;
    mz_span start;
    MZ_TRY(mz_input_sample(input, &start));
    if (!mz_looks_like_listed_graphs(start))
        return MZ_OK;
    *set = mz_collect_listed_graphs(context, input);
    return mz_check_collection(*set, input->error);
}

static mz_code take_entry(mz_collection *set, mz_entry *entry) {
    *entry = (mz_entry){.index = set->index};
    MZ_TRY(set->type->next(set, entry, NULL));
    set->index = entry->index + 1;
    return MZ_OK;
}

static mz_code pick(mz_graph_reader *reader, mz_collection *set) {
    mz_input *input = reader->input;
    const int64_t wanted = reader->options.index;
    mz_entry entry;
    do
        MZ_TRY(take_entry(set, &entry));
    while (entry.kind && entry.index < wanted);
    if (!entry.kind || entry.index > wanted)
        return mz_input_fail(input, "the data set has no graph of index %" PRId64, wanted);
    MZ_TRY(mz_unpack_graph(reader, &entry));
    if (reader->options.index_is_meant)
        return MZ_OK;
    MZ_TRY(take_entry(set, &entry));
    if (!entry.kind)
        return MZ_OK;
    input->line = 0;
    return mz_input_fail(input, "this belongs to a data set of many graphs; batch solves each, and "
                                "--index picks one");
}

mz_code mz_read_from_data_set(mz_graph_reader *reader, bool *found) {
    mz_source_context context = {reader->input->options, reader->input->error};
    mz_collection *set = NULL;
    MZ_TRY(find_set(reader, &context, &set));
    *found = set;
    const mz_code code = set ? pick(reader, set) : MZ_OK;
    mz_collection_free(set);
    return code;
}
