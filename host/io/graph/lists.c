/* A vertex and its neighbours on each line: adjacency lists, with or without a colon after the
 * vertex, and Cytoscape's SIF, which has the kind of relation there. */
#include "io/graph/column_names.h"
#include "io/graph/declared.h"
#include "io/text/cells.h"
#include "io/text/marks.h"

#include <inttypes.h>
#include <stdlib.h>

enum { SAMPLE_ROWS = 64 };

typedef struct list_row {
    mz_span head, rest;
    char separator;
    bool has_colon;
} list_row;

/* Commas part the neighbours too. */
static bool next_neighbour(list_row *row, mz_span *label) {
    for (;;) {
        if (row->separator == ' ')
            while (mz_span_starts(row->rest = mz_trim(row->rest), ","))
                row->rest.at++;
        if (!mz_next_cell(&row->rest, row->separator, label))
            return false;
        const char *comma = row->separator == ' ' && label->end == row->rest.at
                                ? memchr(label->at, ',', mz_span_length(*label))
                                : NULL;
        if (comma)
            label->end = row->rest.at = comma;
        if (label->at < label->end)
            return true;
    }
}

/* False for a line with no content. */
static bool split_row(mz_span line, char separator, list_row *row) {
    *row =
        (list_row){.rest = mz_row_content(line, (mz_dialect){separator}), .separator = separator};
    if (!next_neighbour(row, &row->head))
        return false;
    const mz_span rest = mz_trim(row->rest);
    if (mz_span_starts(rest, ":")) {
        row->has_colon = true;
        row->rest.at = rest.at + 1;
    } else if (row->head.end[-1] == ':') {
        row->has_colon = true;
        row->head.end--;
    }
    return true;
}

static int sample_rows(mz_span start, char separator, list_row rows[static SAMPLE_ROWS]) {
    int count = 0;
    start = mz_whole_lines(start);
    for (mz_span line; count < SAMPLE_ROWS && mz_split_line(&start, &line);)
        count += split_row(line, separator, rows + count);
    return count;
}

static bool is_head(const list_row *rows, int count, mz_span label) {
    for (int k = 0; k < count; k++)
        if (mz_spans_equal(rows[k].head, label))
            return true;
    return false;
}

/* NetworkX begins its lists with three comments, of which the second has the time. */
static bool is_from_networkx(mz_span start) {
    mz_span line;
    return mz_span_starts(start, "#") && mz_split_line(&start, &line) &&
           mz_span_starts(start, "# gmt ");
}

static bool is_usual_relation(mz_span word) {
    static const char *const RELATIONS[] = {"pp",
                                            "pd",
                                            "pr",
                                            "rc",
                                            "cr",
                                            "gl",
                                            "pm",
                                            "mp",
                                            "-",
                                            "--",
                                            "->",
                                            "<->",
                                            "interacts",
                                            "interacts_with",
                                            "interacts-with",
                                            "interacts with"};
    for (size_t k = 0; k < MZ_COUNT(RELATIONS); k++)
        if (mz_span_is(word, RELATIONS[k]))
            return true;
    return false;
}

/* Rows of one width would be an edge list or a matrix. Among others, a true list has each vertex at
 * the head of one row. */
static bool has_lists(mz_span start, bool marked_only) {
    list_row rows[SAMPLE_ROWS];
    const int count = sample_rows(start, ' ', rows);
    const bool all_seen = count < SAMPLE_ROWS && mz_sample_is_whole(start);
    int least = INT32_MAX, most = 0, colons = 0, relations = 0;
    bool closed = true;
    for (int k = 0; k < count; k++) {
        list_row row = rows[k];
        int width = 0;
        if (is_head(rows, k, row.head))
            return is_from_networkx(start);
        for (mz_span label; next_neighbour(&row, &label); width++) {
            closed &= !all_seen || is_head(rows, count, label);
            relations += !width && is_usual_relation(label) && !is_head(rows, count, label);
            if (mz_span_starts(label, "{"))
                return is_from_networkx(start);
        }
        colons += row.has_colon;
        least = k ? MZ_MIN(least, width) : least;
        most = k || all_seen ? MZ_MAX(most, width) : most;
        least = !k && all_seen ? width : least;
    }
    if (is_from_networkx(start) || (count && colons == count))
        return true;
    const bool is_sif = 2 * relations > count;
    return !marked_only && !colons && !is_sif && closed && most - least > !all_seen;
}

