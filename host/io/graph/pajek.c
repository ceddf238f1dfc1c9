/* Pajek's networks: "*Vertices n" with their names, then sections of edges or arcs. A project
 * has other objects beside its network, such as partitions, and these are passed over. */
#include "io/graph/labels.h"
#include "io/graph/reader.h"
#include "io/text/cells.h"
#include "io/text/marks.h"

#include <math.h>
#include <stdlib.h>

typedef enum section { PREAMBLE, VERTICES, PAIRS, LISTS, MATRIX } section;

typedef struct network {
    mz_graph_reader *reader;
    section within;
    int rows; /* read in this section */
    bool in_other_object;
    mz_buffer names;
} network;

static bool begins_other_object(mz_span line) {
    static const char *const OBJECTS[] = {"*partition", "*vector", "*permutation", "*cluster",
                                          "*hierarchy"};
    for (size_t k = 0; k < MZ_COUNT(OBJECTS); k++)
        if (mz_span_starts(line, OBJECTS[k]))
            return true;
    return false;
}

bool mz_looks_like_pajek(mz_span start) {
    for (mz_span line; mz_split_line(&start, &line);) {
        line = mz_row_content(line, MZ_WORDS);
        if (line.at < line.end)
            return mz_span_starts(line, "*vertices") || mz_span_starts(line, "*network") ||
                   begins_other_object(line);
    }
    return false;
}

static mz_code begin_section(network *self, mz_span line) {
    static const struct {
        const char *word;
        section begins;
    } SECTIONS[] = {{"*edges", PAIRS},
                    {"*arcs", PAIRS},
                    {"*edgeslist", LISTS},
                    {"*arcslist", LISTS},
                    {"*matrix", MATRIX}};
    mz_graph_reader *reader = self->reader;
    mz_span word;
    int64_t n;
    mz_next_word(&line, &word);
    self->rows = 0;
    if (mz_span_is(word, "*network"))
        return self->within == PREAMBLE
                   ? MZ_OK
                   : mz_input_fail(reader->input, "the project holds a second network; save the "
                                                  "one to solve in a file of its own");
    if (self->within == PREAMBLE && mz_span_is(word, "*vertices")) {
        MZ_TRY(mz_expect_integer(reader->input, &line, "the number of vertices", 0, MZ_MAX_VERTICES,
                                 &n));
        reader->builder.n = (int)n;
        self->within = VERTICES;
        return MZ_OK;
    }
    for (size_t k = 0; k < MZ_COUNT(SECTIONS) && self->within != PREAMBLE; k++)
        if (mz_span_is(word, SECTIONS[k].word)) {
            self->within = SECTIONS[k].begins;
            return MZ_OK;
        }
    return mz_input_fail(reader->input, "a Pajek network has no section %s here",
                         mz_show(word).text);
}

static mz_code read_matrix_row(network *self, mz_span line) {
    mz_graph_reader *reader = self->reader;
    const int n = reader->builder.n, row = self->rows++;
    reader->both_ways = true;
    reader->is_matrix = true;
    for (int column = 0; column < n && row < n; column++) {
        mz_real entry;
        MZ_TRY(mz_expect_real(reader->input, &line, "an entry of the matrix", &entry));
        if (row == column ? entry.value != 0 && isnan(reader->options.threshold)
                          : mz_judge_entry(reader, entry.value))
            mz_builder_add(&reader->builder, row, column);
    }
    return mz_span_length(mz_trim(line))
               ? mz_input_fail(reader->input, "the matrix is larger than %d by %d", n, n)
               : MZ_OK;
}

static mz_code read_row(network *self, mz_span line) {
    mz_graph_reader *reader = self->reader;
    int64_t u, v;
    mz_span name;
    if (begins_other_object(line))
        self->in_other_object = true;
    if (mz_span_starts(line, "*network"))
        self->in_other_object = false;
    if (self->in_other_object && (mz_span_starts(line, "*edges") || mz_span_starts(line, "*arcs")))
        return mz_input_fail(reader->input, "these edges belong to no network");
    if (self->in_other_object)
        return MZ_OK;
    if (*line.at == '*')
        return begin_section(self, line);
    if (self->within == PREAMBLE)
        return mz_input_fail(reader->input, "%s comes before the line '*Vertices N'",
                             mz_show(line).text);
    if (self->within == MATRIX)
        return read_matrix_row(self, line);
    MZ_TRY(mz_expect_integer(reader->input, &line, "the vertex", 1, reader->builder.n, &u));
    if (self->within == VERTICES) {
        if (u == ++self->rows && mz_next_cell(&line, ' ', &name))
            mz_buffer_add_name(&self->names, name.at, mz_span_length(name));
        return MZ_OK;
    }
    for (bool more = self->within == PAIRS; more || (self->within == LISTS && line.at < line.end);
         more = false) {
        MZ_TRY(mz_expect_integer(reader->input, &line, "its neighbour", 1, reader->builder.n, &v));
        mz_span value = {line.at, line.at};
        bool kept;
        if (self->within == PAIRS)
            mz_next_word(&line, &value);
        MZ_TRY(mz_judge_edge(reader, value, &kept));
        if (kept)
            mz_builder_add(&reader->builder, (int)u - 1, (int)v - 1);
    }
    return MZ_OK;
}

static mz_code read_network(network *self) {
    mz_input *input = self->reader->input;
    for (;;) {
        mz_span line;
        MZ_TRY(mz_input_row(input, MZ_WORDS, &line));
        if (!line.at)
            break;
        MZ_TRY(read_row(self, line));
    }
    if (self->within < PAIRS || (self->within == MATRIX && self->rows < self->reader->builder.n))
        return mz_input_fail(input, "the file is cut short before its edges end");
    return mz_adopt_names(&self->names, input, &self->reader->builder);
}

mz_code mz_read_pajek(mz_graph_reader *reader) {
    network self = {reader};
    reader->builder.graph.labels.first = 1;
    reader->uncounted = true;
    const mz_code code = read_network(&self);
    free(self.names.text);
    return code;
}
