#include "io/text/table.h"

#include "io/text/cells.h"
#include "io/text/marks.h"
#include "io/text/titles.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_WRITTEN = (MZ_MAX_WRITTEN_ORDER + 1) * (MZ_MAX_WRITTEN_ORDER + 1) };

typedef struct table_reader {
    mz_input *input;
    mz_table *table;
    mz_dialect dialect;
    int headings;
    int header_width; /* the cells of the last heading */
    bool named_rows;
    bool saw_percentages; /* in what was taken for a heading */
    mz_buffer first_row;  /* its text, while it could still turn out to be a title */
} table_reader;

/* What kinds of cell a row has. */
typedef struct cell_counts {
    mz_span first;
    int cells, words, numbers; /* the last two leave out the first cell */
} cell_counts;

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
    table->rounded = table->rounded || !mz_real_is_exact(real);
    table->values[table->count++] = real->value;
    return table->numerals.failed ? mz_out_of_memory(error) : MZ_OK;
}

/* Arrays pasted from NumPy, JSON or MATLAB come in brackets. */
static mz_span without_brackets(mz_span row, char separator) {
    while (row.at < row.end && *row.at == '[')
        row = mz_trim((mz_span){row.at + 1, row.end});
    while (row.at < row.end && row.end[-1] == ']')
        row = mz_row_content((mz_span){row.at, row.end - 1}, (mz_dialect){separator});
    return row;
}

/* Tabs and blanks mix freely between numbers, so a cell may hold several. */
static bool is_word(mz_span cell) {
    for (mz_span part; mz_next_word(&cell, &part);)
        if (!mz_resembles_number(part) && !mz_marks_a_gap(part))
            return true;
    return false;
}

static cell_counts count_cells(mz_span row, char separator) {
    cell_counts seen = {{row.at, row.at}};
    for (mz_span cell; mz_next_cell(&row, separator, &cell); seen.cells++) {
        if (!seen.cells)
            seen.first = cell;
        else if (cell.at < cell.end)
            ++*(is_word(cell) ? &seen.words : &seen.numbers);
    }
    return seen;
}

/* A row above the numbers that has a word in its first cell alone may be a title such as "Week 3",
 * or the first of several named rows. The next row tells. */
static bool is_heading(const table_reader *reader, const cell_counts *row) {
    const bool fits_header = reader->dialect.separator != ' ' && row->cells == reader->header_width;
    if (reader->headings >= MZ_MOST_TITLES || (row->numbers && fits_header))
        return false;
    if (row->first.at == row->first.end || mz_span_is(row->first, "index") ||
        mz_span_is(row->first, "id"))
        return true;
    return is_word(row->first) ? row->words || row->cells == 1
                               : row->words && row->words >= row->numbers;
}

/* The last heading names the columns. */
static void take_heading(table_reader *reader, mz_span row, int64_t line) {
    mz_table *table = reader->table;
    reader->headings++;
    reader->header_width = 0;
    table->header_line = line;
    table->column_names.length = 0;
    for (mz_span cell; mz_next_cell(&row, reader->dialect.separator, &cell); reader->header_width++)
        mz_buffer_add_name(&table->column_names, cell.at, mz_span_length(cell));
}

/* A name may be a number if the header has an empty corner, or has that name first. */
static bool begins_with_name(const table_reader *reader, const cell_counts *row) {
    const char *corner = reader->table->column_names.text;
    if (is_word(row->first))
        return true;
    if (reader->header_width < 2 || reader->table->column_names.failed)
        return false;
    const char *name = strchr(corner, 0) + 1;
    return !*corner || (row->cells == reader->header_width && row->cells > 2 &&
                        strlen(name) == mz_span_length(row->first) &&
                        memcmp(name, row->first.at, strlen(name)) == 0);
}

static mz_code read_row(table_reader *reader, mz_span row) {
    const char separator = reader->dialect.separator;
    mz_table *table = reader->table;
    const size_t first = table->count;
    mz_span cell;
    if (reader->named_rows && mz_next_cell(&row, separator, &cell))
        mz_buffer_add_name(&table->row_names, cell.at, mz_span_length(cell));
    while (mz_next_cell(&row, (char)(separator == '\t' ? ' ' : separator), &cell)) {
        mz_real real;
        if (!mz_take_real(reader->input, cell, &real))
            return mz_refuse_entry(reader->input, cell, table->row_count, table->count - first);
        MZ_TRY(mz_table_add(table, &real, reader->input->error));
    }
    if (!MZ_RESERVE(table->rows, table->row_capacity, table->row_count + 1))
        return mz_out_of_memory(reader->input->error);
    table->rows[table->row_count++] =
        (mz_table_row){first, table->count - first, reader->input->line};
    return MZ_OK;
}

