/* Lists of edges, one on each row: SNAP, KONECT, CSV, and what NetworkX, NumPy and pandas write. */
#include "io/graph/edge_layout.h"
#include "io/graph/labels.h"
#include "io/text/real.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct edge_list {
    mz_graph_reader *reader;
    mz_edge_layout layout;
    mz_end_list list;
    int64_t rows;               /* of edges */
    mz_edge_row before;         /* the widths of the row before */
    int64_t stated_n, stated_m; /* if the first row could be "n m" or "n n m"; else -1 */
    int64_t size_line;
    int64_t first_name, first_gap; /* the lines of the first name, and of the first like "NaN" */
    int64_t lone_rows, numbered_rows;
    int64_t doubtful_line; /* the first that could be a comment or an edge */
    bool sized;            /* the first row is such a header for certain */
} edge_list;

static void consider_size_row(edge_list *self, const mz_edge_row *row) {
    int64_t n, again, m;
    if ((row->width == 2 || row->width == 3) && mz_field_integer(row->cells[0], &n) &&
        mz_field_integer(row->cells[row->width - 2], &again) &&
        mz_field_integer(row->cells[row->width - 1], &m) && n == again && n > 0 &&
        n <= MZ_MAX_VERTICES && m >= 0) {
        self->stated_n = n;
        self->stated_m = m;
        self->size_line = self->reader->input->line;
    }
}

/* Spreadsheets leave cells empty, and give edges words. Between blanks, either means that the row
 * is something else, or that names have blanks. */
static mz_code check_row(edge_list *self, const mz_edge_row *row) {
    const mz_input *input = self->reader->input;
    const mz_edge_layout *layout = &self->layout;
    const int last = MZ_MAX(layout->columns.ends[0], layout->columns.ends[1]);
    const bool blanks = layout->dialect.separator == ' ';
    mz_real real;
    if (row->runs_on && row->width <= last + 1)
        return mz_input_fail(input,
                             "a quote opens at or before a label, and does not close on this line");
    if (row->width <= last || !mz_span_length(row->cells[layout->columns.ends[0]]) ||
        !mz_span_length(row->cells[layout->columns.ends[1]]))
        return mz_input_fail(
            input, "an edge needs two ends, but one is missing from the row that begins with %s%s",
            mz_show(row->cells[0]).text,
            input->unterminated && self->rows ? ": the file is cut short" : "");
    if (row->runs_on)
        return MZ_OK;
    if (!blanks && layout->widest && row->width > layout->widest)
        return mz_input_fail(input, "the row has %d cells, and the header allows %d", row->width,
                             layout->widest);
    const bool ragged = self->before.width && !mz_are_as_wide(row, &self->before);
    if (ragged && self->rows == 1 && self->stated_n > 0)
        self->sized = true;
    else if (ragged && (blanks || !layout->widest))
        return mz_input_fail(input, "the row has %d cells, and the one before has %d", row->width,
                             self->before.width);
    self->before.width = row->width;
    self->before.padded_width = row->padded_width;
    const bool may_be_prose =
        blanks && !layout->numbered && !layout->widest && !layout->columns.named;
    for (int k = last + 1; may_be_prose && k < mz_kept_cells(row); k++)
        if (!mz_field_real(row->cells[k], &real))
            return mz_input_fail(input, "the row is no edge: two labels should be followed by "
                                        "nothing but numbers, unless --ends names their columns");
    return MZ_OK;
}

static mz_code add_edge(edge_list *self, const mz_edge_row *row) {
    mz_input *input = self->reader->input;
    bool numbered = true, kept;
    MZ_TRY(mz_judge_edge(self->reader, mz_edge_value(row, self->layout.columns.value), &kept));
    MZ_TRY(mz_ends_add_edge(&self->list, input, row->cells[self->layout.columns.ends[0]],
                            row->cells[self->layout.columns.ends[1]], kept));
    for (int end = 0; end < 2 && self->list.indices; end++) {
        const mz_span label = row->cells[self->layout.columns.ends[end]];
        int64_t value;
        if (mz_label_is_integer(label, &value))
            continue;
        MZ_TRY(mz_check_edge_label(self->reader, &self->layout, label));
        numbered = false;
        self->first_name = self->first_name ? self->first_name : input->line;
        if (!self->first_gap && mz_marks_a_gap(label))
            self->first_gap = input->line;
    }
    self->numbered_rows += numbered;
    self->rows++;
    return MZ_OK;
}

static bool has_two_cells(mz_span line, mz_dialect dialect) {
    mz_edge_row row;
    dialect.has_marked_labels = true;
    mz_split_edge_row(line, dialect, &row);
    return row.width == 2;
}

/* Below a header or an edge, "#word" may be a label. At the end of the file, the row has no cells.
 */
