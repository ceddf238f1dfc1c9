#include "io/text/cells.h"

#include <string.h>

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_spreadsheet_error(mz_span text) {
    static const char *const ERRORS[] = {"#n/a",   "#value!", "#ref!", "#div/0!",
                                         "#name?", "#num!",   "#null!"};
    for (size_t k = 0; k < MZ_COUNT(ERRORS) && text.at < text.end && *text.at == '#'; k++)
        if (mz_span_starts(text, ERRORS[k]))
            return true;
    return false;
}

bool mz_marks_a_gap(mz_span cell) {
    static const char *const MARKS[] = {"nan", "inf", "n/a", "na", "<na>", "null", "none"};
    for (size_t k = 0; k < MZ_COUNT(MARKS); k++)
        if (mz_span_is(cell, MARKS[k]))
            return true;
    return is_spreadsheet_error(cell);
}

bool mz_has_balanced_brackets(mz_span cell) {
    int open = 0;
    for (const char *c = cell.at; c < cell.end && open >= 0; c++)
        open += (*c == '(' || *c == '[' || *c == '{') - (*c == ')' || *c == ']' || *c == '}');
    return open == 0;
}

static bool is_comment(mz_span line) {
    line.at += line.at < line.end && *line.at == '"';
    return line.at < line.end && !is_spreadsheet_error(line) &&
           (*line.at == '#' || *line.at == '%' || mz_span_starts(line, "sep="));
}

/* A remark has a blank after its mark, or is one cell. */
bool mz_may_be_marked_row(mz_span line, char separator) {
    mz_span row = mz_trim(line), first, second;
    const bool is_quoted = mz_span_starts(row, "\"");
    if (!is_comment(row) || !mz_next_cell(&row, separator, &first) ||
        !mz_next_cell(&row, separator, &second) || !mz_span_length(second))
        return false;
    const bool is_marked = mz_span_starts(first, "#") || mz_span_starts(first, "%");
    const bool runs_on = mz_span_length(first) > 1 && first.at[1] != ' ' && first.at[1] != '\t';
    return is_marked && (is_quoted || runs_on);
}

/* The separator that one line votes for, or 0. Commas are decimal marks where blanks separate. */
static char vote(mz_span line) {
    bool semicolon = false, tab = false, bar = false, comma = false, blank = false, quoted = false;
    bool blank_between_numbers = false, comma_outside_numbers = false, letters = false;
    int braces = 0;
    for (const char *c = line.at; c < line.end; c++) {
        quoted ^= *c == '"';
        braces += (*c == '{') - (*c == '}');
        if (quoted || braces > 0)
            continue;
        const bool inner = c > line.at && c + 1 < line.end;
        semicolon |= *c == ';' && c + 1 < line.end;
        tab |= *c == '\t' && inner && c[-1] != ',';
        bar |= *c == '|';
        comma |= *c == ',';
        blank |= *c == ' ';
        letters |= (*c | 0x20) > 'e' && (*c | 0x20) <= 'z';
        comma_outside_numbers |= *c == ',' && !(inner && is_digit(c[-1]) && is_digit(c[1]));
        blank_between_numbers |= *c == ' ' && inner && is_digit(c[-1]);
    }
    if (semicolon || tab || bar)
        return (char)(semicolon ? ';' : tab ? '\t' : '|');
    if (comma && (comma_outside_numbers || letters || !blank_between_numbers))
        return ',';
    return blank ? ' ' : 0;
}

static char find_separator(const mz_options *options, mz_span start) {
    static const char CANDIDATES[] = " ,;\t|"; /* in the order of mz_separator */
    if (options && options->separator)
        return CANDIDATES[options->separator - 1];
    int votes[sizeof CANDIDATES] = {0};
    ptrdiff_t winner = 0;
    mz_span line;
    for (int lines = 0; lines < 200 && mz_split_line(&start, &line); lines++) {
        line = mz_trim(line);
        const char *chosen = is_comment(line) ? "" : strchr(CANDIDATES, vote(line));
        /* A tie goes to the later line, since titles come first. */
        if (*chosen && ++votes[chosen - CANDIDATES] >= votes[winner])
            winner = chosen - CANDIDATES;
    }
    return CANDIDATES[winner];
}

