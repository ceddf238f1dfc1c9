/* Vertex weights in a file of their own, as rows of label and weight. */
#include "io/graph/labels.h"
#include "io/graph/reader.h"
#include "io/graph/vertex_list.h"
#include "io/text/cells.h"
#include "io/text/marks.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_HEADER_LINES = 20 };

typedef struct weight_reader {
    mz_input input;
    mz_dialect dialect;
    int weight_column; /* as a header names it, or 0 */
    mz_vertex_list seen;
    mz_weight_list weights;
    mz_buffer label;
    mz_pool pool;
} weight_reader;

static void find_weight_column(weight_reader *self, mz_span header) {
    mz_span name;
    self->weight_column = 0;
    for (int k = 0; mz_next_cell(&header, self->dialect.separator, &name); k++)
        if (mz_span_is(name, "weight"))
            self->weight_column = k;
}

/* Without a name for it, the weight is the second cell, and no later one may be a number. */
static bool find_weight(const weight_reader *self, mz_span row, mz_span *weight) {
    const int wanted = MZ_MAX(self->weight_column, 1);
    mz_span cell;
    int k = 1;
    for (; mz_next_cell(&row, self->dialect.separator, &cell); k++)
        if (k == wanted)
            *weight = cell;
        else if (!self->weight_column && mz_resembles_number(cell))
            return false;
    return k > wanted;
}

static mz_code read_row(weight_reader *self, mz_span row) {
    mz_input *input = &self->input;
    const mz_span whole = row;
    mz_span label = {row.at, row.at}, weight = label;
    const bool has_weight =
        mz_next_cell(&row, self->dialect.separator, &label) && find_weight(self, row, &weight);
    MZ_TRY(mz_spell_label(input, label, /*verbatim=*/false, &self->label));
    int v = mz_find_vertex(&self->seen, self->label.text);
    int64_t number;
    char digits[24];
    if (v < 0 && mz_label_is_integer(label, &number)) {
        snprintf(digits, sizeof digits, "%" PRId64, number);
        v = mz_find_vertex(&self->seen, digits);
    }
    /* Every vertex must get a weight, so what is taken for a title or a header hides none. */
    if (!self->weights.count && v < 0 && (!mz_resembles_number(weight) || !mz_span_length(label)) &&
        input->line <= MOST_HEADER_LINES) {
        find_weight_column(self, whole);
        return MZ_OK;
    }
    if (!has_weight)
        return mz_input_fail(input,
                             "a row needs a label and a weight, and among several numbers a header "
                             "must call one 'weight'; not %s",
                             mz_show(whole).text);
    if (v < 0)
        return mz_input_fail(input, "vertex %s is not in the graph", mz_show(label).text);
    if (self->seen.listed[v])
        return mz_input_fail(input, "vertex %s has a weight already", mz_show(label).text);
    self->seen.listed[v] = true;
    return mz_read_weight(input, weight, v, &self->weights);
}

static mz_code read_weights(weight_reader *self, mz_graph *graph) {
    mz_input *input = &self->input;
    mz_span row;
    char digits[24];
    MZ_TRY(mz_vertex_list_init(&self->seen, graph, &self->pool, input->error));
    MZ_TRY(mz_input_sample(input, &row));
    MZ_TRY(mz_refuse_foreign(input, row));
    self->dialect = mz_find_dialect(input->options, row);
    for (;;) {
        MZ_TRY(mz_input_row(input, self->dialect, &row));
        if (!row.at)
            break;
        MZ_TRY(read_row(self, row));
    }
    for (int v = 0; v < graph->n; v++)
        if (!self->seen.listed[v])
            return mz_input_fail(input, "the file ends with no weight for vertex %.200s",
                                 mz_label_text(&graph->labels, v, digits));
    MZ_TRY(mz_check_marks(input, self->dialect.separator));
    mz_input_note_open_end(input);
    return mz_apply_read_weights(input, &self->weights, graph);
}

mz_code mz_read_weight_file(mz_graph *graph, const mz_options *options, mz_error *error) {
    mz_options own = *options; /* these two describe the graph's file */
    own.member = NULL;
    own.separator = 0;
    weight_reader self = {0};
    mz_code code = mz_input_open(&self.input, options->weights, &own, error);
    if (code == MZ_OK)
        code = read_weights(&self, graph);
    mz_input_close(&self.input);
    mz_pool_free(&self.pool);
    mz_weights_free(&self.weights);
    free(self.label.text);
    return code;
}
