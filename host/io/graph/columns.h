/* Which columns of a table hold the ends of its edges, and which their values. Files, data frames
 * and arrays all come here. */
#pragma once

#include "base/buffer.h"
#include "io/graph/column_evidence.h"

/* More rows would add time, and hardly any evidence. */
enum { MZ_EVIDENCE_ROWS = 16384 };

typedef struct mz_edge_columns {
    int ends[2];
    int value;  /* may lie beyond the last column */
    bool named; /* by the header or by an option, and so not guessed */
} mz_edge_columns;

/* Refuses a table that can be read in two ways, and names the option that settles it. The input
 * gives the options, and takes the notes and the error. */
mz_code mz_choose_edge_columns(const mz_input *input, const mz_grid *grid, mz_edge_columns *chosen);

/* Adds a sentence on the part of each column. */
void mz_describe_columns(const mz_grid *grid, const mz_edge_columns *chosen, mz_buffer *sentence);

/* column_ends.c: the ends, where neither the option "ends" nor standard names give them. */
mz_code mz_infer_ends(const mz_input *input, const mz_evidence *evidence, mz_edge_columns *chosen);
