#include "io/graph/edge_layout.h"

#include "io/graph/column_names.h"
#include "io/graph/columns.h"
#include "io/graph/labels.h"
#include "io/text/real.h"

/* More rows tell headings from edges more surely, at a cost that grows as their square. */
enum { SAMPLE_ROWS = 64, EVIDENCE_BYTES = 16 * MZ_SAMPLE_SIZE };

typedef struct sample {
    mz_edge_row rows[SAMPLE_ROWS];
    int count;
    mz_span text;    /* of these rows, and of many more */
    mz_span comment; /* the last above the rows */
    /* The later half, which holds no headings. */
    const mz_edge_row *typical; /* of the commonest width */
    uint64_t numeric;           /* the columns that have only numbers */
} sample;

/* SNAP has "# Nodes: n Edges: m". KONECT has "% sym ..." and then "% m n n". */
static mz_code read_comment(mz_graph_reader *reader, mz_span line, int number, bool *konect,
                            int64_t *vertices) {
    mz_span word, previous = {0};
    int64_t count;
    for (int place = 0; mz_next_word(&line, &word); place++, previous = word) {
        const bool kind = number == 1 && place == 1 && mz_span_is(previous, "%");
        if (kind && mz_span_is(word, "bip"))
            return mz_input_fail(reader->input,
                                 "this KONECT network is bipartite, and numbers each side from 1; "
                                 "give the sides distinct labels and drop '%% bip'");
        *konect |= kind && (mz_span_is(word, "sym") || mz_span_is(word, "asym"));
        if (mz_span_is(previous, "nodes:") && mz_field_integer(word, &count))
            *vertices = count;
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

static bool has_integer_ends(const mz_edge_row *row, const int ends[2]) {
    int64_t value;
    return MZ_MAX(ends[0], ends[1]) < mz_kept_cells(row) &&
           mz_label_is_integer(row->cells[ends[0]], &value) &&
           mz_label_is_integer(row->cells[ends[1]], &value);
}

static bool has_standard_ends(const mz_edge_row *row) {
    int ends[2];
    return mz_find_standard_ends(row->cells, mz_kept_cells(row), ends);
}

/* Pandas calls unnamed columns 0, 1 and so on. */
static bool numbers_columns(const mz_edge_row *row) {
    enum { DIGITS = 10 };
    for (int k = 0; k < MZ_MIN(row->width, DIGITS); k++)
        if (!mz_span_is(row->cells[k], (char[]){(char)('0' + k), 0}))
            return false;
    return row->width > 1;
}

static bool holds_plain_integer(const mz_edge_row *row) {
    int64_t value;
    return mz_field_integer(row->cells[0], &value) ||
           (row->width > 1 && mz_field_integer(row->cells[1], &value));
}

static uint64_t numeric_columns(const mz_edge_row *row) {
    uint64_t columns = 0;
    for (int k = 0; k < mz_kept_cells(row); k++)
        columns |= (uint64_t)is_number(row->cells[k]) << k;
    return columns;
}

static void study_body(sample *seen) {
    const mz_edge_row *first = seen->rows + seen->count / 2, *end = seen->rows + seen->count;
    int most = 0;
    for (const mz_edge_row *row = first; row < end; row++) {
        int alike = 0;
        for (const mz_edge_row *other = first; other < end; other++)
            alike += other->width == row->width;
        if (row->width > 1 && alike >= most) {
            most = alike;
            seen->typical = row;
        }
    }
    seen->numeric = seen->typical ? numeric_columns(seen->typical) : 0;
    for (const mz_edge_row *row = first; row < end && seen->typical; row++)
        if (row->width == seen->typical->width && (numeric_columns(row) || !seen->numeric))
            seen->numeric &= numeric_columns(row);
}

static int cells_with_digits(const mz_edge_row *row) {
    int count = 0;
    for (int k = 0; k < mz_kept_cells(row); k++) {
        const char *at = row->cells[k].at;
        while (at < row->cells[k].end && (*at < '0' || *at > '9'))
            at++;
        count += at < row->cells[k].end;
    }
    return count;
}

/* Words above codes, as in "gene,partner" above "G17,G4". */
static bool alone_lacks_digits(const sample *seen, const mz_edge_row *row) {
    for (const mz_edge_row *below = row + 1; below < seen->rows + seen->count; below++)
        if (cells_with_digits(below) < 2)
            return false;
    return row->width > 1 && !cells_with_digits(row);
}

/* Whether a column after the first two has at most a few values below the row, as relations do. */
static bool heads_relations(const sample *seen, const mz_edge_row *row) {
    enum { ROWS_A_VALUE = 3 };
    const mz_edge_row *end = seen->rows + seen->count;
    for (int k = 2; k < mz_kept_cells(row); k++) {
        int values = 0;
        for (const mz_edge_row *below = row + 1; below < end; below++) {
            const mz_edge_row *same = row + 1;
            if (k >= mz_kept_cells(below))
                return false;
            while (!mz_spans_equal(same->cells[k], below->cells[k]))
                same++;
            values += same == below;
        }
        if (ROWS_A_VALUE * values < end - row)
            return true;
    }
    return false;
}

/* Above a table of names, only its words show a header. They neither recur nor have the like below.
 */
static bool is_header_by_words(const sample *seen, const mz_edge_row *row) {
    const mz_edge_row *end = seen->rows + seen->count;
    if (numeric_columns(row))
        return false;
    if (end - row < 3) /* too few rows to tell two names by */
        return row + 1 == end && row->width > 2 &&
               mz_sounds_like_header(row->cells, mz_kept_cells(row));
    const bool leaves_last_unnamed =
        row->width > 1 && row->width < row->padded_width && seen->numeric >> mz_kept_cells(row) & 1;
    if (!leaves_last_unnamed && !alone_lacks_digits(seen, row) && !heads_relations(seen, row) &&
        !mz_sounds_like_header(row->cells, mz_kept_cells(row)))
        return false;
    for (const mz_edge_row *below = row + 1; below < end; below++)
        for (int k = 0; k < MZ_MIN(mz_kept_cells(row), mz_kept_cells(below)); k++) {
            const bool is_telling = k < 2 || mz_span_length(row->cells[k]) > 1;
            if (is_telling && mz_share_stem(row->cells[k], below->cells[k]))
                return false;
            for (int other = 0; other < mz_kept_cells(row); other++)
                if (mz_spans_equal(row->cells[other], below->cells[k]))
                    return false;
        }
    return true;
}

/* Whether a word in its first two cells is at an end of another row below. */
static bool has_label_of_edge(const sample *seen, const mz_edge_row *row) {
    for (const mz_edge_row *below = row + 1; below < seen->rows + seen->count; below++) {
        int shared = 0;
        for (int k = 0; k < MZ_MIN(below->width, 2); k++)
            shared +=
                !is_number(below->cells[k]) && (mz_spans_equal(below->cells[k], row->cells[0]) ||
                                                mz_spans_equal(below->cells[k], row->cells[1]));
        if (shared == 1)
            return true;
    }
    return false;
}

typedef enum role { EDGE, TITLE, HEADER } role;

/* A row is no edge if it has words, and another shape than the rows further down. */
static role role_of(const sample *seen, const mz_edge_row *row) {
    const mz_edge_row *typical = seen->typical;
    const uint64_t numeric = numeric_columns(row);
    if (has_standard_ends(row))
        return HEADER;
    if (!typical || row == typical || (numeric & 3) == (row->width > 1 ? 3 : 1) ||
        mz_marks_a_gap(row->cells[0]) || (row->width > 1 && mz_marks_a_gap(row->cells[1])))
        return EDGE;
    if (!mz_span_length(row->cells[0]))
        return HEADER;
    if (row->width < 2 || row->has_dictionary != typical->has_dictionary)
        return TITLE;
    if (!mz_are_as_wide(row, typical) && !row->runs_on && !typical->runs_on)
        return seen->numeric || typical - row > 1 ? TITLE : EDGE;
    uint64_t filled = 0;
    for (int k = 0; k < mz_kept_cells(row); k++)
        filled |= (uint64_t)!mz_marks_a_gap(row->cells[k]) << k;
    const uint64_t words_above_numbers = seen->numeric & filled & ~numeric;
    const bool are_labels = words_above_numbers <= 3 && has_label_of_edge(seen, row);
    return words_above_numbers && !are_labels ? HEADER : EDGE;
}

/* Below a header, a row with a word in place of its value is no second header. */
static bool is_damaged_edge(const mz_edge_row *header, const mz_edge_row *row) {
    if (has_standard_ends(row) || !mz_are_as_wide(header, row))
        return false;
    return numeric_columns(row) || (mz_sounds_like_header(header->cells, mz_kept_cells(header)) &&
                                    !mz_sounds_like_header(row->cells, mz_kept_cells(row)));
}

/* The rows above the edges. `*header` is the last of them, if that has a cell for each column. */
static int count_headings(const sample *seen, int answer, const mz_edge_row **header) {
    int headings = 0;
    for (*header = NULL; headings < MZ_MIN(seen->count, MZ_MOST_TITLES); headings++) {
        const mz_edge_row *row = seen->rows + headings;
        const bool numbering = !*header && headings + 1 < seen->count && numbers_columns(row) &&
                               !holds_plain_integer(row + 1);
        const bool above_header = !headings && seen->count > 2 && has_standard_ends(row + 1);
        const bool worded = !*header && !above_header &&
                            mz_are_as_wide(row, seen->typical ? seen->typical : row) &&
                            is_header_by_words(seen, row);
        const role found = numbering || worded ? HEADER : above_header ? TITLE : role_of(seen, row);
        const bool named = *header && has_standard_ends(*header);
        if (named && (seen->numeric & 3) == 3 && found != EDGE && !numeric_columns(row))
            continue; /* units, or the like */
        if (*header && found == HEADER && is_damaged_edge(*header, row))
            break;
        if (found == EDGE || ((found == HEADER || above_header) && answer == MZ_ANSWER_NO) || named)
            break;
        *header = found == HEADER ? row : NULL;
    }
    if (answer == MZ_ANSWER_YES && !*header && headings < seen->count)
        *header = seen->rows + headings++;
    return headings;
}

/* Cuts the next row with any cell off `text`. */
static bool next_row(mz_span *text, mz_dialect dialect, mz_edge_row *row) {
    mz_span line;
    do {
        if (!mz_split_line(text, &line))
            return false;
        mz_split_edge_row(line, dialect, row);
    } while (!row->width);
    while (row->runs_on && mz_split_line(text, &line) && !mz_closes_quote(line)) {
    }
    return true;
}

static mz_code read_comments(mz_graph_reader *reader, mz_edge_layout *layout, sample *seen) {
    mz_span rest = seen->text, line;
    bool konect = false;
    for (int number = 1; mz_split_line(&rest, &line); number++) {
        if (mz_span_length(mz_row_content(line, layout->dialect)))
            break;
        MZ_TRY(read_comment(reader, line, number, &konect, &layout->stated_vertices));
        seen->comment = mz_trim(line);
    }
    return MZ_OK;
}

static void admit_marked_labels(mz_input *input, mz_edge_layout *layout, sample *seen) {
    const char *header;
    if (!mz_has_marked_labels(seen->text, layout->dialect, &header))
        return;
    layout->dialect.has_marked_labels = true;
    seen->comment = (mz_span){0};
    const char *start = seen->text.at;
    for (mz_span line; header && seen->text.at < header; input->line++)
        mz_split_line(&seen->text, &line);
    mz_input_skip(input, (size_t)(seen->text.at - start));
}

static mz_code take_sample(mz_graph_reader *reader, mz_edge_layout *layout, sample *seen) {
    mz_span start;
    MZ_TRY(mz_input_sample(reader->input, &start));
    layout->dialect = mz_find_dialect(&reader->options, mz_whole_lines(start));
    MZ_TRY(mz_input_peek(reader->input, EVIDENCE_BYTES, &start));
    seen->text = mz_whole_lines(start);
    MZ_TRY(read_comments(reader, layout, seen));
    admit_marked_labels(reader->input, layout, seen);
    mz_span rest = seen->text;
    while (seen->count < SAMPLE_ROWS && next_row(&rest, layout->dialect, seen->rows + seen->count))
        seen->count++;
    study_body(seen);
    return MZ_OK;
}

/* PLINK and SNAP put the header in a comment. Words between blanks may also be a sentence, so
 * after "# " they count only if they agree with custom. */
static bool find_header_in_comment(const sample *seen, mz_dialect dialect, mz_edge_row *header) {
    mz_span names = seen->comment;
    if (mz_span_length(names) < 2 || !seen->count)
        return false;
    names.at++;
    const bool may_be_prose = dialect.separator == ' ' && *names.at == ' ';
    mz_split_edge_row(names, dialect, header);
    if (header->width < 2 || !mz_are_as_wide(header, seen->rows) || numeric_columns(header))
        return false;
    return may_be_prose ? mz_are_twin_names(header->cells[0], header->cells[1])
                        : mz_sounds_like_header(header->cells, mz_kept_cells(header));
}

static void copy_cells(const mz_edge_row *row, mz_span *cells, int width) {
    for (int k = 0; k < width; k++)
        cells[k] = k < mz_kept_cells(row) ? row->cells[k] : mz_span_of("");
}

/* Two columns leave nothing to decide, so a few rows of them will do. */
static mz_grid grid_of(const sample *seen, const mz_edge_layout *layout, const mz_edge_row *header,
                       mz_pool *pool) {
    mz_grid grid = {.width = header ? MZ_MAX(mz_kept_cells(header), 2) : 2};
    for (int k = layout->headings; k < seen->count; k++)
        grid.width = MZ_MAX(grid.width, mz_kept_cells(seen->rows + k));
    const int most = grid.width > 2 ? MZ_EVIDENCE_ROWS : SAMPLE_ROWS;
    mz_span *cells = mz_pool_alloc_raw(pool, (size_t)most * grid.width, sizeof *cells);
    mz_span rest = seen->text;
    mz_edge_row row;
    for (int k = 0; cells && grid.rows < most && next_row(&rest, layout->dialect, &row); k++)
        if (k >= layout->headings)
            copy_cells(&row, cells + (size_t)grid.rows++ * grid.width, grid.width);
    grid.cells = cells;
    return grid;
}

/* R and pandas give an index no cell in a header between blanks, which is then one short. So is a
 * header that leaves out the values. */
static bool lacks_index_cell(const mz_graph_reader *reader, const sample *seen,
                             const mz_edge_row *header, const mz_grid *grid, int headings) {
    const int answer = reader->options.index_column;
    if (!grid->rows || seen->rows[headings].width != header->padded_width + 1)
        return false;
    if (answer)
        return answer == MZ_ANSWER_YES;
    int64_t number;
    if (!mz_counts_rows(grid, 0) ||
        is_number(mz_grid_cell(grid, 0, 1)) != is_number(mz_grid_cell(grid, 0, 2)))
        return false;
    for (int row = 0; row < MZ_MIN(grid->rows, SAMPLE_ROWS); row++)
        if (is_number(mz_grid_cell(grid, row, 2)) &&
            !mz_label_is_integer(mz_grid_cell(grid, row, 2), &number))
            return false;
    return has_standard_ends(header) || !mz_is_numbered_path(grid);
}

static mz_code choose_columns(mz_graph_reader *reader, const sample *seen,
                              const mz_edge_row *header, mz_edge_layout *layout, mz_pool *pool) {
    mz_edge_row commented;
    mz_span names[MZ_EDGE_CELLS + 1] = {mz_span_of("")};
    if (!header && !layout->headings && !reader->options.header &&
        find_header_in_comment(seen, layout->dialect, &commented))
        header = &commented;
    mz_grid grid = grid_of(seen, layout, header, pool);
    if (pool->failed)
        return mz_out_of_memory(reader->input->error);
    /* Between blanks, a row of another width was taken for a title. */
    const mz_edge_row *above = layout->headings ? seen->rows + layout->headings - 1 : header;
    if (above && grid.width > 2 && lacks_index_cell(reader, seen, above, &grid, layout->headings)) {
        copy_cells(above, names + 1, grid.width - 1);
        grid.header = names;
    } else if (header) {
        copy_cells(header, names, grid.width);
        for (int k = header->width; k < grid.width; k++)
            names[k] = mz_span_of("?");
        grid.header = names;
    }
    MZ_TRY(mz_choose_edge_columns(reader->input, &grid, &layout->columns));
    mz_describe_columns(&grid, &layout->columns, &reader->read_as);
    reader->chose = grid.width > 2 || layout->headings;
    return MZ_OK;
}

/* Two formats have structure in what would be comments. LGL puts "# vertex" above each list of
 * neighbours, and TGF has a bare "#" between the numbered vertices and the edges. */
static mz_code refuse_sections(const mz_graph_reader *reader) {
    mz_span start, line, words[3];
    int64_t rows = 0, heads = 0, comments = 0, number;
    bool numbered = true, after_head = false, stray = false;
    MZ_TRY(mz_input_sample(reader->input, &start));
    while (!reader->options.format && mz_split_line(&start, &line)) {
        size_t count = 0;
        while (count < MZ_COUNT(words) && mz_next_word(&line, words + count))
            count++;
        if (!count)
            continue;
        const bool comment = *words[0].at == '#', head = count == 2 && mz_span_is(words[0], "#");
        if (count == 1 && mz_span_is(words[0], "#") && rows > 1 && numbered && !comments)
            return mz_input_fail(reader->input,
                                 "this is the Trivial Graph Format; save it as GraphML");
        numbered &=
            comment || (mz_field_integer(words[0], &number) && number == rows + 1 &&
                        (count < 2 || !is_number(words[1]) || mz_spans_equal(words[0], words[1])));
        stray |= head ? after_head : comment || !heads;
        after_head = head;
        heads += head;
        comments += comment;
        rows += !comment;
    }
    if (!stray && rows && heads > 1)
        return mz_input_fail(reader->input, "this is LGL's format; save it as GraphML, or if it is "
                                            "a list of edges, say --format edges");
    return MZ_OK;
}

static void note_headings(const mz_input *input, int headings, const mz_edge_row *header) {
    const int titles = headings - (header != NULL);
    if (titles)
        mz_input_note(input, "took %d row%s above the edges for a title", titles,
                      titles > 1 ? "s" : "");
    if (header && !has_standard_ends(header) && mz_span_length(header->cells[0]))
        mz_input_note(input, "took row %d for a header; --header no would take it for an edge",
                      headings);
}

static mz_code find_layout(mz_graph_reader *reader, sample *seen, mz_edge_layout *layout,
                           mz_pool *pool) {
    const int answer = reader->options.header;
    const mz_edge_row *header;
    MZ_TRY(refuse_sections(reader));
    MZ_TRY(take_sample(reader, layout, seen));
    layout->headings = count_headings(seen, answer, &header);
    const bool standard = header && has_standard_ends(header);
    MZ_TRY(mz_check_titles(reader, layout, seen->rows, seen->count,
                           standard ? 0 : layout->headings - (header != NULL)));
    MZ_TRY(choose_columns(reader, seen, header, layout, pool));
    MZ_TRY(mz_check_edge_sample(reader, layout, seen->rows, seen->count));
    if (!answer)
        note_headings(reader->input, layout->headings, header);
    if (layout->headings == seen->count)
        return MZ_OK;
    const mz_edge_row *first = seen->rows + layout->headings;
    layout->numbered = has_integer_ends(first, layout->columns.ends);
    layout->widest = header ? MZ_MAX(header->padded_width, first->padded_width) : 0;
    const bool lettered =
        first->width > 1 && mz_span_is(first->cells[0], "u") && mz_span_is(first->cells[1], "v");
    layout->may_have_header =
        !answer && !header &&
        (lettered || (layout->dialect.separator != ' ' && numbers_columns(first)));
    return MZ_OK;
}

mz_code mz_find_edge_layout(mz_graph_reader *reader, mz_edge_layout *layout) {
    mz_pool pool = {0};
    sample *seen = mz_pool_alloc(&pool, 1, sizeof *seen);
    *layout = (mz_edge_layout){.headings = 0};
    const mz_code code =
        seen ? find_layout(reader, seen, layout, &pool) : mz_out_of_memory(reader->input->error);
    mz_pool_free(&pool);
    return code;
}