static mz_code next_row(edge_list *self, int64_t number, mz_edge_row *row) {
    mz_input *input = self->reader->input;
    const mz_dialect dialect = self->layout.dialect;
    for (row->width = 0;;) {
        mz_span line;
        MZ_TRY(mz_input_line(input, &line));
        if (!line.at)
            return MZ_OK;
        mz_split_edge_row(line, dialect, row);
        const bool is_doubtful = (!row->width || dialect.has_marked_labels) &&
                                 !self->doubtful_line &&
                                 mz_may_be_marked_row(line, dialect.separator);
        if (is_doubtful && (number || row->width || has_two_cells(line, dialect)))
            self->doubtful_line = input->line;
        if (row->width)
            return MZ_OK;
    }
}

/* A remark in a later column may have line breaks. */
static mz_code skip_rest_of_row(mz_input *input) {
    const int64_t first = input->line;
    mz_span line;
    do
        MZ_TRY(mz_input_line(input, &line));
    while (line.at && !mz_closes_quote(line));
    if (line.at)
        return MZ_OK;
    input->line = first;
    return mz_input_fail(input, "a quote opens here and never closes");
}

static mz_code check_labels(const edge_list *self) {
    mz_input *input = self->reader->input;
    if (self->doubtful_line && self->layout.dialect.has_marked_labels)
        mz_input_note(input,
                      "took line %" PRId64
                      ", and any like it, for an edge; a comment needs a blank "
                      "after its # or %%",
                      self->doubtful_line);
    else if (self->doubtful_line && (self->list.indices || self->layout.widest))
        mz_input_note(input,
                      "took line %" PRId64
                      " for a comment; if it is an edge, put its first label in "
                      "quotes",
                      self->doubtful_line);
    if (!self->first_name || !self->numbered_rows)
        return MZ_OK;
    if (self->first_gap == self->first_name) {
        input->line = self->first_gap;
        return mz_input_fail(input,
                             "among numbered vertices, an end of this edge is marked as missing");
    }
    mz_input_note(input,
                  "line %" PRId64 " has a label that is no plain integer, so all labels are names",
                  self->first_name);
    return MZ_OK;
}

/* A label, and then a separator with nothing after it. */
static bool holds_lone_vertex(const edge_list *self, const mz_edge_row *row) {
    const int *ends = self->layout.columns.ends;
    return ends[1] == ends[0] + 1 && row->width == ends[1] && row->padded_width > row->width &&
           !row->runs_on && mz_span_length(row->cells[ends[0]]) &&
           !self->reader->input->unterminated;
}

static mz_code read_rows(edge_list *self) {
    mz_input *input = self->reader->input;
    const int answer = self->reader->options.header;
    const int size_row =
        answer == MZ_ANSWER_NO ? -1 : self->layout.headings - (answer == MZ_ANSWER_YES);
    for (int64_t number = 0;; number++) {
        mz_edge_row row;
        MZ_TRY(next_row(self, number, &row));
        if (!row.width)
            return self->rows || number || self->reader->stated_edges == 0
                       ? MZ_OK
                       : mz_input_fail(input, "the file holds no graph");
        if (number == size_row && self->layout.columns.ends[0] + self->layout.columns.ends[1] == 1)
            consider_size_row(self, &row);
        if (number >= self->layout.headings && holds_lone_vertex(self, &row)) {
            if (!self->lone_rows++)
                mz_input_note(
                    input, "took line %" PRId64 ", and any like it, for a vertex without an edge",
                    input->line);
            MZ_TRY(mz_ends_add_vertex(&self->list, input, row.cells[self->layout.columns.ends[0]]));
        } else if (number >= self->layout.headings) {
            MZ_TRY(check_row(self, &row));
            MZ_TRY(add_edge(self, &row));
        }
        if (row.runs_on)
            MZ_TRY(skip_rest_of_row(input));
    }
}

/* Puts the vertices of a size row before the edges, in its place. */
static mz_code list_all_vertices(edge_list *self, size_t skipped, int64_t first_label,
                                 size_t *first_end) {
    mz_end_list *list = &self->list;
    const size_t n = (size_t)self->stated_n, ends = list->count - skipped;
    if (!MZ_RESERVE(list->ends, list->capacity, n + ends))
        return mz_out_of_memory(self->reader->input->error);
    memmove(list->ends + n, list->ends + skipped, ends * sizeof *list->ends);
    for (size_t v = 0; v < n; v++)
        list->ends[v] = first_label + (int64_t)v;
    list->count = n + ends;
    *first_end = n;
    return MZ_OK;
}

/* Below a header, the option has nothing left to settle. */
static mz_code doubt_size_row(const edge_list *self) {
    mz_input *input = self->reader->input;
    if (self->layout.widest) {
        mz_input_note(input, "took the row below the header for an edge; if it gives the size, "
                             "delete the header");
        return MZ_OK;
    }
    input->line = self->size_line;
    return mz_input_fail(input,
                         "the row may be an edge, or say that %" PRId64 " vertices have %" PRId64
                         " edges; say --header no or yes",
                         self->stated_n, self->stated_m);
}

