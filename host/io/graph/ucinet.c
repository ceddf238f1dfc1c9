/* UCINET's DL files of one network: "dl n=5 format=edgelist1", perhaps labels, and "data:". */
#include "io/graph/labels.h"
#include "io/graph/reader.h"

#include <inttypes.h>
#include <stdlib.h>

typedef enum layout { FULL_MATRIX, EDGE_LIST, NODE_LIST } layout;

typedef struct dl_file {
    mz_graph_reader *reader;
    int64_t n;
    layout layout;
    bool embedded;  /* the data has labels in place of numbers */
    bool in_labels; /* between "labels:" and the next keyword */
    bool in_data;
    mz_buffer header; /* its words but the labels, each after a blank */
    mz_buffer names;
    mz_end_list ends;
} dl_file;

/* Blanks, commas and in the header "=" all separate. */
static bool next_token(mz_span *line, const char *separators, mz_span *token) {
    while (line->at < line->end && strchr(separators, *line->at))
        line->at++;
    const char *quote =
        mz_span_starts(*line, "\"") ? memchr(line->at + 1, '"', mz_span_length(*line) - 1) : NULL;
    if (quote) {
        *token = (mz_span){line->at + 1, quote};
        line->at = quote + 1;
        return true;
    }
    *token = (mz_span){line->at, line->at};
    while (token->end < line->end && !strchr(separators, *token->end))
        token->end++;
    line->at = token->end;
    return token->at < token->end;
}

static bool next_header_word(mz_span *text, mz_span *word) {
    return next_token(text, " \t\r\n,=", word);
}

static bool next_datum(mz_span *line, mz_span *word) {
    return next_token(line, " \t,", word);
}

bool mz_looks_like_ucinet(mz_span start) {
    static const char *const KEYWORDS[] = {"n", "nr", "nc", "nm", "format"};
    mz_span word;
    if (!next_header_word(&start, &word) || !mz_span_is(word, "dl") ||
        !next_header_word(&start, &word))
        return false;
    for (size_t k = 0; k < MZ_COUNT(KEYWORDS); k++)
        if (mz_span_is(word, KEYWORDS[k]))
            return true;
    return false;
}

static mz_code take_header_line(dl_file *self, mz_span line) {
    mz_span word;
    while (!self->in_data && next_header_word(&line, &word)) {
        self->in_data = mz_span_is(word, "data:");
        self->in_labels &= !mz_span_is(word, "labels") && !self->in_data;
        if (mz_span_is(word, "labels:"))
            self->in_labels = true;
        else if (self->in_labels)
            mz_buffer_add_name(&self->names, word.at, mz_span_length(word));
        else if (!self->in_data)
            mz_buffer_print(&self->header, " %.*s", (int)mz_span_length(word), word.at);
    }
    if (next_header_word(&line, &word))
        return mz_input_fail(self->reader->input,
                             "the data should begin on the line below 'data:'");
    return MZ_OK;
}

static bool take_setting(dl_file *self, mz_span key, mz_span value) {
    static const char *const LAYOUTS[] = {
        [FULL_MATRIX] = "fullmatrix", [EDGE_LIST] = "edgelist1", [NODE_LIST] = "nodelist1"};
    if (mz_span_is(key, "n"))
        return mz_field_integer(value, &self->n) && self->n <= MZ_MAX_VERTICES;
    if (mz_span_is(key, "labels")) {
        self->embedded = mz_span_starts(value, "embedded");
        return self->embedded;
    }
    for (size_t k = 0; k < MZ_COUNT(LAYOUTS) && mz_span_is(key, "format"); k++)
        if (mz_span_is(value, LAYOUTS[k])) {
            self->layout = k;
            return true;
        }
    return (mz_span_is(key, "nm") && mz_span_is(value, "1")) ||
           (mz_span_is(key, "diagonal") && mz_span_is(value, "present"));
}

