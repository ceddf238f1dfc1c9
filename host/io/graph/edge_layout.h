/* What the first rows of an edge list show about it. */
#pragma once

#include "io/graph/columns.h"
#include "io/graph/edge_row.h"
#include "io/graph/reader.h"

typedef struct mz_edge_layout {
    mz_dialect dialect;
    int headings; /* rows of titles, and perhaps a header */
    int widest;   /* below a header, the most cells that a row may have; else 0 */
    mz_edge_columns columns;
    int64_t stated_vertices; /* by a comment, or 0 */
    bool numbered;           /* the labels are integers */
    bool may_have_header;    /* the first edge is "u v", or "0,1" as pandas numbers its columns */
} mz_edge_layout;

/* Also takes the number of edges from the comments of SNAP and KONECT. */
mz_code mz_find_edge_layout(mz_graph_reader *reader, mz_edge_layout *layout);

/* edge_signs.c: these refuse data above the edges, and first rows that look like another format. */
mz_code mz_check_titles(const mz_graph_reader *reader, const mz_edge_layout *layout,
                        const mz_edge_row *rows, int count, int titles);
mz_code mz_check_edge_sample(const mz_graph_reader *reader, const mz_edge_layout *layout,
                             const mz_edge_row *rows, int count);

/* Refuses a label that is rather a piece of another format's syntax. */
mz_code mz_check_edge_label(const mz_graph_reader *reader, const mz_edge_layout *layout,
                            mz_span label);

/* marked_labels.c: whether rows that begin with # or % are edges. `*header` is the line of a
 * header, above which they are still comments; or null. */
bool mz_has_marked_labels(mz_span text, mz_dialect dialect, const char **header);

/* Also there. In CSV, a label that a spreadsheet would run as a formula is written after an
 * apostrophe. The second undoes that. */
bool mz_needs_apostrophe(const char *label);
void mz_drop_apostrophes(const char **names, int n);
