/* A file of graph6 or sparse6, with a graph on each line. */
#include "io/graph/graph6.h"
#include "io/source/source.h"

typedef struct lines {
    mz_collection base;
    mz_input *input;
} lines;

/* The notes so far, as on a title, go with the next graph. */
static mz_code next_line(mz_collection *base, mz_entry *entry, mz_collection **inner) {
    (void)inner;
    mz_input *input = ((lines *)base)->input;
    mz_span line;
    if (base->index)
        input->warnings.length = 0;
    MZ_TRY(mz_graph6_line(input, &line));
    if (!line.at)
        return MZ_OK;
    entry->kind = MZ_ENTRY_GRAPH6;
    entry->line = input->line;
    entry->bytes = line.at;
    entry->length = mz_span_length(line);
    entry->has_follower = mz_graph6_line_is_at_hand(input);
    if (input->warnings.length)
        entry->warnings = input->warnings.text;
    return input->warnings.failed ? mz_out_of_memory(input->error) : MZ_OK;
}

mz_collection *mz_collect_lines(mz_source_context *context, mz_input *input) {
    static const mz_collection_type TYPE = {next_line};
    lines *self = mz_collection_create(&TYPE, sizeof *self, context, input->path);
    if (self)
        self->input = input;
    return (mz_collection *)self;
}
