#include "io/graph/graph6.h"

#include <inttypes.h>

mz_span mz_graph6_content(mz_span line) {
    static const char *const HEADERS[] = {">>graph6<<", ">>sparse6<<", ">>digraph6<<"};
    line = mz_trim(line);
    for (size_t k = 0; k < MZ_COUNT(HEADERS) && line.at < line.end && *line.at == '>'; k++)
        if (mz_span_starts(line, HEADERS[k]))
            line.at += strlen(HEADERS[k]);
    if (line.at < line.end && *line.at == '#')
        line.end = line.at;
    return line;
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
        line = mz_graph6_content(line);
        if (line.at == line.end)
            continue;
        const mz_line_fit fit = mz_fit_of_graph6(line);
        const bool fits = fit == MZ_RIGHT_LENGTH;
        const bool foreign = !fits && (fit == MZ_NOT_SIX_BITS || is_capitalised_word(line));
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

bool mz_begins_with_graph6_lines(mz_span start) {
    while (start.end > start.at && start.end[-1] != '\n')
        start.end--;
    const tally seen = count_lines(start);
    return seen.fitting && !seen.foreign;
}

mz_code mz_is_graph6_list(mz_input *input, bool *is_list) {
    const int format = input->options->format;
    const bool told = format == MZ_FORMAT_GRAPH6 || format == MZ_FORMAT_SPARSE6;
    mz_span start;
    *is_list = false;
    if ((format && !told) || input->holds_arrays)
        return MZ_OK;
    MZ_TRY(mz_input_sample(input, &start));
    *is_list = mz_looks_like_graph6(start);
    if (!*is_list)
        MZ_TRY(mz_skip_titles(input, mz_is_graph6_throughout, is_list));
    *is_list |= told;
    return MZ_OK;
}

bool mz_graph6_line_is_at_hand(const mz_input *input) {
    const char *next = input->buffer + input->begin;
    const size_t unread = input->end - input->begin;
    if (!input->is_stream)
        return unread || !input->exhausted;
    return unread && *next >= ':' && memchr(next, '\n', unread);
}

mz_code mz_graph6_line(mz_input *input, mz_span *line) {
    do {
        MZ_TRY(mz_input_line(input, line));
        if (!line->at)
            return MZ_OK;
        *line = mz_graph6_content(*line);
    } while (line->at == line->end);
    if (*line->at == ':')
        mz_input_note_open_end(input);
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
    reader->format = *line.at == ':' ? MZ_FORMAT_SPARSE6 : MZ_FORMAT_GRAPH6;
    mz_error cause;
    if (mz_decode_graph6(line, &reader->builder, &cause) != MZ_OK)
        return mz_input_fail(input, "%s", cause.message);
    if (reader->options.index_is_meant)
        return MZ_OK;
    MZ_TRY(mz_graph6_line(input, &line));
    if (line.at)
        mz_input_note(
            input,
            "took the first of several graphs; --index picks another, and batch takes them all");
    return MZ_OK;
}
