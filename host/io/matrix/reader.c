/* Matrices and vectors from text, Matrix Market or .npy, recognised by their content. */
#include "io/matrix/reader.h"

#include "base/utf8.h"
#include "io/matrix/matrix_market.h"
#include "io/matrix/npy.h"
#include "io/matrix/npz.h"
#include "io/matrix/orlib.h"
#include "io/text/marks.h"
#include "io/text/square.h"
#include "io/text/titles.h"
#include "problem/rational.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The entries of a Matrix Market file, listed before the matrix is allocated on their strength. */
typedef struct listing {
    mz_table table;
    int (*positions)[2];
    size_t capacity;
} listing;

static mz_code list_entries(mz_market *market, listing *list) {
    for (;;) {
        bool more;
        MZ_TRY(mz_market_next(market, &more));
        if (!more)
            return mz_check_marks(market->input, ' ');
        for (int side = 0; side <= (market->mirror && market->row != market->column); side++) {
            if (!MZ_RESERVE(list->positions, list->capacity, list->table.count + 1))
                return mz_out_of_memory(market->input->error);
            list->positions[list->table.count][side] = (int)market->row;
            list->positions[list->table.count][!side] = (int)market->column;
            mz_real real = market->real;
            if (side && market->mirror < 0) {
                const bool negative = market->real.plain[0] == '-';
                real.value = -real.value;
                snprintf(real.plain, sizeof real.plain, "%s%.157s", negative ? "" : "-",
                         market->real.plain + negative);
            }
            MZ_TRY(mz_table_add(&list->table, &real, market->input->error));
        }
    }
}

static size_t place_of(const mz_market *market, const listing *list, size_t k) {
    return (size_t)list->positions[k][0] * market->columns + list->positions[k][1];
}

/* Joins the numerals of each position into a sum. `starts` holds their lengths, then where they
 * end. */
static void join_numerals(const mz_market *market, const listing *list, mz_numerals *joined) {
    const mz_table *table = &list->table;
    uint32_t *starts = joined->starts, used = 0;
    for (size_t k = 0; k < table->count; k++)
        starts[place_of(market, list, k)] +=
            strlen(table->numerals.text + table->starts[k] - 1) + 1;
    for (size_t at = 0; at < (size_t)(market->rows * market->columns); at++)
        if (starts[at])
            starts[at] = (used += starts[at]) + 1;
    for (size_t k = 0; k < table->count; k++) {
        const char *numeral = table->numerals.text + table->starts[k] - 1;
        uint32_t *start = starts + place_of(market, list, k);
        *start -= strlen(numeral) + 1;
        memcpy(joined->text + *start - 1, numeral, strlen(numeral));
        joined->text[*start - 1 + strlen(numeral)] = '+';
    }
    for (size_t at = 0; at < (size_t)(market->rows * market->columns); at++)
        if (starts[at] > 1)
            joined->text[starts[at] - 2] = '\0';
    joined->text[used - 1] = '\0';
}

/* Terms may cancel, as 0.3 - 0.1 - 0.2 do, so their sum is taken from the numerals. */
static mz_code add_up_exactly(const mz_market *market, mz_matrix *draft) {
    for (size_t at = 0; at < (size_t)(market->rows * market->columns); at++) {
        const char *sum =
            draft->written.starts[at] ? draft->written.text + draft->written.starts[at] - 1 : "";
        mz_arithmetic math = {0};
        mz_rational value = {0};
        if (strchr(sum, '+') && mz_rational_parse(&math, &value, sum) && !math.pool.failed)
            draft->q[at] = mz_rational_value(&value);
        const bool failed = math.pool.failed;
        mz_pool_free(&math.pool);
        if (failed)
            return mz_out_of_memory(market->input->error);
    }
    return MZ_OK;
}

