/* Adjacency matrices, in text, Matrix Market or .npy. Any entry but 0 is an edge. An array of
 * pairs in .npy is a list of edges. */
#include "io/graph/column_names.h"
#include "io/graph/edge_row.h"
#include "io/graph/labels.h"
#include "io/graph/reader.h"
#include "io/matrix/matrix_market.h"
#include "io/matrix/npy.h"
#include "io/matrix/npz.h"
#include "io/text/cells.h"
#include "io/text/marks.h"
#include "io/text/square.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { WIDEST_EDGE_ROW = 4 };

/* The numbers of a table's first rows, without a header row or an index column. */
typedef struct body {
    int rows, width;
    bool zeros_and_ones, cornered;
    double corner[WIDEST_EDGE_ROW + 1][WIDEST_EDGE_ROW];
} body;

/* False if the row has a word beyond its first cell. */
static bool add_row(body *seen, mz_span row, char separator) {
    mz_span cell;
    int width = 0;
    bool binary = true, counting = true, named = false;
    for (int k = 0; mz_next_cell(&row, separator, &cell); k++) {
        mz_real real;
        while (cell.at < cell.end && *cell.at == '[')
            cell.at++;
        while (cell.at < cell.end && cell.end[-1] == ']')
            cell.end--;
        if (k == 0 && !seen->rows && !seen->cornered && cell.at == cell.end && separator != ' ')
            return seen->cornered = true;
        const bool numeric = mz_field_real(cell, &real);
        if (!numeric && k > 0 && cell.at < cell.end)
            return false;
        named |= !numeric && k == 0;
        if (!numeric || (k == 0 && seen->cornered))
            continue;
        if (seen->rows <= WIDEST_EDGE_ROW && width < WIDEST_EDGE_ROW)
            seen->corner[seen->rows][width] = real.value;
        binary &= real.value == 0 || real.value == 1;
        counting &= real.value == width++;
    }
    /* Pandas numbers its columns, and a title may end in a number. */
    if (!seen->rows && (width > 2 ? counting : named && width == 1))
        return true;
    seen->zeros_and_ones &= binary;
    seen->width = MZ_MAX(seen->width, width);
    seen->rows += width > 0;
    return true;
}

/* Whether what lies below a header and right of an index, each 0 or 1 wide, is a graph's matrix. */
static bool is_hollow_and_symmetric(const body *seen, int header, int index) {
    const int n = seen->width - index;
    for (int i = 0; i < n && n == seen->rows - header; i++)
        for (int j = 0; j <= i; j++)
            if (seen->corner[header + i][index + j] !=
                (i == j ? 0 : seen->corner[header + j][index + i]))
                return false;
    return n > 2 && n == seen->rows - header;
}

/* Whether the first row names the columns as the first column names the rows, in any order. */
static bool has_matching_labels(mz_span start, mz_dialect dialect) {
    mz_span header[WIDEST_EDGE_ROW + 2], line, cell;
    int names = 0, rows = 0, matched = 0, seen_width = 0;
    while (mz_split_line(&start, &line) && rows <= WIDEST_EDGE_ROW) {
        mz_span row = mz_row_content(line, dialect), first = {row.at, row.at};
        int width = 0;
        for (; width < (int)MZ_COUNT(header) && mz_next_cell(&row, dialect.separator, &cell);
             width++) {
            first = width ? first : cell;
            if (!names)
                header[width] = cell;
            else if (width && !mz_resembles_number(cell))
                return false;
        }
        for (int k = MZ_MAX(0, names - width + 1); k < names; k++)
            matched += mz_spans_equal(header[k], first) &&
                       (!mz_resembles_number(first) || width > names || !mz_span_length(header[0]));
        if (names && width && (width - names > 1 || width < names))
            return false;
        rows += names && width;
        seen_width = MZ_MAX(seen_width, names ? width : 0);
        names = names ? names : width;
    }
    return rows && rows == seen_width - 1 && matched == rows;
}

/* A small symmetric matrix, whose first two columns would make labels that nobody uses. */
static bool is_symmetric_with_fractions(const body *seen) {
    bool fractional = false;
    for (int i = 0; i < seen->width && seen->rows == seen->width; i++)
        for (int j = 0; j < seen->width; j++) {
            if (seen->corner[i][j] != seen->corner[j][i])
                return false;
            fractional |= j < 2 && (seen->corner[i][j] < 0 ||
                                    seen->corner[i][j] != floor(seen->corner[i][j]));
        }
    return fractional;
}