/* A title in the first column leaves the margin as it is. One row alone cannot show it: that may
 * be a header with an empty corner. */
mz_dialect mz_find_dialect(const mz_options *options, mz_span start) {
    const char separator = find_separator(options, start);
    int margin = INT32_MAX, rows = 0;
    start = mz_whole_lines(start);
    for (mz_span line; separator != ' ' && margin && mz_split_line(&start, &line);) {
        mz_span row = mz_row_content(line, (mz_dialect){separator}), cell;
        int empty = 0;
        while (mz_next_cell(&row, separator, &cell) && cell.at == cell.end)
            empty++;
        if (empty || row.at < row.end) {
            margin = MZ_MIN(margin, empty);
            rows++;
        }
    }
    return (mz_dialect){separator, rows > 1 ? margin : 0};
}

mz_span mz_row_content(mz_span line, mz_dialect dialect) {
    const char separator = dialect.separator;
    mz_span row = mz_trim(line);
    if (is_comment(row) && !(dialect.has_marked_labels && mz_may_be_marked_row(row, separator)))
        return (mz_span){row.at, row.at};
    for (;;) {
        if (row.at < row.end && (row.end[-1] == separator || row.end[-1] == ';'))
            row.end--;
        else if (mz_span_length(row) >= 2 && row.end[-1] == '"' && row.end[-2] == '"' &&
                 (mz_span_length(row) == 2 || row.end[-3] == separator))
            row.end -= 2;
        else
            break;
        row = mz_trim(row);
    }
    if (separator == '\t' && row.at < row.end) /* a leading tab is an empty cell */
        row.at = line.at;
    mz_span rest = row, cell;
    for (int k = 0;
         k < dialect.margin && mz_next_cell(&rest, separator, &cell) && cell.at == cell.end; k++)
        row = rest;
    return row;
}

/* The quote that closes the one at `at`, or null. Inside, a quote is doubled. */
static const char *closing_quote(const char *at, const char *end) {
    for (at++; at < end; at++) {
        if (*at != '"')
            continue;
        if (at + 1 == end || at[1] != '"')
            return at;
        at++;
    }
    return NULL;
}

bool mz_opens_quote(mz_span row) {
    while (row.at < row.end && *row.at == ' ')
        row.at++;
    return row.at < row.end && *row.at == '"' && !closing_quote(row.at, row.end);
}

bool mz_closes_quote(mz_span line) {
    bool odd = false;
    for (; line.at < line.end; line.at++)
        odd ^= *line.at == '"';
    return odd;
}

bool mz_next_cell(mz_span *row, char separator, mz_span *cell) {
    const char *at = row->at;
    while (at < row->end && (*at == ' ' || (*at == '\t' && separator != '\t')))
        at++;
    if (at == row->end)
        return false;
    const char *close = *at == '"' ? closing_quote(at, row->end) : NULL;
    if (close) {
        const char *after = close + 1;
        while (after < row->end && *after == ' ' && separator != ' ')
            after++;
        if (after == row->end || *after == separator || *after == '\t') {
            *cell = mz_trim((mz_span){at + 1, close});
            row->at = after + (after < row->end);
            return true;
        }
    }
    if (separator == ' ')
        return mz_next_word(row, cell);
    const char *end = memchr(at, separator, (size_t)(row->end - at));
    *cell = mz_trim((mz_span){at, end ? end : row->end});
    row->at = end ? end + 1 : row->end;
    return true;
}

mz_code mz_input_row(mz_input *input, mz_dialect dialect, mz_span *row) {
    do {
        MZ_TRY(mz_input_line(input, row));
        if (!row->at)
            return MZ_OK;
        *row = mz_row_content(*row, dialect);
    } while (row->at == row->end);
    return MZ_OK;
}
