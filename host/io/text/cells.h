/* The cells of a table in text: separated by blanks, commas, semicolons, tabs or bars, and perhaps
 * quoted. Matrices, vectors and edge lists all go through here. */
#pragma once

#include "io/text/field.h"

typedef struct mz_dialect {
    char separator;         /* a blank stands for any run of blanks and tabs */
    int margin;             /* empty columns to the left of the table */
    bool has_marked_labels; /* such as "#wet", so that a row may begin with one */
} mz_dialect;

#define MZ_WORDS ((mz_dialect){' '})

/* What the start of the file shows, unless the option "separator" says otherwise. */
mz_dialect mz_find_dialect(const mz_options *options, mz_span start);

/* What a line holds: nothing if it is a comment (# or %), a spreadsheet's "sep=", or a row of
 * empty cells. The margin, and empty cells at the end, are dropped. */
mz_span mz_row_content(mz_span line, mz_dialect dialect);

/* Whether the line begins as a comment does, but could be a row whose first label has that mark. */
bool mz_may_be_marked_row(mz_span line, char separator);

/* Whether the cell is "NaN", "NA", "#N/A" or the like. */
bool mz_marks_a_gap(mz_span cell);

bool mz_has_balanced_brackets(mz_span cell);

/* Cuts the next cell off `row`, without its quotes and outer blanks. False if there is none. */
bool mz_next_cell(mz_span *row, char separator, mz_span *cell);

/* Whether the row goes on with a cell whose quote does not close on this line. */
bool mz_opens_quote(mz_span row);

/* Whether a later line ends that row: quotes inside a cell are doubled, so it has an odd number. */
bool mz_closes_quote(mz_span line);

/* The next line with any content. At the end of the file, row->at is null. */
mz_code mz_input_row(mz_input *input, mz_dialect dialect, mz_span *row);
