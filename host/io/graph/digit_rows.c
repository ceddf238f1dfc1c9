/* Adjacency matrices with nothing between their digits. */
#include "io/graph/reader.h"
#include "io/text/cells.h"

static bool is_binary(mz_span row) {
    for (const char *digit = row.at; digit < row.end; digit++)
        if (*digit != '0' && *digit != '1')
            return false;
    return true;
}

bool mz_looks_like_digit_rows(mz_span start) {
    size_t width = 0;
    start = mz_whole_lines(start);
    for (mz_span line; mz_split_line(&start, &line);) {
        const mz_span row = mz_row_content(line, MZ_WORDS);
        if (!mz_span_length(row))
            continue;
        if (!is_binary(row) || mz_span_length(row) < 2 || (width && mz_span_length(row) != width))
            return false;
        width = mz_span_length(row);
    }
    return width;
}

mz_code mz_read_digit_rows(mz_graph_reader *reader) {
    mz_graph_builder *builder = &reader->builder;
    mz_input *input = reader->input;
    reader->is_matrix = true;
    reader->both_ways = true;
    builder->graph.labels.first = 1;
    for (int u = 0;; u++) {
        mz_span row;
        MZ_TRY(mz_input_row(input, MZ_WORDS, &row));
        if (!row.at && u == builder->n)
            return MZ_OK;
        if (!row.at)
            return mz_input_fail(input, "the matrix is cut short after %d of %d rows", u,
                                 builder->n);
        if (!u)
            builder->n = (int)MZ_MIN(mz_span_length(row), MZ_MAX_VERTICES);
        if (u == builder->n || mz_span_length(row) != (size_t)builder->n || !is_binary(row))
            return mz_input_fail(input, "the matrix should have %d rows of as many digits 0 and 1",
                                 builder->n);
        for (int v = 0; v < builder->n; v++)
            if (mz_judge_entry(reader, row.at[v] - '0'))
                mz_builder_add(builder, u, v);
    }
}