static mz_code check_emptiness(const mz_input *input, int64_t rows, int64_t columns,
                               int64_t entries) {
    enum { MOST_EMPTY_ROWS = 4096 };
    if (MZ_MIN(rows, columns) < 1 || MZ_MAX(rows, columns) > MZ_MAX_MATRIX_ORDER)
        return mz_input_fail(input, "a matrix has 1 to %d rows and columns", MZ_MAX_MATRIX_ORDER);
    if ((MZ_MIN(rows, columns) - MOST_EMPTY_ROWS + 1) / 2 > entries)
        return mz_input_fail(input,
                             "%" PRId64 " rows with %" PRId64
                             " entries are over the limit of %d without any entry",
                             rows, entries, MOST_EMPTY_ROWS);
    return MZ_OK;
}

/* Entries that repeat a position add up, as in SciPy and MATLAB. */
static mz_code place_entries(const mz_market *market, listing *list, mz_matrix *draft) {
    const size_t count = (size_t)(market->rows * market->columns);
    MZ_TRY(check_emptiness(market->input, market->rows, market->columns, market->entries));
    const bool written = list->table.starts && market->rows <= MZ_MAX_WRITTEN_ORDER;
    draft->q = calloc(count, sizeof *draft->q);
    if (written)
        draft->written = (mz_numerals){malloc(list->table.numerals.length),
                                       calloc(count, sizeof *draft->written.starts)};
    if (!draft->q || (written && !(draft->written.starts && draft->written.text)))
        return mz_out_of_memory(market->input->error);
    bool repeats = false;
    for (size_t k = 0; k < list->table.count; k++) {
        double *entry = draft->q + place_of(market, list, k);
        repeats |= *entry != 0;
        if (!isfinite(*entry += list->table.values[k]))
            return mz_input_fail(market->input, "repeated entries add up to infinity");
    }
    if (repeats)
        mz_input_note(market->input, "added up the entries that repeat a position");
    draft->rounded = !written && list->table.rounded;
    if (written)
        join_numerals(market, list, &draft->written);
    return written && repeats ? add_up_exactly(market, draft) : MZ_OK;
}

static mz_code read_market(mz_input *input, mz_matrix *draft, int *columns) {
    mz_market market;
    draft->read_as.text = "A matrix in the format mtx.";
    MZ_TRY(mz_market_open(&market, input));
    if (market.entries < 0)
        return mz_input_fail(input, "the size line is missing");
    MZ_TRY(check_emptiness(input, market.rows, market.columns, INT64_MAX));
    listing list = {0};
    mz_code code = list_entries(&market, &list);
    if (code == MZ_OK)
        code = place_entries(&market, &list, draft);
    mz_table_free(&list.table);
    free(list.positions);
    draft->n = (int)market.rows;
    *columns = (int)market.columns;
    return code;
}

static mz_code read_npy(mz_input *input, mz_matrix *draft, int *columns) {
    mz_npy array = {0};
    const mz_code code = mz_read_npy(input, &array);
    draft->read_as.text = "A matrix in the format npy.";
    draft->q = array.values;
    draft->n = array.rows;
    *columns = array.columns;
    if (code == MZ_OK && array.rows > MZ_MAX_MATRIX_ORDER)
        return mz_input_fail(input, "%d rows are over the limit of %d", array.rows,
                             MZ_MAX_MATRIX_ORDER);
    return code;
}

static mz_code read_npz(mz_input *input, mz_matrix *draft, int *columns) {
    mz_sparse_matrix sparse = {0};
    mz_code code = mz_read_npz(input, &sparse);
    if (code == MZ_OK)
        code = check_emptiness(input, sparse.rows, sparse.columns, (int64_t)sparse.count);
    if (code == MZ_OK &&
        !(draft->q = calloc((size_t)sparse.rows * sparse.columns, sizeof *draft->q)))
        code = mz_out_of_memory(input->error);
    for (const struct mz_sparse_entry *entry = sparse.entries;
         code == MZ_OK && entry < sparse.entries + sparse.count; entry++)
        if (!isfinite(draft->q[(size_t)entry->row * sparse.columns + entry->column] = entry->value))
            code = mz_input_fail(input, "repeated entries add up to infinity");
    free(sparse.entries);
    draft->read_as.text = "A matrix in the format npz.";
    draft->n = sparse.rows;
    *columns = sparse.columns;
    return code;
}

