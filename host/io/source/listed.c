/* A data set in one file, as the benchmarks of graph networks have it. It begins with the number of
 * graphs. Each has a row with its order and its class, and then for each vertex a row with a tag,
 * the degree, the neighbours from 0, and perhaps attributes. */
#include "io/source/data_set.h"
#include "io/text/cells.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct listed_set {
    mz_collection base;
    mz_input *input;
    int64_t graphs;
    mz_buffer graph;
} listed_set;

static mz_code expect_end(const mz_input *input, mz_span row) {
    mz_span word;
    if (mz_next_word(&row, &word))
        return mz_input_fail(input, "the row should have ended before %s", mz_show(word).text);
    return MZ_OK;
}

static mz_code parse_count(const mz_input *input, mz_span row, int64_t *graphs) {
    MZ_TRY(mz_expect_integer(input, &row, "the number of graphs", 1, INT64_MAX, graphs));
    return expect_end(input, row);
}

static mz_code parse_head(const mz_input *input, mz_span row, int64_t *n) {
    mz_span class;
    MZ_TRY(mz_expect_integer(input, &row, "a graph's order", 0, MZ_MAX_VERTICES, n));
    MZ_TRY(mz_expect_word(input, &row, "a graph's class", &class));
    return expect_end(input, row);
}

/* A null `graph` only checks the row. */
static mz_code parse_vertex(const mz_input *input, mz_span row, int64_t v, int64_t n,
                            int64_t *degree, mz_buffer *graph) {
    int64_t tag, neighbour;
    MZ_TRY(mz_expect_integer(input, &row, "a vertex's tag", -INT64_MAX, INT64_MAX, &tag));
    MZ_TRY(mz_expect_integer(input, &row, "a degree", 0, INT32_MAX, degree));
    for (int64_t k = 0; k < *degree; k++) {
        MZ_TRY(mz_expect_integer(input, &row, "a neighbour", 0, n - 1, &neighbour));
        if (!graph)
            continue;
        mz_pack_integer(graph, v);
        mz_pack_integer(graph, neighbour);
    }
    return MZ_OK;
}

static bool cut_row(mz_span *text, mz_span *row) {
    while (mz_split_line(text, row))
        if (mz_span_length(mz_row_content(*row, MZ_WORDS)))
            return true;
    return false;
}

/* Other formats begin with a count too, but do not go on so for long. A file that is damaged or cut
 * short further down is still known for what it is. */
bool mz_looks_like_listed_graphs(mz_span start) {
    enum { CONVINCING_ROWS = 8 };
    const mz_input silent = {.name = ""};
    mz_span text = mz_whole_lines(start);
    mz_span row;
    int64_t graphs, n = 0, v = 0, degree, rows_with_edges = 0;
    if (!cut_row(&text, &row) || parse_count(&silent, row, &graphs) != MZ_OK)
        return false;
    while (rows_with_edges < CONVINCING_ROWS && cut_row(&text, &row)) {
        if (v < n) {
            if (parse_vertex(&silent, row, v++, n, &degree, NULL) != MZ_OK)
                return false;
            rows_with_edges += degree > 0;
            continue;
        }
        if (graphs-- == 0 || parse_head(&silent, row, &n) != MZ_OK)
            return false;
        v = 0;
    }
    return rows_with_edges == CONVINCING_ROWS || (rows_with_edges > 0 && !graphs && v == n);
}

static mz_code expect_row(const listed_set *self, mz_span *row) {
    MZ_TRY(mz_input_row(self->input, MZ_WORDS, row));
    if (row->at)
        return MZ_OK;
    return mz_input_fail(self->input,
                         "the file is cut short, after %" PRId64 " of %" PRId64 " graphs",
                         self->base.index, self->graphs);
}

static mz_code read_graph(listed_set *self) {
    mz_span row;
    int64_t n, degree;
    MZ_TRY(expect_row(self, &row));
    MZ_TRY(parse_head(self->input, row, &n));
    mz_pack_head(&self->graph, (mz_packed_head){MZ_LISTED_SET, (int32_t)n});
    for (int64_t v = 0; v < n; v++) {
        MZ_TRY(expect_row(self, &row));
        MZ_TRY(parse_vertex(self->input, row, v, n, &degree, &self->graph));
    }
    return MZ_OK;
}

static mz_code next_graph(mz_collection *base, mz_entry *entry, mz_collection **inner) {
    (void)inner;
    listed_set *self = (listed_set *)base;
    mz_input *input = self->input;
    mz_span row;
    if (!self->graphs) {
        MZ_TRY(expect_row(self, &row));
        MZ_TRY(parse_count(input, row, &self->graphs));
    }
    if (base->index == self->graphs) {
        MZ_TRY(mz_input_row(input, MZ_WORDS, &row));
        return row.at ? mz_input_fail(input, "the rows go on after the last of %" PRId64 " graphs",
                                      self->graphs)
                      : MZ_OK;
    }
    MZ_TRY(read_graph(self));
    entry->has_follower = !input->is_stream && base->index + 1 < self->graphs;
    return mz_hand_out_graph(&self->graph, entry, input->error);
}

static void release(mz_collection *base) {
    free(((listed_set *)base)->graph.text);
}

mz_collection *mz_collect_listed_graphs(mz_source_context *context, mz_input *input) {
    static const mz_collection_type TYPE = {next_graph, .release = release};
    listed_set *self = mz_collection_create(&TYPE, sizeof *self, context, input->path);
    if (self)
        self->input = input;
    return (mz_collection *)self;
}
