/* The files of a data set: tables of integers, which are read side by side. */
#include "io/graph/labels.h"
#include "io/source/data_set.h"

#include <inttypes.h>
#include <stdlib.h>

mz_code mz_rewind_tables(mz_tables *self) {
    const mz_source_context *context = self->base.context;
    for (int k = 0; k < MZ_MOST_TABLES && self->paths[k]; k++) {
        mz_input_close(self->inputs + k);
        MZ_TRY(mz_input_open_with(self->inputs + k, self->paths[k], self->opening, context->options,
                                  context->error));
    }
    return MZ_OK;
}

double mz_tables_share(const mz_collection *base, double inner) {
    (void)inner;
    const int64_t graphs = ((const mz_tables *)base)->graphs;
    return base->index < graphs ? (double)base->index / (double)graphs : 1;
}

void mz_release_tables(mz_collection *base) {
    mz_tables *self = (mz_tables *)base;
    for (int k = 0; k < MZ_MOST_TABLES; k++) {
        mz_input_close(self->inputs + k);
        free(self->paths[k]);
    }
    free(self->graph.text);
}

static bool is_separator(char c) {
    return c == ',' || c == ' ' || c == '\t' || c == ';';
}

static bool cut_field(mz_span *row, mz_span *field) {
    while (row->at < row->end && is_separator(*row->at))
        row->at++;
    field->at = row->at;
    while (row->at < row->end && !is_separator(*row->at))
        row->at++;
    field->end = row->at;
    if (mz_span_length(*field) > 2 && *field->at == '"' && field->end[-1] == '"')
        *field = (mz_span){field->at + 1, field->end - 1};
    return field->at < field->end;
}

mz_code mz_read_integers(mz_input *table, const char *what, int count, int64_t least, int64_t most,
                         int64_t *values, bool *found) {
    mz_span row, field;
    do {
        MZ_TRY(mz_input_line(table, &row));
        *found = row.at;
        if (!*found)
            return MZ_OK;
        row = mz_trim(row);
    } while (!cut_field(&row, &field));
    for (int k = 0; k < count; k++) {
        if (!mz_label_is_integer(field, values + k) || values[k] < least || values[k] > most)
            return mz_input_fail(table,
                                 "%s should be an integer from %" PRId64 " to %" PRId64 ", not %s",
                                 what, least, most, mz_show(field).text);
        if (cut_field(&row, &field) != (k + 1 < count))
            return mz_input_fail(table, "each row should have %d number%s", count,
                                 count > 1 ? "s" : "");
    }
    return MZ_OK;
}