static bool has_semicolons(mz_span start) {
    return mz_find_dialect(NULL, start).separator == ';';
}

/* Gephi's lists have semicolons, and no row for a vertex whose edges are all listed elsewhere. So
 * the sign is ragged rows with distinct heads, whose later cells are mostly names that head rows.
 */
static bool has_gephis_lists(mz_span start) {
    list_row rows[SAMPLE_ROWS];
    const int count = sample_rows(start, ';', rows);
    int least = INT32_MAX, most = 0, later = 0, heads = 0;
    for (int k = 0; k < count; k++) {
        list_row row = rows[k];
        int width = 0;
        if (is_head(rows, k, row.head))
            return false;
        for (mz_span label; next_neighbour(&row, &label); width++) {
            later += width > 0;
            heads += width > 0 && !mz_resembles_number(label) && is_head(rows, count, label);
        }
        least = MZ_MIN(least, width);
        most = MZ_MAX(most, width);
    }
    const bool has_empty_cell = memmem(start.at, mz_span_length(start), ";;", 2);
    return least < most && heads && 2 * heads >= later && !has_empty_cell;
}

bool mz_looks_like_marked_lists(mz_span start) {
    return has_lists(start, /*marked_only=*/true) ||
           (has_semicolons(start) && has_gephis_lists(start));
}

bool mz_looks_like_lists(mz_span start) {
    return has_lists(start, /*marked_only=*/false);
}

static char separator_of_sif(mz_span start) {
    return memchr(start.at, '\t', mz_span_length(start)) ? '\t' : ' ';
}

/* A header shows a table, by its words or by having none that recurs. So do rows of one width with
 * a column, after the first targets, in which no cell is a vertex. */
static bool is_table(const list_row *rows, int count) {
    enum { FIRST_TARGET = 2, MOST_CELLS = 16 };
    mz_span cells[SAMPLE_ROWS][MOST_CELLS];
    int width = 0;
    for (int k = 0; k < count; k++) {
        list_row row = rows[k];
        int found = 1;
        cells[k][0] = row.head;
        for (mz_span cell; next_neighbour(&row, &cell); found++)
            if (found < MOST_CELLS)
                cells[k][found] = cell;
        if (k == 1 && found != width && count > 2) /* a header may have an empty cell */
            return is_table(rows + 1, count - 1) && !is_head(rows + 1, count - 1, rows->head);
        if (k && found != width)
            return false;
        width = found;
    }
    width = MZ_MIN(width, MOST_CELLS);
    if (width <= FIRST_TARGET)
        return false;
    for (int column = FIRST_TARGET + 1; column < width; column++) {
        bool has_vertex = false;
        for (int k = 0; k < count * count; k++)
            has_vertex |= mz_spans_equal(cells[k / count][column], cells[k % count][0]) ||
                          mz_spans_equal(cells[k / count][column], cells[k % count][FIRST_TARGET]);
        if (!has_vertex && count > 1)
            return true;
    }
    bool first_recurs = is_usual_relation(cells[0][1]) || count < 4;
    for (int k = 1; k < count; k++)
        for (int column = 0; column < width; column++)
            first_recurs |= mz_spans_equal(cells[0][column], cells[k][column]) ||
                            mz_spans_equal(cells[0][0], cells[k][column]);
    if (!first_recurs)
        return true;
    return count > 1 && mz_sounds_like_header(cells[0], width) && !is_usual_relation(cells[0][1]) &&
           !mz_share_stem(cells[0][0], cells[1][0]) && !is_head(rows + 1, count - 1, cells[0][0]);
}

/* The second cell is a word that is never a vertex. Either it is a usual one, or there are few such
 * words and the cells after it are names that also head rows. */
