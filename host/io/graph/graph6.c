#include "io/graph/graph6.h"

#include <inttypes.h>

static mz_span content(mz_span line) {
    line = mz_trim(line);
    line.at += mz_span_starts(line, ">>graph6<<")    ? 10
               : mz_span_starts(line, ">>sparse6<<") ? 11
                                                     : 0;
    if (line.at < line.end && *line.at == '#')
        line.end = line.at;
    return line;
}

static const char *first_stray(mz_span text) {
    for (; text.at < text.end; text.at++)
        if ((unsigned char)(*text.at - MZ_SIX_BIAS) > 63)
            return text.at;
    return NULL;
}

/* One character, or three after one '~', or six after two. -1 if the text ends first. */
static int64_t cut_order(mz_span *text) {
    int marks = 0;
    for (; marks < 2 && text->at < text->end && *text->at == '~'; marks++)
        text->at++;
    int64_t n = 0;
    for (int k = 0; k < MZ_MAX(1, 3 * marks); k++) {
        if (text->at == text->end)
            return -1;
        n = 64 * n + (*text->at++ - MZ_SIX_BIAS);
    }
    return n;
}

static size_t dense_length(int64_t n) {
    return (size_t)(n * (n - 1) / 2 + 5) / 6;
}

static bool is_capitalised_word(mz_span text) {
    for (const char *c = text.at + 1; c < text.end; c++)
        if (*c < 'a' || *c > 'z')
            return false;
    return mz_span_length(text) > 3 && *text.at >= 'A' && *text.at <= 'Z';
}

typedef struct tally {
    int lines, fitting, foreign; /* fitting: as long as the order calls for */
    size_t longest;
    bool begins_foreign;
} tally;

static tally count_lines(mz_span start) {
    tally seen = {0};
    for (mz_span line; seen.lines < 16 && mz_split_line(&start, &line);) {
        line = content(line);
        if (line.at == line.end)
            continue;
        const bool sparse = *line.at == ':';
        line.at += sparse;
        mz_span bits = line;
        const int64_t n = first_stray(line) ? -1 : cut_order(&bits);
        const bool fits =
            n >= 0 && (sparse || (n <= MZ_MAX_VERTICES && mz_span_length(bits) == dense_length(n)));
        const bool foreign = !fits && (first_stray(line) || is_capitalised_word(line));
        seen.begins_foreign |= foreign && !seen.fitting;
        seen.fitting += fits;
        seen.foreign += foreign;
        seen.lines++;
        seen.longest = MZ_MAX(seen.longest, mz_span_length(line));
    }
    return seen;
}

/* A word of letters may be a title, even one that fits, and "c" a comment. A list of graphs may
 * have bad lines, and a long line may be cut by the sample. */
bool mz_looks_like_graph6(mz_span start) {
    const tally seen = count_lines(start);
    if (mz_span_starts(mz_trim(start), ">>"))
        return true;
    if (seen.fitting)
        return !seen.begins_foreign && (seen.fitting > 1 || seen.foreign < 2);
    return !seen.foreign && seen.longest > 1;
}

bool mz_is_graph6_throughout(mz_span start) {
    const tally seen = count_lines(start);
    return seen.lines && !seen.foreign &&
           (mz_sample_is_whole(start)
                ? seen.fitting == seen.lines && (start.end[-1] == '\n' || seen.longest > 16)
                : seen.fitting >= seen.lines - 1);
}

mz_code mz_graph6_line(mz_input *input, mz_span *line) {
    do {
        MZ_TRY(mz_input_line(input, line));
        if (!line->at)
            return MZ_OK;
        *line = content(*line);
    } while (line->at == line->end);
    if (*line->at == ':')
        mz_input_note_open_end(input);
    return MZ_OK;
}

/* The upper triangle, by columns. */
static mz_code decode_dense(mz_graph_reader *reader, mz_span bits) {
    const int n = reader->builder.n;
    if (mz_span_length(bits) != dense_length(n))
        return mz_input_fail(
            reader->input, "a graph6 line for %d vertices needs %zu characters of edges, not %zu%s",
            n, dense_length(n), mz_span_length(bits),
            mz_span_length(bits) < dense_length(n) ? ": it is cut short" : "");
    int v = 1;
    int64_t first = 0; /* the row of the current character's first bit, counted in column v */
    for (; bits.at < bits.end; bits.at++, first += 6)
        for (unsigned rest = (unsigned)(*bits.at - MZ_SIX_BIAS); rest;) {
            const int bit = 31 - __builtin_clz(rest);
            rest ^= 1U << bit;
            while (first + 5 - bit >= v)
                first -= v++;
            if (v >= n)
                return mz_input_fail(reader->input, "the graph6 line has bits set in its padding");
            mz_builder_add(&reader->builder, v, (int)first + 5 - bit);
        }
    return MZ_OK;
}

/* Pairs of a bit, which advances the current vertex, and a vertex: a later one to jump to, or an
 * earlier one to join. */
static void decode_sparse(mz_graph_builder *builder, mz_span bits) {
    const int width = mz_sparse6_width(builder->n);
    uint64_t held = 0;
    int count = 0;
    for (int64_t v = 0; v < builder->n;) {
        for (; count <= width; count += 6) {
            if (bits.at == bits.end)
                return;
            held = held << 6 | (uint64_t)(*bits.at++ - MZ_SIX_BIAS);
        }
        count -= width + 1;
        const int64_t u = (int64_t)(held >> count & ((UINT64_C(1) << width) - 1));
        v += (int64_t)(held >> (count + width) & 1);
        if (u > v)
            v = u;
        else if (v < builder->n)
            mz_builder_add(builder, (int)u, (int)v);
    }
}

mz_code mz_decode_graph6(mz_graph_reader *reader, mz_span line) {
    line = content(line);
    const bool sparse = line.at < line.end && *line.at == ':';
    line.at += sparse;
    const char *stray = first_stray(line);
    if (stray)
        return mz_input_fail(reader->input, "%s is no character of graph6 or sparse6",
                             mz_show((mz_span){stray, stray + 1}).text);
    const int64_t n = cut_order(&line);
    if (n < 0 || n > MZ_MAX_VERTICES)
        return mz_input_fail(reader->input, "the line should begin with 0 to %d vertices",
                             MZ_MAX_VERTICES);
    reader->builder.n = (int)n;
    reader->format = sparse ? MZ_FORMAT_SPARSE6 : MZ_FORMAT_GRAPH6;
    if (!sparse)
        return decode_dense(reader, line);
    decode_sparse(&reader->builder, line);
    return MZ_OK;
}

mz_code mz_read_graph6(mz_graph_reader *reader) {
    mz_input *input = reader->input;
    const int64_t wanted = reader->options.index;
    mz_span line = {0};
    for (int64_t index = 0; !index || index <= wanted; index++) {
        MZ_TRY(mz_graph6_line(input, &line));
        if (!line.at)
            return mz_input_fail(input, "the file ends after %" PRId64 " graphs", index);
    }
    reader->builder.graph.index = wanted;
    MZ_TRY(mz_decode_graph6(reader, line));
    if (wanted || mz_options_get(input->options, "index"))
        return MZ_OK;
    MZ_TRY(mz_graph6_line(input, &line));
    if (line.at)
        mz_input_note(
            input,
            "took the first of several graphs; --index picks another, and batch takes them all");
    return MZ_OK;
}
