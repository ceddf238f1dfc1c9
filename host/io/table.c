#include "io/table.h"

#include "io/cells.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WRITTEN = (MZ_MAX_WRITTEN_ORDER + 1) * (MZ_MAX_WRITTEN_ORDER + 1), MOST_TITLES = 20 };

typedef struct table_reader {
    mz_input *input;
    mz_table *table;
    char separator, mark;
    int titles;
    bool named_rows;
} table_reader;

static void forget_numerals(mz_table *table) {
    free(table->numerals.text);
    free(table->starts);
    table->numerals = (mz_buffer){0};
    table->starts = NULL;
    table->starts_capacity = 0;
}

mz_code mz_table_add(mz_table *table, const mz_real *real, mz_error *error) {
    if (!MZ_RESERVE(table->values, table->capacity, table->count + 1))
        return mz_out_of_memory(error);
    if (table->count < MOST_WRITTEN) {
        if (!MZ_RESERVE(table->starts, table->starts_capacity, table->count + 1))
            return mz_out_of_memory(error);
        table->starts[table->count] = (uint32_t)table->numerals.length + 1;
        mz_buffer_add(&table->numerals, real->plain, strlen(real->plain) + 1);
    } else if (table->starts) {
        forget_numerals(table);
    }
    table->values[table->count++] = real->value;
    return table->numerals.failed ? mz_out_of_memory(error) : MZ_OK;
}

/* Arrays pasted from NumPy, JSON or MATLAB come in brackets. */
static mz_span without_brackets(mz_span row, char separator) {
    while (row.at < row.end && *row.at == '[')
        row = mz_trim((mz_span){row.at + 1, row.end});
    while (row.at < row.end && row.end[-1] == ']')
        row = mz_row_content((mz_span){row.at, row.end - 1}, separator);
    return row;
}

/* Tabs and blanks mix freely between numbers. */
static bool next_number_cell(const table_reader *reader, mz_span *row, mz_span *cell) {
    return mz_next_cell(row, (char)(reader->separator == '\t' ? ' ' : reader->separator), cell);
}

static void add_name(mz_buffer *names, mz_span name) {
    mz_buffer_add(names, name.at, mz_span_length(name));
    mz_buffer_add(names, "", 1);
}

/* Above the numbers, a row is a title or a header if it has words and at most a few numbers, or if
 * it counts columns after an empty corner. The last such row names the columns. */
static bool take_heading(table_reader *reader, mz_span row) {
    mz_span rest = row, cell, corner = {0};
    mz_real real;
    int cells = 0, words = 0;
    bool counting = true, starts_with_word = false;
    double previous = 0;
    for (; mz_next_cell(&rest, reader->separator, &cell); cells++) {
        mz_span word;
        const bool numeric = mz_next_word(&(mz_span){cell.at, cell.end}, &word) &&
                             mz_field_real(reader->separator == '\t' ? word : cell, &real);
        if (cells == 0) {
            corner = cell;
            starts_with_word = !numeric;
            continue;
        }
        words += !numeric && cell.at < cell.end;
        counting &= numeric &&
                    (cells == 1 ? real.value == 0 || real.value == 1 : real.value == previous + 1);
        previous = numeric ? real.value : 0;
    }
    const bool empty_corner = corner.at == corner.end && cells > 1 && (counting || words);
    const bool titled_index =
        counting && cells > 1 && (mz_span_is(corner, "index") || mz_span_is(corner, "id"));
    if (!empty_corner && !titled_index && !(starts_with_word && (words || cells == 1)))
        return false;
    reader->table->has_corner = empty_corner || titled_index;
    reader->table->column_names.length = 0;
    while (mz_next_cell(&row, reader->separator, &cell))
        add_name(&reader->table->column_names, cell);
    return true;
}

static mz_code read_cell(table_reader *reader, mz_span cell, size_t column) {
    const size_t row = reader->table->row_count + 1;
    mz_real real;
    if (cell.at == cell.end)
        return mz_input_fail(reader->input, "row %zu, column %zu is empty", row, column);
    if (!mz_field_real(cell, &real) || !isfinite(real.value))
        return mz_input_fail(reader->input, "row %zu, column %zu should be a finite number, not %s",
                             row, column, mz_show(cell).text);
    if (real.mark && reader->mark && real.mark != reader->mark)
        return mz_input_fail(
            reader->input,
            "%s has a '%c' where earlier numbers have a '%c': it could be a decimal "
            "mark or group thousands; write one decimal mark and no groups",
            mz_show(cell).text, real.mark, reader->mark);
    if (real.mark)
        reader->mark = real.mark;
    return mz_table_add(reader->table, &real, reader->input->error);
}

static mz_code read_row(table_reader *reader, mz_span row) {
    mz_table *table = reader->table;
    mz_span cell, rest = row, word;
    mz_real real;
    if (!mz_next_cell(&rest, reader->separator, &cell))
        return MZ_OK;
    if (table->row_count == 0)
        reader->named_rows =
            table->has_corner ||
            (mz_next_word(&(mz_span){cell.at, cell.end}, &word) && !mz_field_real(word, &real));
    if (reader->named_rows) {
        add_name(&table->row_names, cell);
        row = rest;
    }
    const size_t first = table->count;
    while (next_number_cell(reader, &row, &cell))
        MZ_TRY(read_cell(reader, cell, table->count - first + 1));
    if (!MZ_RESERVE(table->rows, table->row_capacity, table->row_count + 1))
        return mz_out_of_memory(reader->input->error);
    table->rows[table->row_count++] =
        (mz_table_row){first, table->count - first, reader->input->line};
    return MZ_OK;
}

