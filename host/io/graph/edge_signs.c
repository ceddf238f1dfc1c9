/* Almost any text splits into two words a line. These are the signs that it is no list of edges. */
#include "io/graph/edge_layout.h"
#include "io/graph/labels.h"
#include "io/text/real.h"

#include <math.h>

#define HINT "; if it is a list of edges, say --format edges, or name their columns with --ends"

typedef struct edges {
    const mz_edge_row *rows;
    int count;
} edges;

static bool is_told(const mz_graph_reader *reader) {
    return reader->options.format || reader->options.ends;
}

static bool is_number(mz_span cell) {
    mz_real real;
    return mz_field_real(cell, &real);
}

static bool has_cell(const mz_edge_row *row, int column) {
    return column < mz_kept_cells(row);
}

static bool occurs(edges body, int column, mz_span cell) {
    for (const mz_edge_row *row = body.rows; row < body.rows + body.count; row++)
        if (has_cell(row, column) && mz_spans_equal(row->cells[column], cell))
            return true;
    return false;
}

typedef struct column_kind {
    int filled, numbers, fractions;
    bool constant;
} column_kind;

static column_kind study(edges body, int column) {
    column_kind kind = {.constant = true};
    const mz_span *first = NULL;
    for (const mz_edge_row *row = body.rows; row < body.rows + body.count; row++) {
        mz_real real;
        if (!has_cell(row, column))
            continue;
        const bool numeric = mz_field_real(row->cells[column], &real);
        first = first ? first : row->cells + column;
        kind.filled++;
        kind.numbers += numeric;
        kind.fractions += numeric && isfinite(real.value) && real.value != floor(real.value);
        kind.constant &= mz_spans_equal(*first, row->cells[column]);
    }
    return kind;
}

static bool columns_meet(edges body, int first, int second) {
    for (const mz_edge_row *row = body.rows; row < body.rows + body.count; row++)
        if (has_cell(row, first) && occurs(body, second, row->cells[first]))
            return true;
    return false;
}

/* A title has words of its own. A row of data has the labels of other rows, or only numbers. */
static bool looks_like_data(const mz_edge_row *row, edges body) {
    int labels = 0, numbers = 0;
    const int width = mz_kept_cells(row);
    for (int k = 0; k < width; k++) {
        mz_span cell = row->cells[k];
        cell.end -= cell.at < cell.end && cell.end[-1] == ':';
        for (const char *c = cell.at; c < cell.end; c++)
            if ((unsigned char)*c < ' ' && *c != '\t')
                return true;
        numbers += is_number(cell);
        labels += !is_number(cell) && (occurs(body, 0, cell) || occurs(body, 1, cell));
    }
    return numbers == width || (labels && 2 * (labels + numbers) >= width);
}

/* Pandas writes the matrix of two vertices below the header "0,1". */
static bool may_be_matrix_of_two(edges body) {
    mz_real cells[6];
    for (int k = 0; k < 6; k++)
        if (body.count != 3 || body.rows[k / 2].width != 2 ||
            !mz_field_real(body.rows[k / 2].cells[k % 2], cells + k))
            return false;
    return cells[0].value == 0 && cells[1].value == 1 && cells[2].value == 0 &&
           cells[5].value == 0 && cells[3].value == cells[4].value;
}

/* The reason why the columns are no two ends, or null. */
static const char *misfit_of(edges body, const int ends[2]) {
    const int next = MZ_MAX(ends[0], ends[1]) + 1;
    const column_kind from = study(body, ends[0]), to = study(body, ends[1]),
                      third = study(body, next);
    const bool apart = !columns_meet(body, ends[0], ends[1]),
               names_follow = third.filled && !third.numbers;
    if (may_be_matrix_of_two(body))
        return "the rows may be a matrix of two vertices below its header";
    if (to.fractions && !from.fractions && apart)
        return "the second column holds values, not labels";
    if (!third.filled || !apart)
        return NULL;
    if (from.constant && !from.numbers &&
        (to.numbers ? third.numbers && !third.fractions
                    : names_follow && columns_meet(body, ends[1], next)))
        return "every row begins with the same word, which may be a keyword";
    if (!to.numbers &&
        (names_follow ? columns_meet(body, ends[0], next) || (to.constant && !third.constant)
                      : to.constant && from.numbers && !third.fractions))
        return "the second column may name a relation between the first and the third";
    return NULL;
}

mz_code mz_check_titles(const mz_graph_reader *reader, const mz_edge_layout *layout,
                        const mz_edge_row *rows, int count, int titles) {
    const edges body = {rows + layout->headings, count - layout->headings};
    if (reader->options.format || reader->options.header == MZ_ANSWER_YES)
        return MZ_OK;
    for (int k = 0; k < titles; k++)
        if (looks_like_data(rows + k, body))
            return mz_input_fail(reader->input,
                                 "the row that begins with %s is neither a title nor an edge like "
                                 "those below it: the format is not known",
                                 mz_show(rows[k].cells[0]).text);
    return MZ_OK;
}

mz_code mz_check_edge_sample(const mz_graph_reader *reader, const mz_edge_layout *layout,
                             const mz_edge_row *rows, int count) {
    const edges body = {rows + layout->headings, count - layout->headings};
    if (is_told(reader) || reader->options.header == MZ_ANSWER_YES || layout->columns.named)
        return MZ_OK;
    if (count && !body.count)
        return mz_input_fail(reader->input, "the file holds words, but no graph");
    const char *misfit = misfit_of(body, layout->columns.ends);
    return misfit ? mz_input_fail(reader->input, "%s" HINT, misfit) : MZ_OK;
}

static bool is_rule(mz_span label) {
    while (label.at < label.end && strchr("-:=.", *label.at))
        label.at++;
    return label.at == label.end;
}

/* U+FF10 to U+FF19, which look like the number of another vertex. */
static bool is_in_full_width_digits(mz_span label) {
    while (mz_span_length(label) >= 3 && memcmp(label.at, "\xef\xbc", 2) == 0 &&
           (unsigned char)label.at[2] - 0x90U < 10)
        label.at += 3;
    return label.at == label.end;
}

mz_code mz_check_edge_label(const mz_graph_reader *reader, const mz_edge_layout *layout,
                            mz_span label) {
    const char *dashes = memmem(label.at, mz_span_length(label), "--", 2);
    int64_t number;
    const char *sign = is_told(reader) ? NULL
                       : mz_span_length(label) > 1 && is_rule(label)
                           ? "is a rule, or stands for rows that were not printed"
                       : is_in_full_width_digits(label)   ? "is in full-width digits"
                       : layout->columns.named            ? NULL
                       : !mz_has_balanced_brackets(label) ? "has unbalanced brackets"
                       : label.end[-1] == ':'             ? "ends in a colon"
                       : mz_span_starts(label, "\xe2\x94") || mz_span_starts(label, "\xe2\x95")
                           ? "is part of a drawing"
                       : dashes && mz_field_integer((mz_span){label.at, dashes}, &number)
                           ? "is itself an edge"
                           : NULL;
    return sign ? mz_input_fail(reader->input, "the label %s %s, as in another format" HINT,
                                mz_show(label).text, sign)
                : MZ_OK;
}
