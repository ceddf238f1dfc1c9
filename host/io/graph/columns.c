#include "io/graph/columns.h"

#include "io/graph/column_names.h"
#include "io/graph/labels.h"
#include "io/text/cells.h"

#include <math.h>
#include <stdlib.h>

/* A name in the header, in its own letter case or else in any; or a number from 1. */
static mz_code find_column(const mz_input *input, const mz_grid *grid, const char *option,
                           mz_span wanted, int *column) {
    int64_t number;
    if (mz_field_integer(wanted, &number) && number >= 1 && number <= grid->width) {
        *column = (int)number - 1;
        return MZ_OK;
    }
    for (int exactly = 1; exactly >= 0 && grid->header; exactly--) {
        int matches = 0;
        for (int k = 0; k < grid->width; k++) {
            const mz_span name = grid->header[k];
            if (!(exactly ? mz_spans_equal(name, wanted) : mz_spans_alike(name, wanted)))
                continue;
            *column = k;
            matches++;
        }
        if (matches > 1)
            return mz_input_fail(input, "--%s: %d columns are called %s; give a number from 1",
                                 option, matches, mz_show(wanted).text);
        if (matches)
            return MZ_OK;
    }
    return mz_input_fail(input, "--%s: there is no column %s; the table has %d, and %s header",
                         option, mz_show(wanted).text, grid->width, grid->header ? "a" : "no");
}

static mz_code take_given_ends(const mz_input *input, const mz_grid *grid, const char *given,
                               mz_edge_columns *chosen) {
    mz_span rest = mz_span_of(given), names[2];
    if (!mz_next_cell(&rest, ',', names) || !mz_next_cell(&rest, ',', names + 1) ||
        rest.at < rest.end)
        return mz_fail(input->error, MZ_ERROR_USAGE, "--ends takes two columns, as in --ends 2,3");
    for (int side = 0; side < 2; side++)
        MZ_TRY(find_column(input, grid, "ends", names[side], chosen->ends + side));
    if (chosen->ends[0] == chosen->ends[1])
        return mz_fail(input->error, MZ_ERROR_USAGE, "--ends names one column twice");
    chosen->named = true;
    return MZ_OK;
}

static bool is_end(const mz_edge_columns *chosen, int column) {
    return column == chosen->ends[0] || column == chosen->ends[1];
}

/* How likely a column is to hold the values, from 0 for not at all. */
static int rank_as_value(const mz_evidence *evidence, const mz_edge_columns *chosen, int column) {
    enum { NEVER, BEFORE_THE_ENDS, AFTER_THE_ENDS, BY_A_WORD, BY_ITS_NAME };
    const mz_span *header = evidence->grid->header;
    const mz_column_role role = header ? mz_role_of_name(header[column]) : MZ_ROLE_UNKNOWN;
    if (is_end(chosen, column))
        return NEVER;
    if (header && (mz_span_is(header[column], "weight") || mz_span_is(header[column], "value") ||
                   mz_span_is(header[column], "score")))
        return BY_ITS_NAME;
    if (!mz_holds_numbers(evidence->columns + column))
        return NEVER;
    if (role == MZ_ROLE_VALUE)
        return BY_A_WORD;
    if (column > MZ_MAX(chosen->ends[0], chosen->ends[1]))
        return role == MZ_ROLE_ID ? NEVER : AFTER_THE_ENDS;
    const bool is_id = role == MZ_ROLE_INDEX || role == MZ_ROLE_ID ||
                       evidence->columns[column].counts_rows ||
                       (!column && evidence->columns[column].kind == MZ_INTEGERS);
    return is_id ? NEVER : BEFORE_THE_ENDS;
}

static mz_code choose_value(const mz_input *input, const mz_options *options,
                            const mz_evidence *evidence, mz_edge_columns *chosen) {
    const mz_grid *grid = evidence->grid;
    if (options->value_column) {
        MZ_TRY(find_column(input, grid, "value-column", mz_span_of(options->value_column),
                           &chosen->value));
        return is_end(chosen, chosen->value)
                   ? mz_input_fail(input, "--value-column: column %d holds an end",
                                   chosen->value + 1)
                   : MZ_OK;
    }
    int best = 0;
    int possible = 0;
    chosen->value = grid->width;
    for (int k = 0; k < grid->width; k++) {
        const int rank = rank_as_value(evidence, chosen, k);
        possible += rank > 0;
        if (rank > best) {
            best = rank;
            chosen->value = k;
        }
    }
    if (possible > 1 && !isnan(options->threshold))
        mz_input_note(input,
                      "the threshold is applied to column %d%s%s; --value-column picks another",
                      chosen->value + 1, grid->header ? ", " : "",
                      grid->header ? mz_show(grid->header[chosen->value]).text : "");
    return MZ_OK;
}

/* Graph-learning libraries keep the sources in one row, and the targets in a second. */
static bool may_be_transposed(const mz_evidence *evidence) {
    const mz_grid *grid = evidence->grid;
    int vertices = 0;
    if (grid->rows != 2 || grid->header)
        return false;
    const mz_reading by_rows = mz_try_reading(evidence, 0, 1);
    for (int k = 0; k < grid->width; k++) {
        const mz_column *column = evidence->columns + k;
        if (column->kind != evidence->columns[0].kind || column->distinct < 2)
            return false;
        vertices += k < 2 ? 0 : mz_count_vertices_in(evidence, &by_rows, k);
    }
    return vertices >= 2 || grid->width > 4;
}

