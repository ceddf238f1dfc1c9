/* DIMACS text in its dialects, and PACE, which is DIMACS with bare pairs for edges. */
#include "io/graph/reader.h"

#include <math.h>
#include <string.h>

/* The lower-case letter that makes up a line's first word, or 0. Any word in c is a comment. */
static char line_kind(mz_span word) {
    const char letter = (char)(*word.at | 0x20);
    if (letter == 'c' || *word.at == '%' || *word.at == '#')
        return 'c';
    return (char)(mz_span_length(word) == 1 && letter >= 'a' && letter <= 'z' ? letter : 0);
}

/* In a list of edges, "c", "e" and "p" may be labels; there one other label follows. */
bool mz_looks_like_dimacs(mz_span start) {
    bool commented = false;
    for (mz_span line, word; mz_split_line(&start, &line);) {
        mz_span second = {0};
        int64_t number;
        if (!mz_next_word(&line, &word))
            continue;
        const char kind = line_kind(word);
        const bool pair = mz_next_word(&line, &second) && !mz_span_length(mz_trim(line));
        if (kind == 'p' && !pair && second.at && !mz_span_starts(mz_trim(line), "{"))
            return true;
        if (kind == 'e' && !pair && mz_field_integer(second, &number))
            return true;
        commented |= mz_span_is(word, "c");
        if (kind != 'c')
            return false;
    }
    return commented;
}

bool mz_begins_with_problem_line(mz_span start) {
    mz_span line, words[5];
    int64_t number;
    size_t count = 0;
    while (!count && mz_split_line(&start, &line)) {
        while (count < MZ_COUNT(words) && mz_next_word(&line, words + count))
            count++;
        count = count && mz_span_is(words[0], "c") ? 0 : count;
    }
    return count == 4 && mz_span_is(words[0], "p") && !mz_field_integer(words[1], &number) &&
           mz_field_integer(words[2], &number) && mz_field_integer(words[3], &number);
}

mz_code mz_read_problem_line(mz_graph_reader *reader, mz_span rest) {
    mz_span kind, after_kind = rest;
    int64_t n;
    if (mz_next_word(&after_kind, &kind) && !mz_field_integer(kind, &n))
        rest = after_kind;
    if (mz_span_is(kind, "tw") || mz_span_is(kind, "td"))
        reader->format = MZ_FORMAT_PACE;
    if (mz_span_is(kind, "cnf") || mz_span_is(kind, "wcnf"))
        return mz_input_fail(reader->input, "this is a SAT formula, not a graph");
    MZ_TRY(
        mz_expect_integer(reader->input, &rest, "the number of vertices", 0, MZ_MAX_VERTICES, &n));
    reader->builder.n = (int)n;
    reader->builder.graph.labels.first = 1;
    return mz_expect_integer(reader->input, &rest, "the number of edges", 0, INT64_MAX,
                             &reader->stated_edges);
}

/* One more field is the edge's value. */
static mz_code read_edge(mz_graph_reader *reader, mz_span line) {
    int64_t u, v;
    mz_span value, word;
    bool kept = true;
    MZ_TRY(mz_expect_integer(reader->input, &line, "the first vertex", 1, reader->builder.n, &u));
    MZ_TRY(mz_expect_integer(reader->input, &line, "the second vertex", 1, reader->builder.n, &v));
    if (mz_next_word(&line, &value) && line_kind(value) != 'c' && mz_next_word(&line, &word) &&
        line_kind(word) != 'c')
        return mz_input_fail(reader->input, "%s follows the edge and its weight",
                             mz_show(word).text);
    if (!isnan(reader->options.threshold))
        MZ_TRY(mz_judge_edge(reader, value, &kept));
    if (kept)
        mz_builder_add(&reader->builder, (int)u - 1, (int)v - 1);
    return MZ_OK;
}

static mz_code read_weight(mz_graph_reader *reader, mz_span line) {
    int64_t v;
    mz_span weight;
    MZ_TRY(mz_expect_integer(reader->input, &line, "the vertex", 1, reader->builder.n, &v));
    MZ_TRY(mz_expect_word(reader->input, &line, "the weight", &weight));
    return mz_take_weight(reader, (size_t)v - 1, weight);
}

/* A line "v A B" gives a vertex's weight, unless a line "d" has announced coordinates. */
static bool holds_weight(const mz_graph_reader *reader, mz_span line) {
    mz_span word;
    int words = 0;
    while (mz_next_word(&line, &word) && line_kind(word) != 'c')
        words++;
    return words == 2 && !reader->has_coordinates;
}

static mz_code read_line(mz_graph_reader *reader, mz_span line) {
    mz_span rest = line, word;
    if (!mz_next_word(&rest, &word) || line_kind(word) == 'c')
        return MZ_OK;
    const char kind = line_kind(word);
    if (reader->stated_edges < 0) {
        if (kind == 'p')
            return mz_read_problem_line(reader, rest);
        return mz_input_fail(reader->input, "%s comes before the line 'p edge VERTICES EDGES'",
                             mz_show(mz_trim(line)).text);
    }
    int64_t number;
    switch (kind) {
    case 'p': /* some files begin their edges so */
        line = rest;
        if (mz_next_word(&line, &word) && !mz_field_integer(word, &number))
            return mz_input_fail(reader->input, "a second problem line");
        return read_edge(reader, rest);
    case 'e':
    case 'a':
        return read_edge(reader, rest);
    case 'n':
    case 'v':
        return kind == 'n' || holds_weight(reader, rest)
                   ? mz_defer_weight_fault(reader, read_weight(reader, rest))
                   : MZ_OK;
    case 'd': /* dimensions, colour lists and generator settings */
    case 'f':
    case 'x':
        reader->has_coordinates |= kind == 'd';
        return MZ_OK;
    default:
        if (mz_field_integer(word, &number))
            return read_edge(reader, line);
        return mz_input_fail(reader->input, "no DIMACS line begins with %s", mz_show(word).text);
    }
}

/* A blank and up to nine digits. */
static inline unsigned cut_plain_number(const char **at) {
    if (**at != ' ')
        return 0;
    ++*at;
    return mz_cut_digits(at, 9);
}

/* Nearly every line is just "e U V". Takes a run of such lines, and leaves any other, or any
 * fault, to read_line. */
static mz_code read_plain_edges(mz_graph_reader *reader) {
    enum { LONGEST = sizeof "e 123456789 123456789\r\n" };
    const unsigned n = isnan(reader->options.threshold) ? (unsigned)reader->builder.n : 0;
    mz_span bytes;
    MZ_TRY(mz_input_peek(reader->input, 0, &bytes));
    const char *line = bytes.at;
    while (bytes.end - line >= LONGEST && *line == 'e') {
        const char *at = line + 1;
        const unsigned u = cut_plain_number(&at) - 1, v = cut_plain_number(&at) - 1;
        at += *at == '\r';
        if (*at != '\n' || u >= n || v >= n)
            break;
        mz_builder_add(&reader->builder, (int)u, (int)v);
        reader->input->line++;
        line = at + 1;
    }
    mz_input_skip(reader->input, (size_t)(line - bytes.at));
    return MZ_OK;
}

mz_code mz_read_dimacs(mz_graph_reader *reader) {
    for (;;) {
        mz_span line;
        MZ_TRY(read_plain_edges(reader));
        MZ_TRY(mz_input_line(reader->input, &line));
        if (!line.at)
            break;
        MZ_TRY(read_line(reader, line));
    }
    if (reader->stated_edges < 0)
        return mz_input_fail(reader->input, "the file has no line 'p edge VERTICES EDGES'");
    return MZ_OK;
}
