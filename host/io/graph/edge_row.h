/* One row of an edge list. */
#pragma once

#include "base/base.h"
#include "io/text/cells.h"

/* A set of columns fits a word. */
enum { MZ_EDGE_CELLS = 63 };

/* The first cells of a row, and how many it has. NetworkX's dictionary counts for none. */
typedef struct mz_edge_row {
    mz_span cells[MZ_EDGE_CELLS];
    int width;
    int padded_width; /* with the empty cells at its end */
    bool has_dictionary;
    mz_span dictionary;
    bool runs_on; /* a quote in its last cell closes on a later line */
} mz_edge_row;

void mz_split_edge_row(mz_span line, mz_dialect dialect, mz_edge_row *row);

static inline int mz_kept_cells(const mz_edge_row *row) {
    return MZ_MIN(row->width, MZ_EDGE_CELLS);
}

/* The value of the edge, in that column or as the dictionary's weight; or nothing. */
mz_span mz_edge_value(const mz_edge_row *row, int column);

/* Whether two rows have as many cells, with or without the empty ones at their ends. */
static inline bool mz_are_as_wide(const mz_edge_row *a, const mz_edge_row *b) {
    return a->width == b->width || a->padded_width == b->padded_width;
}
