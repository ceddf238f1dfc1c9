/* What the first rows of an edge list show about it. */
#ifndef MZ_IO_EDGE_LAYOUT_H
#define MZ_IO_EDGE_LAYOUT_H

#include "io/graph_reader.h"

enum { MZ_EDGE_CELLS = 8 };

/* The first cells of a row, and how many it has. NetworkX's dictionary counts for none. */
typedef struct mz_edge_row {
    mz_span cells[MZ_EDGE_CELLS];
    int width;
} mz_edge_row;

typedef struct mz_edge_layout {
    char separator;
    int headings;  /* rows of titles and column names */
    int ends[2];   /* the columns that hold an edge */
    bool numbered; /* the labels are integers */
} mz_edge_layout;

void mz_split_edge_row(mz_span line, char separator, mz_edge_row *row);

/* Also takes the number of edges from the comments of SNAP and KONECT. */
mz_code mz_find_edge_layout(mz_graph_reader *reader, mz_edge_layout *layout);

#endif