/* Takes the names of the rows, or else of the columns, if there is one for each of n. */
static mz_code adopt_names(const mz_table *table, mz_matrix *draft, mz_error *error) {
    const mz_buffer *given = table->row_names.length ? &table->row_names : &table->column_names;
    mz_buffer names = {0};
    int count = 0;
    for (const char *name = given->text; given->length && name < given->text + given->length;
         name = strchr(name, 0) + 1) {
        if (!*name)
            continue;
        if (mz_is_utf8(name, strlen(name)))
            mz_buffer_add(&names, name, strlen(name));
        else
            mz_buffer_add_8_bit(&names, name, strlen(name), MZ_WINDOWS_1252);
        mz_buffer_add(&names, "", 1);
        count++;
    }
    if (count != draft->n) {
        free(names.text);
        return MZ_OK;
    }
    return (draft->names = mz_buffer_take(&names)) ? MZ_OK : mz_out_of_memory(error);
}

/* A vector in text is all its numbers, less a leading size, or the second of two columns. */
static void table_into_vector(mz_table *table, int length, mz_matrix *draft, int *columns) {
    const size_t n = (size_t)length;
    const size_t skipped = table->count == n + 1 && table->rows[0].count == 1 &&
                           (table->values[0] == length || table->values[0] == 0);
    const bool indexed = table->row_count == n && table->count == 2 * n &&
                         table->values[2 * n - 2] == table->values[0] + length - 1;
    draft->n = (int)MZ_MIN(indexed ? n : table->count - skipped, INT32_MAX);
    for (int i = 0; i < draft->n; i++)
        table->values[i] = table->values[indexed ? 2 * (size_t)i + 1 : i + skipped];
    draft->q = table->values;
    table->values = NULL;
    *columns = 1;
}

static mz_read_as describe_table(const mz_table *table) {
    if (mz_is_orlib_portfolio(table))
        return (mz_read_as){"A portfolio of OR-Library, as its covariance.", .chosen = true};
    if (table->row_names.length)
        return (mz_read_as){
            table->column_names.length
                ? "A table of numbers below a header; its first column has names."
                : "A table of numbers without a header; its first column has names.",
            .chosen = true};
    if (table->column_names.length)
        return (mz_read_as){"A table of numbers below a header.", .chosen = true};
    return (mz_read_as){"A table of numbers without a header."};
}

/* Reads draft->n rows of `columns` numbers: a matrix, or with a `length`, a vector. */
static mz_code read_array(mz_input *input, int format, int length, mz_matrix *draft, int *columns) {
    mz_span start;
    MZ_TRY(mz_input_sample(input, &start));
    if (input->holds_arrays || format == MZ_FORMAT_NPZ)
        return read_npz(input, draft, columns);
    if (format ? format == MZ_FORMAT_NPY : mz_looks_like_npy(start))
        return read_npy(input, draft, columns);
    MZ_TRY(mz_refuse_foreign(input, start));
    bool is_market = false;
    if (format != MZ_FORMAT_MATRIX)
        MZ_TRY(mz_recognise(input, mz_looks_like_market, &is_market));
    if (is_market || format == MZ_FORMAT_MATRIX_MARKET)
        return read_market(input, draft, columns);
    mz_table table = {0};
    mz_code code = mz_table_read(input, &table);
    if (code == MZ_OK)
        draft->read_as = describe_table(&table);
    if (code == MZ_OK && length)
        table_into_vector(&table, length, draft, columns);
    else if (code == MZ_OK && mz_is_orlib_portfolio(&table))
        code = mz_take_orlib_portfolio(input, &table, draft, columns);
    else if (code == MZ_OK && (code = mz_table_square(input, &table, columns)) == MZ_OK)
        mz_table_into_matrix(&table, 0, *columns, draft);
    if (code == MZ_OK)
        code = adopt_names(&table, draft, input->error);
    mz_table_free(&table);
    return code;
}