static void demote_first_row(table_reader *reader) {
    mz_table *table = reader->table;
    const char *text = reader->first_row.text;
    take_heading(reader, (mz_span){text, text + reader->first_row.length}, table->rows[0].line);
    table->count = table->row_count = table->row_names.length = 0;
    reader->input->marks = (mz_marks){0};
}

/* Until a second row of numbers is in, a row may be a heading or show the one before to be one. */
static mz_code read_early_row(table_reader *reader, mz_span row) {
    const mz_table *table = reader->table;
    const cell_counts seen = count_cells(row, reader->dialect.separator);
    if (table->row_count && reader->first_row.length &&
        (!is_word(seen.first) || !seen.numbers || (table->rows[0].count == 1 && seen.numbers > 1)))
        demote_first_row(reader);
    if (table->row_count)
        return read_row(reader, row);
    if (is_heading(reader, &seen)) {
        take_heading(reader, row, reader->input->line);
        return MZ_OK;
    }
    reader->named_rows = begins_with_name(reader, &seen);
    reader->first_row.length = 0;
    if (is_word(seen.first) && reader->headings < MZ_MOST_TITLES &&
        (seen.cells != reader->header_width || reader->dialect.separator == ' '))
        mz_buffer_add(&reader->first_row, row.at, mz_span_length(row));
    return reader->first_row.failed ? mz_out_of_memory(reader->input->error)
                                    : read_row(reader, row);
}

/* One percentage may be part of a name, but a row of them is data. */
static bool has_percentages(mz_span row, char separator) {
    int cells = 0, percentages = 0;
    for (mz_span cell; mz_next_cell(&row, separator, &cell); cells++)
        percentages += cell.at < cell.end && cell.end[-1] == '%' &&
                       mz_resembles_number(mz_trim((mz_span){cell.at, cell.end - 1}));
    return percentages && percentages >= cells - 1;
}

static mz_code read_rows(table_reader *reader) {
    for (;;) {
        mz_span row;
        MZ_TRY(mz_input_row(reader->input, reader->dialect, &row));
        if (!row.at)
            return MZ_OK;
        row = without_brackets(row, reader->dialect.separator);
        if (!reader->table->row_count && has_percentages(row, reader->dialect.separator))
            reader->saw_percentages = true;
        if (row.at < row.end)
            MZ_TRY((reader->table->row_count < 2 ? read_early_row : read_row)(reader, row));
    }
}

mz_code mz_table_read(mz_input *input, mz_table *table) {
    mz_span start;
    MZ_TRY(mz_input_sample(input, &start));
    table_reader reader = {input, table, mz_find_dialect(input->options, start)};
    const mz_code code = read_rows(&reader);
    free(reader.first_row.text);
    MZ_TRY(code);
    if (table->row_names.failed || table->column_names.failed)
        return mz_out_of_memory(input->error);
    if (!table->count && reader.saw_percentages)
        return mz_input_fail(input, "the entries have percent signs; write 4%% as 0.04");
    return table->count ? mz_check_marks(input, reader.dialect.separator)
                        : mz_input_fail(input, "the file holds no numbers");
}

void mz_table_keep_square(mz_table *table, size_t first, size_t n, size_t stride) {
    for (size_t i = 0; i < n && (first || stride != n); i++) {
        memmove(table->values + i * n, table->values + first + i * stride,
                n * sizeof *table->values);
        if (table->starts)
            memmove(table->starts + i * n, table->starts + first + i * stride,
                    n * sizeof *table->starts);
    }
    table->count = n * n;
}

void mz_table_into_matrix(mz_table *table, size_t first, int n, mz_matrix *draft) {
    mz_table_keep_square(table, first, n, n);
    draft->n = n;
    draft->q = table->values;
    draft->written = (mz_numerals){table->numerals.text, table->starts};
    draft->rounded = table->rounded && !table->starts;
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
