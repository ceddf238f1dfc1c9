/* The numbers of a text file, row by row, without its titles, header row and row names. */
#ifndef MZ_IO_TABLE_H
#define MZ_IO_TABLE_H

#include "base/buffer.h"
#include "io/real.h"
#include "problem/matrix.h"

typedef struct mz_table_row {
    size_t first, count;
    int64_t line;
} mz_table_row;

/* A zeroed table is empty and ready. */
typedef struct mz_table {
    double *values;
    size_t count, capacity;
    mz_table_row *rows;
    size_t row_count, row_capacity;

    /* The numerals as written, kept while the table is small enough for rational arithmetic. */
    mz_buffer numerals;
    uint32_t *starts;
    size_t starts_capacity;

    mz_buffer row_names, column_names; /* each name ends with a zero byte */
    bool has_corner;                   /* the header row begins with an empty cell */
} mz_table;

mz_code mz_table_add(mz_table *table, const mz_real *real, mz_error *error);
mz_code mz_table_read(mz_input *input, mz_table *table);

/* Drops a size line, and a header row or index column of plain counting numbers, and leaves n * n
 * values by rows. The dropped index becomes the row names. */
mz_code mz_table_square(mz_input *input, mz_table *table, int *n);

/* Moves `n * n` values from `first` on into a draft. */
void mz_table_into_matrix(mz_table *table, size_t first, int n, mz_matrix *draft);
void mz_table_free(mz_table *table);

#endif