mz_code mz_table_read(mz_input *input, mz_table *table) {
    mz_span row;
    MZ_TRY(mz_input_sample(input, &row));
    table_reader reader = {input, table, mz_find_separator(input->options, row)};
    for (;;) {
        MZ_TRY(mz_input_row(input, reader.separator, &row));
        if (!row.at)
            break;
        row = without_brackets(row, reader.separator);
        if (table->row_count == 0 && reader.titles < MOST_TITLES && take_heading(&reader, row))
            reader.titles++;
        else
            MZ_TRY(read_row(&reader, row));
    }
    if (table->row_names.failed || table->column_names.failed)
        return mz_out_of_memory(input->error);
    return table->count ? MZ_OK : mz_input_fail(input, "the file holds no numbers");
}

/* Whether `count` values, `stride` apart, count up from 0 or 1. */
static bool counts_up(const double *values, size_t count, size_t stride) {
    for (size_t k = 0; k < count; k++)
        if (values[k * stride] != values[0] + (double)k)
            return false;
    return count > 1 && (values[0] == 0 || values[0] == 1);
}

/* Keeps `n` rows of `n` values, `stride` apart, from `first` on. */
static void keep_square(mz_table *table, size_t first, size_t n, size_t stride) {
    for (size_t i = 0; i < n && (first || stride != n); i++) {
        memmove(table->values + i * n, table->values + first + i * stride,
                n * sizeof *table->values);
        if (table->starts)
            memmove(table->starts + i * n, table->starts + first + i * stride,
                    n * sizeof *table->starts);
    }
    table->count = n * n;
}

/* The order that the first row states, if it is "n" or "n n" and cannot be a row itself. */
static size_t stated_order(const mz_table *table) {
    const size_t cells = table->rows[0].count;
    if (cells == 0 || cells > 2 || table->count == cells * cells || table->row_names.length)
        return 0;
    const double n = table->values[0];
    return n >= 1 && n <= MZ_MAX_MATRIX_ORDER && n == floor(n) && n == table->values[cells - 1]
               ? (size_t)n
               : 0;
}

static mz_code check_rows(mz_input *input, const mz_table *table, size_t from, size_t columns) {
    for (size_t i = from; i < table->row_count; i++)
        if (table->rows[i].count != columns) {
            input->line = table->rows[i].line;
            const bool last_is_short = i + 1 == table->row_count && table->rows[i].count < columns;
            return mz_input_fail(input, "the row has %zu numbers where %zu are expected%s",
                                 table->rows[i].count, columns,
                                 last_is_short ? ": the file is cut short" : "");
        }
    return MZ_OK;
}

mz_code mz_table_square(mz_input *input, mz_table *table, int *order) {
    const size_t stated = stated_order(table), rows = table->row_count;
    if (stated) {
        const size_t first = table->rows[0].count;
        if (table->count - first != stated * stated) {
            MZ_TRY(check_rows(input, table, 1, stated));
            return mz_input_fail(input, "the size line states %zu rows, but %zu follow", stated,
                                 rows - 1);
        }
        keep_square(table, first, stated, stated);
        *order = (int)stated;
        return MZ_OK;
    }
    /* Where blanks separate, a header of column numbers is one short of the indexed rows. */
    const size_t columns = table->rows[rows > 2].count;
    const bool header =
        rows > 2 && table->rows[0].count == rows - 1 && counts_up(table->values, rows - 1, 1);
    const size_t n = rows - header, first = table->rows[header].first;
    MZ_TRY(check_rows(input, table, header, header ? columns : table->rows[0].count));
    const bool index = columns == n + 1 && counts_up(table->values + first, n, columns);
    if (columns != n + index)
        return mz_input_fail(
            input, "the matrix is not square: it has %zu rows and %zu columns%s", rows, columns,
            rows < columns ? "; the file may be cut short"
            : table->row_names.length
                ? "; its first cell is no number, so the first column was taken for names"
                : "");
    if (n > MZ_MAX_MATRIX_ORDER)
        return mz_input_fail(input, "%zu rows are over the limit of %d", n, MZ_MAX_MATRIX_ORDER);
    if (header || index)
        mz_input_note(input, "took the first %s as labels",
                      !index   ? "row"
                      : header ? "row and column"
                               : "column");
    for (size_t i = 0; i < n && (header || index) && !table->row_names.failed; i++) {
        const double label = index ? table->values[first + i * columns] : table->values[i];
        mz_buffer_print(&table->row_names, "%" PRId64 "%c", (int64_t)label, 0);
    }
    keep_square(table, first + index, n, columns);
    *order = (int)n;
    return table->row_names.failed ? mz_out_of_memory(input->error) : MZ_OK;
}

void mz_table_into_matrix(mz_table *table, size_t first, int n, mz_matrix *draft) {
    keep_square(table, first, n, n);
    draft->n = n;
    draft->q = table->values;
    draft->written = (mz_numerals){table->numerals.text, table->starts};
    table->values = NULL;
    table->numerals.text = NULL;
    table->starts = NULL;
}

void mz_table_free(mz_table *table) {
    forget_numerals(table);
    free(table->values);
    free(table->rows);
    free(table->row_names.text);
    free(table->column_names.text);
    *table = (mz_table){0};
}