/* A first row "n m" above m edges on n vertices is a header, unless it could well be an edge. */
static mz_code settle_size_row(edge_list *self, size_t *first_end) {
    const mz_end_list *list = &self->list;
    const mz_input *input = self->reader->input;
    const size_t skipped = self->reader->options.header == MZ_ANSWER_YES ? 0 : 2;
    const int64_t n = self->stated_n, m = self->stated_m,
                  edges = (int64_t)(list->count - skipped) / 2;
    int64_t least = 1, most = 0;
    for (size_t k = skipped; k < list->count; k++) {
        least = MZ_MIN(least, list->ends[k]);
        most = MZ_MAX(most, list->ends[k]);
    }
    const bool fits = !list->indices && least >= 0 && most - least < n;
    if (self->sized && !fits)
        return mz_input_fail(
            input,
            "the first row is narrower or wider than the rest, and does not give their size");
    if (!fits || (skipped && !self->sized && (m != edges || !m))) {
        if (fits && m > edges && m > n && edges > 2)
            mz_input_note(
                input, "took the first row for an edge; if it gives the size, edges are missing");
        return MZ_OK;
    }
    if (skipped && !self->sized && m < n && list->ends[0] != list->ends[1])
        return doubt_size_row(self);
    if (n > MZ_MAX_ISOLATED + 2 * edges)
        return mz_input_fail(input,
                             "the first row states %" PRId64 " vertices for only %" PRId64 " edges",
                             n, edges);
    self->reader->stated_edges = m;
    self->reader->uncounted = false;
    return list_all_vertices(self, skipped, least, first_end);
}

/* Names are numbered as they appear, so those of the first row are 0 and 1. */
static void suspect_header(const edge_list *self) {
    const mz_end_list *list = &self->list;
    bool alone = list->indices && !self->layout.widest && !self->layout.columns.named &&
                 !self->reader->options.header && self->rows > 2;
    bool unconfirmed = self->layout.may_have_header;
    for (size_t k = 2; k + 1 < list->count && (alone || unconfirmed); k += 2) {
        const int64_t least = MZ_MIN(list->ends[k], list->ends[k + 1]),
                      most = MZ_MAX(list->ends[k], list->ends[k + 1]);
        alone &= least > 1;
        unconfirmed &= least != 0 || most != 1;
    }
    if (alone || unconfirmed)
        mz_input_note(self->reader->input,
                      "took the first row for an edge, though %s; --header yes would drop it",
                      alone ? "its names never recur" : "columns are often named so");
}

static mz_code compare_columns(const edge_list *self, size_t first_end) {
    const mz_end_list *list = &self->list;
    bool *is_first = calloc((size_t)self->reader->builder.n + 1, sizeof *is_first);
    if (!is_first)
        return mz_out_of_memory(self->reader->input->error);
    bool meet = false;
    for (size_t k = first_end; k + 1 < list->count; k += 2)
        is_first[list->ends[k]] = true;
    for (size_t k = first_end; k + 1 < list->count && !meet; k += 2)
        meet = is_first[list->ends[k + 1]];
    self->reader->ends_lie_apart = !meet;
    free(is_first);
    return MZ_OK;
}

mz_code mz_read_edge_list(mz_graph_reader *reader) {
    edge_list self = {.reader = reader, .stated_n = -1};
    size_t first_end = 0;
    MZ_TRY(mz_find_edge_layout(reader, &self.layout));
    reader->uncounted = reader->stated_edges < 0;
    reader->both_ways = true;
    mz_code code = read_rows(&self);
    if (code == MZ_OK)
        code = check_labels(&self);
    if (code == MZ_OK && self.stated_n > 0 && self.list.lone_count)
        code = self.sized ? mz_input_fail(reader->input,
                                          "a first row that gives the size goes with neither "
                                          "--threshold nor lone vertices; delete it")
                          : MZ_OK;
    else if (code == MZ_OK && self.stated_n > 0)
        code = settle_size_row(&self, &first_end);
    suspect_header(&self);
    if (code == MZ_OK)
        code = mz_ends_build(&self.list, first_end, reader->input, &reader->builder);
    if (code == MZ_OK && self.layout.dialect.separator == ',' && self.layout.widest == 2)
        mz_drop_apostrophes(reader->builder.graph.labels.names, reader->builder.n);
    if (code == MZ_OK && reader->input->opening.suspicion)
        code = compare_columns(&self, first_end);
    if (code == MZ_OK && self.layout.stated_vertices > reader->builder.n)
        mz_input_note(reader->input,
                      "a comment states %" PRId64
                      " vertices, but only the %d that have edges are in the graph",
                      self.layout.stated_vertices, reader->builder.n);
    mz_ends_free(&self.list);
    return code;
}
