/* Box QPs as Vandenbussche and Nemhauser store them: n, then c, then Q. */
#include "io/matrix/orlib.h"
#include "io/matrix/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static mz_code read_draft(mz_input *input, mz_table *table, mz_matrix *draft) {
    mz_span start;
    MZ_TRY(mz_input_sample(input, &start));
    MZ_TRY(mz_refuse_foreign(input, start));
    MZ_TRY(mz_table_read(input, table));
    const double order = table->values[0];
    if (!(draft->source = strdup(input->path)))
        return mz_out_of_memory(input->error);
    const bool is_qubo =
        (double)table->count != 1 + order + order * order && mz_is_orlib_qubo(table);
    draft->read_as.text = is_qubo ? "A QUBO of OR-Library." : "A box QP: n, then c, then Q.";
    if (is_qubo)
        return mz_take_orlib_qubo(input, table, draft);
    if (input->options && input->options->index)
        return mz_input_fail(input, "the file holds one problem, whose index is 0");
    if (order < 1 || order > MZ_MAX_MATRIX_ORDER || order != floor(order)) {
        input->line = table->rows[0].line;
        return mz_input_fail(input, "a box QP begins with n, from 1 to %d", MZ_MAX_MATRIX_ORDER);
    }
    const size_t n = (size_t)order, wanted = n + n * n;
    if (table->count - 1 != wanted)
        return mz_input_fail(input, "%zu numbers follow n, where c and Q take %zu%s",
                             table->count - 1, wanted,
                             table->count - 1 < wanted ? ": the file is cut short" : "");
    draft->linear = malloc(n * sizeof *draft->linear);
    if (!draft->linear)
        return mz_out_of_memory(input->error);
    memcpy(draft->linear, table->values + 1, n * sizeof *draft->linear);
    mz_table_into_matrix(table, 1 + n, (int)n, draft);
    return MZ_OK;
}

mz_code mz_read_boxqp(mz_input *input, mz_matrix **matrix) {
    mz_table table = {0};
    mz_matrix draft = {0};
    mz_code code = read_draft(input, &table, &draft);
    if (code == MZ_OK)
        code = mz_matrix_finish(&draft, input->options, matrix, input->error);
    mz_matrix_clear(&draft);
    mz_table_free(&table);
    return code;
}

mz_code mz_boxqp_read(const char *path, const mz_options *options, mz_matrix **matrix,
                      mz_error *error) {
    mz_input input;
    *matrix = NULL;
    mz_code code = mz_input_open(&input, path, options, error);
    if (code == MZ_OK)
        code = mz_read_boxqp(&input, matrix);
    mz_input_close(&input);
    return code;
}