/* Where both have names, those decide; unless they have none in common, as "V1" and "1". */
static mz_code align_vector(mz_input *input, const mz_matrix *matrix, mz_matrix *vector,
                            mz_pool *pool) {
    const size_t n = matrix->n;
    int *places = mz_pool_alloc(pool, n, sizeof *places);
    double *given = mz_pool_alloc(pool, n, sizeof *given);
    size_t matched = 0, moved = 0;
    if (pool->failed || !mz_match_names(matrix->names, vector->names, n, places))
        return mz_out_of_memory(input->error);
    for (size_t j = 0; j < n; j++) {
        matched += places[j] >= 0;
        moved += places[j] >= 0 && places[j] != (int)j;
    }
    if (moved && matched < n)
        return mz_input_fail(
            input, "the linear term has only some of the matrix's names, in other places");
    memcpy(given, vector->q, n * sizeof *given);
    for (size_t j = 0; j < n && moved; j++)
        vector->q[places[j]] = given[j];
    if (moved)
        mz_input_note(input, "put the linear term in the order of the matrix, by its names");
    return MZ_OK;
}

static mz_code read_linear_term(const mz_options *options, mz_matrix *draft, mz_error *error) {
    mz_input input;
    mz_matrix vector = {0};
    int columns = 0;
    mz_options own = *options;
    own.member = NULL;
    mz_code code = mz_input_open(&input, options->linear, &own, error);
    if (code == MZ_OK)
        code = read_array(&input, MZ_FORMAT_AUTO, draft->n, &vector, &columns);
    if (code == MZ_OK && (MZ_MIN(vector.n, columns) != 1 || MZ_MAX(vector.n, columns) != draft->n))
        code =
            mz_input_fail(&input, "the linear term should be a vector of %d numbers, not %d by %d",
                          draft->n, vector.n, columns);
    mz_pool pool = {0};
    if (code == MZ_OK && draft->names && vector.names)
        code = align_vector(&input, draft, &vector, &pool);
    mz_pool_free(&pool);
    draft->linear = vector.q;
    vector.q = NULL;
    mz_matrix_clear(&vector);
    mz_input_close(&input);
    return code;
}

static mz_code read_draft(mz_input *input, mz_matrix *draft) {
    const mz_options *options = input->options;
    int columns;
    MZ_TRY(read_array(input, options ? options->format : MZ_FORMAT_AUTO, 0, draft, &columns));
    if (columns != draft->n)
        return mz_input_fail(input, "the matrix is not square: it has %d rows and %d columns",
                             draft->n, columns);
    if (options && options->linear)
        MZ_TRY(read_linear_term(options, draft, input->error));
    draft->source = strdup(input->path);
    return draft->source ? MZ_OK : mz_out_of_memory(input->error);
}

mz_code mz_read_matrix(mz_input *input, mz_matrix **matrix) {
    mz_matrix draft = {0};
    const mz_code code = read_draft(input, &draft);
    if (code == MZ_OK)
        return mz_matrix_finish(&draft, input->options, matrix, input->error);
    mz_matrix_clear(&draft);
    return code;
}

mz_code mz_matrix_read(const char *path, const mz_options *options, mz_matrix **matrix,
                       mz_error *error) {
    mz_input input;
    *matrix = NULL;
    mz_code code = mz_input_open(&input, path, options, error);
    if (code == MZ_OK)
        code = mz_read_matrix(&input, matrix);
    mz_input_close(&input);
    return code;
}