bool mz_looks_like_sif(mz_span start) {
    list_row rows[SAMPLE_ROWS];
    mz_span relations[SAMPLE_ROWS], label;
    const int count = sample_rows(start, separator_of_sif(start), rows);
    int edges = 0, kinds = 0, usual = 0, recurring = 0;
    for (int k = 0; k < count; k++) {
        list_row row = rows[k];
        if (!next_neighbour(&row, relations + kinds))
            continue;
        if (mz_resembles_number(relations[kinds]) || is_head(rows, count, relations[kinds]) ||
            !next_neighbour(&row, &label) ||
            memchr(rows[k].head.at, ',', (size_t)(label.at - rows[k].head.at)))
            return false;
        usual += is_usual_relation(relations[kinds]);
        recurring += !mz_resembles_number(label) && is_head(rows, count, label);
        edges++;
        int same = 0;
        while (!mz_spans_equal(relations[same], relations[kinds]))
            same++;
        kinds += same == kinds;
    }
    return edges && (usual == edges || (recurring && 2 * kinds <= edges)) && !is_table(rows, count);
}

static mz_code read_row(mz_declared_graph *graph, list_row row, bool has_relation) {
    const mz_input *input = graph->reader->input;
    mz_span label;
    int neighbours = 0;
    const size_t head = graph->ends.count;
    MZ_TRY(mz_declare_vertex(graph, row.head));
    has_relation = has_relation && next_neighbour(&row, &label);
    for (; next_neighbour(&row, &label) && !mz_span_starts(label, "#"); neighbours++) {
        if (!mz_has_balanced_brackets(label) || mz_span_starts(label, "{") ||
            memchr(label.at, ':', row.has_colon ? mz_span_length(label) : 0))
            return mz_input_fail(input, "%s is no neighbour: this is no plain list of neighbours",
                                 mz_show(label).text);
        MZ_TRY(mz_ends_repeat(&graph->ends, input, head));
        MZ_TRY(mz_ends_add(&graph->ends, graph->reader->input, label));
    }
    return has_relation && !neighbours ? mz_input_fail(input, "the relation has no target") : MZ_OK;
}

/* In NetworkX's other layout a line gives a vertex and its degree, and the last degree is 0. Of
 * plain lists, not every line can have just a 0 after its vertex. */
static bool has_only_degrees(mz_span start) {
    list_row rows[SAMPLE_ROWS];
    mz_span label;
    const int count = sample_rows(start, ' ', rows);
    for (int k = 0; k < count; k++)
        if (!next_neighbour(rows + k, &label) || !mz_span_is(label, "0"))
            return false;
    return count > 0;
}

static mz_code read_rows(mz_declared_graph *graph, char separator, bool has_relation) {
    mz_input *input = graph->reader->input;
    bool below_header = graph->reader->options.header != MZ_ANSWER_YES;
    int64_t marked_rows = 0;
    graph->reader->uncounted = true;
    for (;;) {
        mz_span line;
        list_row row;
        MZ_TRY(mz_input_line(input, &line));
        if (!line.at)
            return graph->count ? MZ_OK : mz_input_fail(input, "the file holds no graph");
        if (!split_row(line, separator, &row)) {
            if (graph->count && mz_may_be_marked_row(line, separator) && !marked_rows++)
                mz_input_note(input, "took line %" PRId64 ", and any like it, for a comment",
                              input->line);
            continue;
        }
        if (below_header)
            MZ_TRY(read_row(graph, row, has_relation));
        below_header = true;
    }
}

mz_code mz_read_lists(mz_graph_reader *reader) {
    mz_declared_graph graph = mz_declared_graph_for(reader);
    mz_span start;
    MZ_TRY(mz_input_sample(reader->input, &start));
    if (is_from_networkx(start) && has_only_degrees(start))
        return mz_input_fail(
            reader->input,
            "this is NetworkX's multiline adjacency list; write it with write_adjlist");
    const bool lenient =
        reader->options.format || (!is_from_networkx(start) && mz_looks_like_marked_lists(start));
    return mz_declared_end(
        &graph, lenient ? MZ_AT_WILL : MZ_ONCE_EACH,
        read_rows(&graph, has_semicolons(start) ? ';' : ' ', /*has_relation=*/false));
}

mz_code mz_read_sif(mz_graph_reader *reader) {
    mz_declared_graph graph = mz_declared_graph_for(reader);
    mz_span start;
    MZ_TRY(mz_input_sample(reader->input, &start));
    return mz_declared_end(&graph, MZ_AT_WILL,
                           read_rows(&graph, separator_of_sif(start), /*has_relation=*/true));
}