/* Two names for the ends, and one such as "weight". The vertices of a matrix have neither. */
static bool has_header_of_edges(mz_span start, mz_dialect dialect) {
    mz_edge_row header = {.width = 0};
    bool has_twins = false;
    bool has_other = false;
    for (mz_span line; !header.width && mz_split_line(&start, &line);)
        mz_split_edge_row(line, dialect, &header);
    for (int k = 0; k < mz_kept_cells(&header); k++) {
        has_other |= mz_span_length(header.cells[k]) > 1 &&
                     mz_role_of_name(header.cells[k]) >= MZ_ROLE_VALUE;
        for (int before = 0; before < k; before++)
            has_twins |= mz_are_twin_names(header.cells[before], header.cells[k]);
    }
    const bool is_plinks = header.width > 1 && mz_span_is(header.cells[1], "iid1");
    return is_plinks || (has_twins && has_other);
}

/* A list of edges is narrow, or much longer than it is wide. */
bool mz_looks_like_adjacency(mz_span start) {
    const mz_dialect dialect = mz_find_dialect(NULL, start);
    body seen = {.zeros_and_ones = true};
    if (mz_span_length(mz_whole_lines(start)))
        start = mz_whole_lines(start);
    else
        return !mz_sample_is_whole(start);
    if (has_matching_labels(start, dialect))
        return true;
    if (has_header_of_edges(start, dialect))
        return false;
    for (mz_span line; seen.rows <= seen.width + 2 && mz_split_line(&start, &line);)
        if (!add_row(&seen, mz_row_content(line, dialect), dialect.separator) && seen.rows)
            return false;
    if (seen.width > WIDEST_EDGE_ROW)
        return seen.rows <= seen.width + 1;
    for (int labels = 0; labels < 4; labels++)
        if (is_hollow_and_symmetric(&seen, labels / 2, labels % 2))
            return true;
    if (is_symmetric_with_fractions(&seen))
        return true;
    return seen.zeros_and_ones && seen.width > 0 &&
           (seen.rows == seen.width || (seen.width > 2 && seen.rows > 1));
}

void mz_add_adjacency(mz_graph_reader *reader, const double *entries, int n) {
    bool one_sided = false;
    reader->is_matrix = true;
    reader->builder.n = n;
    reader->builder.graph.labels.first = 1;
    for (size_t u = 0; u < (size_t)n; u++) {
        if (entries[u * n + u] != 0 && isnan(reader->options.threshold))
            mz_builder_add(&reader->builder, (int)u, (int)u);
        for (size_t v = u + 1; v < (size_t)n; v++) {
            const bool above = mz_judge_entry(reader, entries[u * n + v]),
                       below = mz_judge_entry(reader, entries[v * n + u]);
            one_sided |= above != below;
            if (above || below)
                mz_builder_add(&reader->builder, (int)u, (int)v);
        }
    }
    if (one_sided)
        mz_input_note(reader->input,
                      "the matrix is not symmetric; an entry on either side is an edge");
}

/* A short table of edges may happen to be square. It then has neither a matrix's symmetry nor its
 * even diagonal. */
static bool may_be_edges(const mz_graph_reader *reader, const double *entries, int n) {
    enum { WIDEST_SHORT_TABLE = 8 };
    bool symmetric = true;
    bool even = true;
    bool binary = true;
    if (!reader->may_be_table || n <= WIDEST_EDGE_ROW || n > WIDEST_SHORT_TABLE)
        return false;
    for (int u = 0; u < n; u++)
        for (int v = 0; v < n; v++) {
            symmetric &= entries[u * n + v] == entries[v * n + u];
            even &= u != v || entries[u * n + v] == entries[0];
            binary &= entries[u * n + v] == 0 || entries[u * n + v] == 1;
        }
    return !symmetric && !even && !binary;
}

static mz_code make_square(mz_graph_reader *reader, mz_table *table, int *n) {
    mz_error *error = reader->input->error;
    const mz_code code = mz_table_square(reader->input, table, n);
    if (code == MZ_ERROR_INPUT && reader->may_be_table && strstr(error->message, "not square"))
        mz_append(error->message, sizeof error->message, "; for a table of edges, give --ends");
    MZ_TRY(code);
    if (!table->row_names.length && may_be_edges(reader, table->values, *n))
        return mz_input_fail(reader->input,
                             "this may be a matrix or a table of edges; say --format "
                             "matrix, or name the ends' columns with --ends");
    return MZ_OK;
}

