/* Labels that begin with # or %, as hashtags do, against comments; and labels that begin like a
 * spreadsheet's formula. See edge_layout.h. */
#include "io/graph/column_names.h"
#include "io/graph/edge_layout.h"
#include "io/text/real.h"

/* Of the marked rows, so many are compared with the others. */
enum { COMPARED_ROWS = 8 };

static bool is_marked(mz_span cell) {
    return mz_span_length(cell) > 1 && (*cell.at == '#' || *cell.at == '%') && cell.at[1] != ' ' &&
           !mz_marks_a_gap(cell);
}

static bool has_cell(mz_span text, mz_dialect dialect, mz_span wanted) {
    for (mz_span line; mz_split_line(&text, &line);) {
        mz_span row = mz_row_content(line, dialect);
        for (mz_span cell; mz_next_cell(&row, dialect.separator, &cell);)
            if (mz_spans_equal(cell, wanted))
                return true;
    }
    return false;
}

/* Without its mark, the label is a number, or that of another row. */
static bool is_commented_out(mz_span text, mz_dialect dialect, mz_span label) {
    mz_real real;
    while (label.at < label.end && (*label.at == '#' || *label.at == '%'))
        label.at++;
    return mz_field_real(label, &real) || has_cell(text, dialect, label);
}

static bool is_header(const mz_edge_row *row) {
    int ends[2];
    return mz_find_standard_ends(row->cells, mz_kept_cells(row), ends) ||
           mz_sounds_like_header(row->cells, mz_kept_cells(row));
}

typedef struct evidence {
    const char *header; /* its line, if the first plain row is one */
    bool has_plain_row;
    int marked_rows; /* below any header */
    bool is_certain; /* such a label is quoted, or stands at an edge's other end */
    bool has_commented_row;
} evidence;

static void weigh_line(evidence *seen, mz_span text, mz_span line, mz_dialect dialect) {
    mz_dialect with_marks = dialect;
    mz_edge_row row;
    with_marks.has_marked_labels = true;
    mz_split_edge_row(line, with_marks, &row);
    if (row.width < 2)
        return;
    const bool is_doubtful = mz_may_be_marked_row(line, dialect.separator);
    if (!is_doubtful && !seen->has_plain_row && is_header(&row))
        *seen = (evidence){.header = line.at};
    seen->has_plain_row |= !is_doubtful;
    seen->is_certain |= is_marked(row.cells[1]);
    if (!is_doubtful)
        return;
    seen->is_certain |= *mz_trim(line).at == '"' && is_marked(row.cells[0]);
    if (seen->marked_rows++ < COMPARED_ROWS)
        seen->has_commented_row |= is_commented_out(text, dialect, row.cells[0]);
}

/* Comments have no place below the header of a CSV file, though people do comment out its rows. */
bool mz_has_marked_labels(mz_span text, mz_dialect dialect, const char **header) {
    const size_t length = mz_span_length(text);
    evidence seen = {0};
    mz_span rest = text;
    if (memchr(text.at, '#', length) || memchr(text.at, '%', length))
        for (mz_span line; mz_split_line(&rest, &line);)
            if (!seen.has_plain_row || memchr(line.at, '#', mz_span_length(line)) ||
                memchr(line.at, '%', mz_span_length(line)))
                weigh_line(&seen, text, line, dialect);
    *header = seen.header;
    const bool is_spreadsheet = seen.header && dialect.separator != ' ';
    return seen.is_certain || (is_spreadsheet && seen.marked_rows && !seen.has_commented_row);
}

bool mz_needs_apostrophe(const char *label) {
    mz_real real;
    const char *start = label + strspn(label, "'");
    return *start && strchr("=+-@", *start) &&
           !(start == label && mz_field_real(mz_span_of(label), &real));
}

/* If one is bare, the file is not ours, and its apostrophes are part of the names. */
void mz_drop_apostrophes(const char **names, int n) {
    for (int v = 0; names && v < n; v++)
        if (*names[v] != '\'' && mz_needs_apostrophe(names[v]))
            return;
    for (int v = 0; names && v < n; v++)
        names[v] += *names[v] == '\'' && mz_needs_apostrophe(names[v] + 1);
}