/* "1,2 2,3 1,3" has an edge in every cell. */
static bool has_pairs_throughout(const mz_grid *grid) {
    int64_t number;
    if (mz_label_is_integer(mz_grid_cell(grid, 0, 0), &number)) /* "1,0" with a decimal comma */
        return false;
    for (int k = 0; k < grid->width; k++) {
        mz_span cell = mz_grid_cell(grid, 0, k), label;
        int labels = 0;
        while (mz_next_cell(&cell, ',', &label))
            labels++;
        if (labels != 2)
            return false;
    }
    return true;
}

static mz_code guess_ends(const mz_input *input, const mz_options *options,
                          const mz_evidence *evidence, mz_edge_columns *chosen) {
    const mz_grid *grid = evidence->grid;
    if (grid->width < 3 || !grid->rows) {
        const int index =
            options->index_column == MZ_ANSWER_YES ||
            (!options->index_column && grid->header && !mz_span_length(grid->header[0]));
        chosen->ends[0] = index;
        chosen->ends[1] = index + 1;
        return MZ_OK;
    }
    if (!options->format && may_be_transposed(evidence))
        return mz_input_fail(input, "the two rows may be two edges, or each column may be an edge; "
                                    "transpose the table, or say --ends 1,2");
    if (!options->format && !grid->header && has_pairs_throughout(grid))
        return mz_input_fail(input, "every cell is a pair, and so may be an edge; put each on a "
                                    "line of its own, or say --ends 1,2");
    return mz_infer_ends(input, evidence, chosen);
}

static mz_code choose(const mz_input *input, const mz_evidence *evidence, mz_edge_columns *chosen) {
    const mz_options options = mz_options_or_defaults(input->options);
    const mz_grid *grid = evidence->grid;
    if (options.ends)
        MZ_TRY(take_given_ends(input, grid, options.ends, chosen));
    else if (grid->header && mz_find_standard_ends(grid->header, grid->width, chosen->ends))
        chosen->named = true;
    else
        MZ_TRY(guess_ends(input, &options, evidence, chosen));
    return choose_value(input, &options, evidence, chosen);
}

mz_code mz_choose_edge_columns(const mz_input *input, const mz_grid *grid,
                               mz_edge_columns *chosen) {
    mz_pool pool = {0};
    mz_evidence evidence;
    *chosen = (mz_edge_columns){.ends = {0, 1}};
    mz_gather_evidence(&evidence, grid, &pool);
    const mz_code code =
        pool.failed ? mz_out_of_memory(input->error) : choose(input, &evidence, chosen);
    mz_pool_free(&pool);
    return code;
}

static void add_column(const mz_grid *grid, int column, mz_buffer *sentence) {
    mz_buffer_print(sentence, "%d", column + 1);
    if (grid->header && column < grid->width && mz_span_length(grid->header[column]))
        mz_buffer_print(sentence, " (%s)", mz_show(grid->header[column]).text);
}

void mz_describe_columns(const mz_grid *grid, const mz_edge_columns *chosen, mz_buffer *sentence) {
    enum { MOST_LISTED = 6 };
    const int used = chosen->value < grid->width ? 3 : 2;
    const char *opening = grid->width - used > 1 ? "; it ignores columns " : "; it ignores column ";
    int others = 0;
    mz_buffer_print(sentence, "An edge list %s header: the ends are columns ",
                    grid->header ? "with a" : "without a");
    add_column(grid, chosen->ends[0], sentence);
    mz_buffer_print(sentence, " and ");
    add_column(grid, chosen->ends[1], sentence);
    if (chosen->value < grid->width) {
        mz_buffer_print(sentence, "; the value is column ");
        add_column(grid, chosen->value, sentence);
    }
    for (int k = 0; k < grid->width; k++) {
        if (is_end(chosen, k) || k == chosen->value)
            continue;
        others++;
        if (others > MOST_LISTED)
            continue;
        mz_buffer_print(sentence, "%s", others == 1 ? opening : ", ");
        add_column(grid, k, sentence);
    }
    if (others > MOST_LISTED)
        mz_buffer_print(sentence, " and %d more", others - MOST_LISTED);
    mz_buffer_print(sentence, ".");
}

mz_code mz_choose_columns(const char *const *header, const char *const *cells, int rows, int width,
                          const mz_options *options, int columns[3], char **read_as,
                          mz_error *error) {
    const mz_input input = {.name = "the table", .options = options, .error = error};
    *read_as = NULL;
    if (rows < 0 || width < 2)
        return mz_fail(error, MZ_ERROR_USAGE, "a table of edges has at least two columns");
    mz_grid grid = {.rows = MZ_MIN(rows, MZ_EVIDENCE_ROWS), .width = width};
    mz_span *spans = malloc((size_t)(grid.rows + 1) * grid.width * sizeof *spans);
    if (!spans)
        return mz_out_of_memory(error);
    for (int k = 0; k < grid.width; k++) {
        spans[k] = mz_span_of(header ? header[k] : "");
        for (size_t row = 0; row < (size_t)grid.rows; row++)
            spans[(row + 1) * grid.width + k] = mz_span_of(cells[row * width + k]);
    }
    grid.header = header ? spans : NULL;
    grid.cells = spans + grid.width;
    mz_edge_columns chosen;
    mz_buffer sentence = {0};
    const mz_code code = mz_choose_edge_columns(&input, &grid, &chosen);
    if (code == MZ_OK)
        mz_describe_columns(&grid, &chosen, &sentence);
    free(spans);
    MZ_TRY(code);
    columns[0] = chosen.ends[0];
    columns[1] = chosen.ends[1];
    columns[2] = chosen.value < grid.width ? chosen.value : -1;
    *read_as = mz_buffer_take(&sentence);
    return *read_as ? MZ_OK : mz_out_of_memory(error);
}
