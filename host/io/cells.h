/* The cells of a table in text: separated by blanks, commas, semicolons, tabs or bars, and perhaps
 * quoted. Matrices, vectors and edge lists all go through here. */
#ifndef MZ_IO_CELLS_H
#define MZ_IO_CELLS_H

#include "io/field.h"

/* The separator that the option names, or else that the start of the file shows. A blank stands
 * for any run of blanks and tabs. */
char mz_find_separator(const mz_options *options, mz_span start);

/* What a line holds: nothing if it is a comment (# or %), a spreadsheet's "sep=", or a row of
 * empty cells. Empty cells at the end are dropped. */
mz_span mz_row_content(mz_span line, char separator);

/* Whether the text begins with "#N/A" or the like, which is no comment. */
bool mz_is_spreadsheet_error(mz_span text);

/* Cuts the next cell off `row`, without its quotes and outer blanks. False if there is none. */
bool mz_next_cell(mz_span *row, char separator, mz_span *cell);

/* The next line with any content. At the end of the file, row->at is null. */
mz_code mz_input_row(mz_input *input, char separator, mz_span *row);

#endif