mz_code mz_read_adjacency(mz_graph_reader *reader) {
    mz_table table = {0};
    int n = 0;
    mz_code code = mz_table_read(reader->input, &table);
    if (code == MZ_OK)
        code = make_square(reader, &table, &n);
    if (code == MZ_OK)
        mz_add_adjacency(reader, table.values, n);
    if (code == MZ_OK)
        code = mz_adopt_names(table.row_names.length ? &table.row_names : &table.column_names,
                              reader->input, &reader->builder);
    if (code == MZ_OK && !table.row_names.length && reader->builder.graph.labels.names)
        mz_input_note(reader->input, "took line %" PRId64 " for the names of the vertices",
                      table.header_line);
    mz_table_free(&table);
    return code;
}

static mz_code refuse_oblong(const mz_input *input, int64_t rows, int64_t columns) {
    return mz_input_fail(input, "an adjacency matrix is square, not %" PRId64 " by %" PRId64, rows,
                         columns);
}

/* m rows of two, or two rows of m. A 2 by 2 matrix of a graph has no large diagonal. */
static bool holds_pairs(const mz_npy *array) {
    if (array->rows != array->columns)
        return array->columns == 2 || array->rows == 2;
    return array->rows == 2 && fmax(array->values[0], array->values[3]) > 1;
}

static mz_code add_pairs(mz_graph_reader *reader, const mz_npy *array, mz_end_list *list) {
    const size_t count = (size_t)array->rows * array->columns;
    for (size_t k = 0; k < count; k++) {
        const double label = array->values[array->columns == 2 ? k : k % 2 * count / 2 + k / 2];
        if (label != floor(label) || fabs(label) >= 0x1p53)
            return mz_input_fail(reader->input, "an end of edge %zu is no whole number below 2^53",
                                 k / 2 + 1);
        MZ_TRY(mz_ends_add_integer(list, reader->input, (int64_t)label));
    }
    reader->both_ways = true;
    return mz_ends_build(list, 0, reader->input, &reader->builder);
}

mz_code mz_read_npy_graph(mz_graph_reader *reader) {
    mz_npy array = {0};
    mz_end_list list = {0};
    mz_code code = mz_read_npy(reader->input, &array);
    if (code == MZ_OK && holds_pairs(&array))
        code = isnan(reader->options.threshold)
                   ? add_pairs(reader, &array, &list)
                   : mz_input_fail(reader->input,
                                   "--threshold needs values, and these pairs have none");
    else if (code == MZ_OK && array.rows == array.columns)
        mz_add_adjacency(reader, array.values, array.rows);
    else if (code == MZ_OK)
        code = refuse_oblong(reader->input, array.rows, array.columns);
    mz_ends_free(&list);
    free(array.values);
    return code;
}

mz_code mz_read_npz_graph(mz_graph_reader *reader) {
    mz_sparse_matrix matrix = {0};
    mz_code code = mz_read_npz(reader->input, &matrix);
    if (code == MZ_OK && matrix.rows != matrix.columns)
        code = refuse_oblong(reader->input, matrix.rows, matrix.columns);
    reader->both_ways = true;
    reader->is_matrix = true;
    reader->builder.n = matrix.rows;
    reader->builder.graph.labels.first = 1;
    for (size_t k = 0; k < matrix.count && code == MZ_OK; k++)
        if (mz_judge_entry(reader, matrix.entries[k].value))
            mz_builder_add(&reader->builder, matrix.entries[k].row, matrix.entries[k].column);
    free(matrix.entries);
    return code;
}

mz_code mz_read_market_graph(mz_graph_reader *reader) {
    mz_graph_builder *builder = &reader->builder;
    mz_market market;
    MZ_TRY(mz_market_open(&market, reader->input));
    if (market.rows != market.columns)
        return refuse_oblong(reader->input, market.rows, market.columns);
    reader->both_ways = !market.mirror;
    reader->is_matrix = true;
    reader->uncounted = builder->growing = market.entries < 0;
    builder->n = (int)(builder->growing ? market.commented_order : market.rows);
    reader->stated_edges = market.commented_entries;
    builder->graph.labels.first = 1;
    for (;;) {
        bool more;
        MZ_TRY(mz_market_next(&market, &more));
        if (!more)
            return MZ_OK;
        const int last = (int)MZ_MAX(market.row, market.column);
        builder->n = MZ_MAX(builder->n, last + 1);
        if (mz_judge_entry(reader, market.real.value))
            mz_builder_add(builder, (int)market.row, (int)market.column);
    }
}
