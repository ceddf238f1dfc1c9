#include "io/graph/edge_row.h"

static bool opens_dictionary(mz_span cell, int column) {
    return column >= 2 ? mz_span_starts(cell, "{")
                       : mz_span_is(cell, "{}") || mz_span_starts(cell, "{'");
}

void mz_split_edge_row(mz_span line, mz_dialect dialect, mz_edge_row *row) {
    const bool blanks = dialect.separator == ' ';
    mz_span rest = mz_row_content(line, dialect), cell;
    const char *padding = rest.end;
    row->width = 0;
    row->has_dictionary = row->runs_on = false;
    while (!row->runs_on) {
        row->runs_on = !blanks && mz_opens_quote(rest);
        if (!mz_next_cell(&rest, dialect.separator, &cell))
            break;
        row->has_dictionary = row->width && opens_dictionary(cell, row->width);
        row->dictionary = (mz_span){cell.at, padding};
        if (row->has_dictionary || (blanks && row->width >= 2 && mz_span_starts(cell, "#")))
            break;
        if (row->width++ < MZ_EDGE_CELLS)
            row->cells[row->width - 1] = cell;
    }
    row->padded_width = row->width;
    for (; !blanks && padding < line.end; padding++)
        row->padded_width += *padding == dialect.separator;
}

mz_span mz_edge_value(const mz_edge_row *row, int column) {
    static const char KEY[] = "'weight': ";
    if (column < mz_kept_cells(row))
        return row->cells[column];
    const char *key =
        row->has_dictionary
            ? memmem(row->dictionary.at, mz_span_length(row->dictionary), KEY, strlen(KEY))
            : NULL;
    if (!key)
        return mz_span_of("");
    mz_span value = {key + strlen(KEY), key + strlen(KEY)};
    for (; value.end < row->dictionary.end && !strchr(",})", *value.end); value.end++)
        value.at = *value.end == '(' ? value.end + 1 : value.at; /* np.float64(0.5) */
    return value;
}
