#include "io/edge_layout.h"

#include "io/cells.h"
#include "io/labels.h"
#include "io/real.h"

enum { SAMPLE_ROWS = 64, MOST_HEADINGS = 20 };

typedef struct sample {
    mz_edge_row rows[SAMPLE_ROWS];
    int count;
} sample;

void mz_split_edge_row(mz_span line, char separator, mz_edge_row *row) {
    row->width = 0;
    for (mz_span cell; mz_next_cell(&line, separator, &cell); row->width++) {
        if (row->width >= 2 && cell.at < cell.end && (*cell.at == '{' || *cell.at == '#'))
            break;
        if (row->width < MZ_EDGE_CELLS)
            row->cells[row->width] = cell;
    }
}

/* SNAP has "# Nodes: n Edges: m". KONECT has "% sym ..." and then "% m n n". */
static mz_code read_comment(mz_graph_reader *reader, mz_span line, int number, bool *konect) {
    mz_span word, previous = {0};
    int64_t count;
    for (int place = 0; mz_next_word(&line, &word); place++, previous = word) {
        const bool kind = number == 1 && place == 1 && mz_span_is(previous, "%");
        if (kind && mz_span_is(word, "bip"))
            return mz_input_fail(reader->input,
                                 "this KONECT network is bipartite, and numbers each side from 1; "
                                 "give the sides distinct labels and drop '%% bip'");
        *konect |= kind && (mz_span_is(word, "sym") || mz_span_is(word, "asym"));
        if ((mz_span_is(previous, "edges:") || (*konect && number == 2 && place == 1)) &&
            mz_field_integer(word, &count))
            reader->stated_edges = count;
    }
    return MZ_OK;
}

static bool is_number(mz_span cell) {
    mz_real real;
    return mz_field_real(cell, &real);
}

static bool holds_integers(const mz_edge_row *row, int first_column) {
    int64_t value;
    return row->width >= first_column + 2 &&
           mz_label_is_integer(row->cells[first_column], &value) &&
           mz_label_is_integer(row->cells[first_column + 1], &value);
}

static bool find_named_ends(const mz_edge_row *row, int ends[2]) {
    static const char *const NAMES[][2] = {{"source", "target"},
                                           {"from", "to"},
                                           {"src", "dst"},
                                           {"src", "dest"},
                                           {"source", "destination"},
                                           {"node1", "node2"},
                                           {"node_1", "node_2"},
                                           {"id1", "id2"},
                                           {"id_1", "id_2"},
                                           {"vertex1", "vertex2"},
                                           {"head", "tail"},
                                           {"fromnodeid", "tonodeid"}};
    for (size_t pair = 0; pair < MZ_COUNT(NAMES); pair++) {
        int found[2] = {-1, -1};
        for (int k = 0; k < 2 * MZ_MIN(row->width, MZ_EDGE_CELLS); k++)
            if (mz_span_is(row->cells[k / 2], NAMES[pair][k % 2]))
                found[k % 2] = k / 2;
        if (found[0] >= 0 && found[1] >= 0) {
            ends[0] = found[0];
            ends[1] = found[1];
            return true;
        }
    }
    return false;
}

/* Rows of words above rows of integers; among names, the rows down to a recognisable header. */
static int count_headings(const sample *seen) {
    const mz_edge_row *rows = seen->rows;
    int headings = 0, words = 0, ends[2];
    while (words < seen->count && !is_number(rows[words].cells[0]) &&
           !(rows[words].width == 2 && is_number(rows[words].cells[1]) &&
             mz_span_length(rows[words].cells[0])))
        words++;
    bool integers_below = words < seen->count && words <= MOST_HEADINGS;
    for (int k = words; k < seen->count; k++)
        integers_below &= holds_integers(rows + k, 0) || (k + 1 == seen->count && k > words);
    if (integers_below)
        return words;
    for (int k = 0; k < MZ_MIN(seen->count, MOST_HEADINGS) && k <= headings + 1; k++) {
        const mz_edge_row *row = rows + k;
        if (find_named_ends(row, ends) || !mz_span_length(row->cells[0]))
            return k + 1;
        if (k == headings && k + 1 < seen->count && row->width > 2 && row[1].width == row->width &&
            !is_number(row->cells[2]) && is_number(row[1].cells[2]))
            return k + 1;
        headings += k == headings && row->width == 1 && k + 1 < seen->count;
    }
    return headings;
}