static mz_code read_header(dl_file *self) {
    mz_input *input = self->reader->input;
    mz_span line, key, value;
    while (!self->in_data) {
        MZ_TRY(mz_input_line(input, &line));
        if (!line.at)
            return mz_input_fail(input, "the file is cut short before 'data:'");
        MZ_TRY(take_header_line(self, line));
    }
    if (self->header.failed)
        return mz_out_of_memory(input->error);
    line = mz_span_of(self->header.length ? self->header.text : "");
    mz_next_word(&line, &key);
    while (mz_next_word(&line, &key)) {
        mz_next_word(&line, &value);
        if (!take_setting(self, key, value))
            return mz_input_fail(input,
                                 "this UCINET file has %s %s; export one network of one mode, as "
                                 "fullmatrix, edgelist1 or nodelist1",
                                 mz_show(key).text, mz_show(value).text);
    }
    return self->n > 0 ? MZ_OK : mz_input_fail(input, "the header should state n");
}

static mz_code check_end(const dl_file *self, mz_span label) {
    int64_t number;
    if (self->embedded)
        return MZ_OK;
    return mz_expect_integer(self->reader->input, &label, "the vertex", 1, self->n, &number);
}

static mz_code read_list_row(dl_file *self, mz_span line) {
    mz_input *input = self->reader->input;
    const size_t place = self->ends.count;
    mz_span head, other, value;
    bool kept;
    if (!next_datum(&line, &head))
        return MZ_OK;
    MZ_TRY(check_end(self, head));
    MZ_TRY(mz_ends_add_vertex(&self->ends, input, head));
    while (next_datum(&line, &other)) {
        MZ_TRY(check_end(self, other));
        value = mz_span_of("");
        if (self->layout == EDGE_LIST && next_datum(&line, &value) && next_datum(&line, &head))
            return mz_input_fail(input, "a row of edgelist1 has two ends, and at most a value");
        MZ_TRY(mz_judge_edge(self->reader, value, &kept));
        if (kept)
            MZ_TRY(mz_ends_repeat(&self->ends, input, place));
        MZ_TRY((kept ? mz_ends_add : mz_ends_add_vertex)(&self->ends, input, other));
    }
    return MZ_OK;
}

static mz_code read_lists(dl_file *self) {
    mz_input *input = self->reader->input;
    mz_graph_builder *builder = &self->reader->builder;
    mz_span line;
    for (const char *name = self->names.text;
         self->embedded && self->names.length && name < self->names.text + self->names.length;
         name = strchr(name, 0) + 1)
        MZ_TRY(mz_ends_add_vertex(&self->ends, input, mz_span_of(name)));
    do {
        MZ_TRY(mz_input_line(input, &line));
        MZ_TRY(line.at ? read_list_row(self, line) : MZ_OK);
    } while (line.at);
    if (self->embedded)
        return mz_ends_build(&self->ends, 0, input, builder);
    if (self->ends.indices)
        return mz_input_fail(input, "the vertices should be plain numbers, or the labels embedded");
    builder->n = (int)self->n;
    builder->graph.labels.first = 1;
    for (size_t k = 0; k < self->ends.count; k++)
        self->ends.ends[k]--;
    mz_ends_join(&self->ends, 0, builder);
    return MZ_OK;
}

static mz_code read_network(dl_file *self) {
    mz_graph_reader *reader = self->reader;
    MZ_TRY(read_header(self));
    if (self->names.failed)
        return mz_out_of_memory(reader->input->error);
    reader->both_ways = true;
    reader->uncounted = self->layout != FULL_MATRIX;
    MZ_TRY(self->layout == FULL_MATRIX ? mz_read_adjacency(reader) : read_lists(self));
    if (reader->builder.n != self->n)
        return mz_input_fail(reader->input,
                             "the header states %" PRId64 " vertices, but there are %d", self->n,
                             reader->builder.n);
    return self->embedded ? MZ_OK : mz_adopt_names(&self->names, reader->input, &reader->builder);
}

mz_code mz_read_ucinet(mz_graph_reader *reader) {
    dl_file self = {reader, .ends.verbatim = true};
    const mz_code code = read_network(&self);
    free(self.header.text);
    free(self.names.text);
    mz_ends_free(&self.ends);
    return code;
}
