/* METIS: a line "n m [format [weights]]", then one line of neighbours for each vertex. */
#include "io/graph/reader.h"

#include <inttypes.h>

typedef struct layout {
    int64_t n, edges;
    int sizes, weights; /* the numbers that come before a vertex's neighbours */
    bool edge_weights;
} layout;

static bool is_comment(mz_span line) {
    line = mz_trim(line);
    return line.at < line.end && (*line.at == '%' || *line.at == '#');
}

static bool precedes_header(mz_span line) {
    return is_comment(line) || !mz_span_length(mz_trim(line));
}

static bool parse_header(mz_span line, layout *header) {
    int64_t fields[4] = {-1, -1, 0, 1};
    mz_span word;
    for (size_t k = 0; mz_next_word(&line, &word); k++)
        if (k == MZ_COUNT(fields) || !mz_field_integer(word, fields + k) || fields[k] < 0)
            return false;
    const int64_t format = fields[2];
    if (fields[1] < 0 || fields[0] > MZ_MAX_VERTICES || format > 111 || format % 10 > 1 ||
        format / 10 % 10 > 1 || fields[3] > 1000)
        return false;
    *header = (layout){fields[0], fields[1], format >= 100, (int)(format / 10 % 10 * fields[3]),
                       format % 10};
    return true;
}

/* Sums to zero over arcs that each have their reverse. */
static uint64_t arc_checksum(int64_t u, int64_t v) {
    uint64_t state = (uint64_t)MZ_MIN(u, v) * (UINT64_C(1) << 32) + (uint64_t)MZ_MAX(u, v);
    return u == v ? 0 : u < v ? mz_split_mix(&state) : -mz_split_mix(&state);
}

typedef struct evidence {
    int64_t rows, arcs, inner_arcs; /* inner: between two of the rows in the sample */
    uint64_t checksum;
    bool looped;
    int least_width, most_width; /* of the rows that are not empty */
} evidence;

static bool weigh_row(const layout *header, mz_span line, int64_t v, evidence *seen) {
    int width = 0;
    for (mz_span word; mz_next_word(&line, &word); width++) {
        const int place = width - header->sizes - header->weights;
        int64_t u;
        if (place < 0 || (header->edge_weights && place % 2))
            continue;
        if (!mz_field_integer(word, &u) || u < 1 || u > header->n)
            return false;
        seen->arcs++;
        seen->looped |= u == v;
        seen->inner_arcs += u <= seen->rows && u != v;
        seen->checksum += u <= seen->rows ? arc_checksum(v, u) : 0;
    }
    seen->least_width = width ? MZ_MIN(seen->least_width, width) : seen->least_width;
    seen->most_width = MZ_MAX(seen->most_width, width);
    return !width || v <= header->n;
}

/* An edge list may begin alike. But its rows are of one width, and read as neighbours they are not
 * symmetric. */
bool mz_looks_like_metis(mz_span start) {
    const bool whole = mz_sample_is_whole(start);
    mz_span line = {0};
    layout header;
    start = mz_whole_lines(start);
    while (mz_split_line(&start, &line) && precedes_header(line)) {
    }
    if (!parse_header(line, &header))
        return false;
    evidence seen = {.least_width = INT32_MAX};
    for (mz_span rest = start; mz_split_line(&rest, &line);)
        seen.rows += !is_comment(line);
    for (int64_t v = 1; mz_split_line(&start, &line); v += !is_comment(line))
        if (!is_comment(line) && !weigh_row(&header, line, v, &seen))
            return false;
    if (seen.most_width > 0 &&
        (seen.least_width != seen.most_width || seen.most_width > 4 || seen.most_width == 1))
        return true;
    if (!seen.arcs)
        return !whole || (header.edges == 0 && seen.rows >= header.n &&
                          (seen.rows > 1 || !(header.n || header.edge_weights)));
    return seen.checksum == 0 && seen.inner_arcs > 0 && !seen.looped;
}

/* Takes up to nine digits and the blank after them, if they name a vertex. Otherwise gives 0. */
static inline int64_t cut_plain_neighbour(mz_span *line, int64_t n) {
    enum { MOST_DIGITS = 9 };
    if (mz_span_length(*line) <= MOST_DIGITS)
        return 0;
    const char *at = line->at;
    const unsigned u = mz_cut_digits(&at, MOST_DIGITS);
    if (*at != ' ' || u < 1 || u > n)
        return 0;
    line->at = at + 1;
    return u;
}

static mz_code read_vertex(mz_graph_reader *reader, const layout *header, int v, mz_span line,
                           uint64_t *checksum) {
    mz_input *input = reader->input;
    mz_span word;
    if (header->sizes)
        MZ_TRY(mz_expect_word(input, &line, "the size of the vertex", &word));
    for (int k = 0; k < header->weights; k++) {
        MZ_TRY(mz_expect_word(input, &line, "the weight", &word));
        MZ_TRY(k ? MZ_OK : mz_take_weight(reader, v, word));
    }
    for (line = mz_trim(line); line.at < line.end;) {
        int64_t u = cut_plain_neighbour(&line, header->n);
        if (!u)
            MZ_TRY(mz_expect_integer(input, &line, "a neighbour", 1, header->n, &u));
        if (header->edge_weights)
            MZ_TRY(mz_expect_word(input, &line, "the weight of the edge", &word));
        mz_builder_add(&reader->builder, v, (int)u - 1);
        *checksum += arc_checksum(v + 1, u);
    }
    return MZ_OK;
}

/* Editors drop empty lines at the end, so the symmetry and the count decide whether all is there.
 */
mz_code mz_read_metis(mz_graph_reader *reader) {
    mz_input *input = reader->input;
    mz_span line;
    layout header;
    do
        MZ_TRY(mz_input_line(input, &line));
    while (line.at && precedes_header(line));
    if (!parse_header(line, &header))
        return mz_input_fail(input, "a METIS file begins with 'VERTICES EDGES [FORMAT [WEIGHTS]]'");
    reader->builder.n = (int)header.n;
    reader->builder.graph.labels.first = 1;
    reader->stated_edges = header.edges;
    reader->both_ways = true;
    uint64_t checksum = 0;
    int v = 0;
    for (;;) {
        MZ_TRY(mz_input_line(input, &line));
        if (!line.at)
            break;
        if (v == header.n && !precedes_header(line))
            return mz_input_fail(input,
                                 "there are more lines than the %d vertices of the METIS header; "
                                 "if this is a list of edges, say --format edges",
                                 v);
        if (v < header.n && !is_comment(line))
            MZ_TRY(read_vertex(reader, &header, v++, line, &checksum));
    }
    if (v < header.n && (checksum || header.weights || reader->builder.arcs / 2 < header.edges))
        return mz_input_fail(input,
                             "the METIS file is cut short after %d of %" PRId64
                             " vertices; if it is a list of edges, say --format edges",
                             v, header.n);
    if (checksum)
        return mz_input_fail(
            input, "the METIS lists are not symmetric: a line is missing, added or cut short");
    return MZ_OK;
}