/* Whether the first of three integers counts the rows. A path or a cycle with weights does too, but
 * there the second follows it. */
static bool may_have_index(const sample *seen, int first_row) {
    int64_t first = 0, index, second;
    int followers = 0;
    for (int k = first_row; k < seen->count; k++) {
        const mz_edge_row *row = seen->rows + k;
        if (row->width < 3 || !mz_field_integer(row->cells[0], &index) ||
            is_number(row->cells[1]) != is_number(row->cells[2]) ||
            (is_number(row->cells[1]) && !holds_integers(row, 1)))
            return false;
        first = k == first_row ? index : first;
        if ((first != 0 && first != 1) || index != first + k - first_row)
            return false;
        followers += mz_field_integer(row->cells[1], &second) && second == index + 1;
    }
    return seen->count - first_row > 2 && followers < seen->count - first_row - 1;
}

static mz_code find_ends(const mz_graph_reader *reader, const sample *seen,
                         mz_edge_layout *layout) {
    const mz_edge_row *header = seen->rows + MZ_MAX(layout->headings - 1, 0);
    const int answer = reader->options.index_column;
    /* Where blanks separate, an index has no cell in the header. */
    const bool one_short = layout->headings && layout->headings < seen->count &&
                           header->width > 1 && header[1].width == header->width + 1;
    const bool counts_rows = may_have_index(seen, layout->headings);
    int shift = answer == MZ_ANSWER_YES;
    if (layout->headings && find_named_ends(header, layout->ends))
        shift = one_short && (shift || (!answer && counts_rows));
    else if (!answer && layout->headings &&
             (!mz_span_length(header->cells[0]) || (one_short && counts_rows)))
        shift = 1;
    else if (!answer && counts_rows)
        return mz_input_fail(reader->input,
                             "the first column counts the rows: it may be an index, or one end of "
                             "each edge; say --index-column yes or no");
    layout->ends[0] = MZ_MIN(layout->ends[0] + shift, MZ_EDGE_CELLS - 1);
    layout->ends[1] = MZ_MIN(layout->ends[1] + shift, MZ_EDGE_CELLS - 1);
    return MZ_OK;
}

mz_code mz_find_edge_layout(mz_graph_reader *reader, mz_edge_layout *layout) {
    mz_span start, line;
    sample seen = {.count = 0};
    bool konect = false;
    MZ_TRY(mz_input_sample(reader->input, &start));
    start = mz_whole_lines(start);
    *layout = (mz_edge_layout){mz_find_separator(&reader->options, start), .ends = {0, 1}};
    for (int number = 1; seen.count < SAMPLE_ROWS && mz_split_line(&start, &line); number++) {
        mz_edge_row *row = seen.rows + seen.count;
        mz_split_edge_row(mz_row_content(line, layout->separator), layout->separator, row);
        if (!row->width && !seen.count)
            MZ_TRY(read_comment(reader, line, number, &konect));
        seen.count += row->width > 0;
    }
    const int answer = reader->options.header, found = count_headings(&seen);
    layout->headings =
        answer == MZ_ANSWER_NO ? 0 : MZ_MAX(found, MZ_MIN(answer == MZ_ANSWER_YES, seen.count));
    MZ_TRY(find_ends(reader, &seen, layout));
    layout->numbered = layout->headings < seen.count &&
                       holds_integers(seen.rows + layout->headings, layout->ends[0]);
    int ends[2];
    if (!answer && layout->headings && !find_named_ends(seen.rows + layout->headings - 1, ends) &&
        mz_span_length(seen.rows[layout->headings - 1].cells[0]))
        mz_input_note(reader->input,
                      "took the first %d row%s for a title or header; --header no would not",
                      layout->headings, layout->headings > 1 ? "s" : "");
    return MZ_OK;
}
