/* SDPA's sparse format: m, the number of blocks, their sizes, b, and then the entries as "matrix
 * block row column value". Blocks become the diagonal blocks of one matrix, which is completely
 * positive exactly if they can be. */
#include "io/text/marks.h"
#include "io/text/titles.h"
#include "problem/cp_program.h"

#include <stdlib.h>
#include <string.h>

typedef struct sdpa_reader {
    mz_input *input;
    mz_span line; /* what is left of it */
    int64_t blocks;
    int *sizes, *offsets; /* a diagonal block has a negative size */
    mz_cp_program *program;
} sdpa_reader;

static bool is_punctuation(char c) {
    return strchr(",;(){}=", c);
}

static bool is_remark(mz_span text) {
    return text.at == text.end || strchr("\"*#%", *text.at);
}

/* Moves to the next line with a number on it. At the end of the file, line.at is null. */
static mz_code next_line(sdpa_reader *reader) {
    do {
        MZ_TRY(mz_input_line(reader->input, &reader->line));
        if (reader->line.at)
            reader->line = mz_trim(reader->line);
    } while (reader->line.at && is_remark(reader->line));
    return MZ_OK;
}

static mz_span next_token(mz_span *line) {
    mz_span token;
    for (*line = mz_trim(*line); line->at < line->end && is_punctuation(*line->at);)
        *line = mz_trim((mz_span){line->at + 1, line->end});
    mz_span rest = *line;
    mz_next_word(&rest, &token);
    for (const char *c = token.at; c < token.end; c++)
        if (is_punctuation(*c))
            token.end = c;
    line->at = token.end;
    return token;
}

static bool looks_like_sdpa(mz_span start) {
    int64_t m;
    for (mz_span line; mz_split_line(&start, &line);)
        if (!is_remark(mz_trim(line)))
            return mz_field_integer(next_token(&line), &m);
    return false;
}

/* The header's lists may run over several lines. */
static mz_code header_token(sdpa_reader *reader, mz_span *token) {
    for (*token = next_token(&reader->line); token->at == token->end;
         *token = next_token(&reader->line)) {
        MZ_TRY(next_line(reader));
        if (!reader->line.at)
            return mz_input_fail(reader->input, "the file is cut short in its header");
    }
    return MZ_OK;
}

/* What follows each part of the header on its line is a remark. */
static mz_code header_integer(sdpa_reader *reader, const char *what, int64_t least, int64_t most,
                              bool ends_part, int64_t *value) {
    mz_span token;
    MZ_TRY(header_token(reader, &token));
    if (ends_part)
        reader->line.at = reader->line.end;
    return mz_expect_integer(reader->input, &token, what, least, most, value);
}

static mz_code read_header(sdpa_reader *reader) {
    int64_t m, size, n = 0;
    MZ_TRY(header_integer(reader, "the number of constraints", 1, MZ_MAX_CP_CONSTRAINTS,
                          /*ends_part=*/true, &m));
    MZ_TRY(header_integer(reader, "the number of blocks", 1, MZ_MAX_CP_ORDER, /*ends_part=*/true,
                          &reader->blocks));
    if (!(reader->sizes = calloc(2 * (size_t)reader->blocks, sizeof *reader->sizes)))
        return mz_out_of_memory(reader->input->error);
    reader->offsets = reader->sizes + reader->blocks;
    for (int k = 0; k < reader->blocks; k++) {
        MZ_TRY(header_integer(reader, "a block's size", -MZ_MAX_CP_ORDER, MZ_MAX_CP_ORDER,
                              k + 1 == reader->blocks, &size));
        reader->sizes[k] = (int)size;
        reader->offsets[k] = (int)n;
        n += llabs(size);
    }
    if (n < 1 || n > MZ_MAX_CP_ORDER)
        return mz_input_fail(reader->input, "the blocks must add up to an order of 1 to %d",
                             MZ_MAX_CP_ORDER);
    if (!(reader->program = mz_cp_create((int)n, (int)m)))
        return mz_out_of_memory(reader->input->error);
    for (int i = 0; i < m; i++) {
        mz_span token;
        mz_real side;
        MZ_TRY(header_token(reader, &token));
        MZ_TRY(mz_expect_real(reader->input, &token, "a right-hand side", &side));
        reader->program->b[i] = side.value;
    }
    mz_real extra;
    if (mz_field_real(next_token(&reader->line), &extra))
        return mz_input_fail(reader->input, "there are more right-hand sides than constraints");
    return MZ_OK;
}

static mz_code entry_index(sdpa_reader *reader, const char *what, int64_t least, int64_t most,
                           int64_t *value) {
    mz_span token = next_token(&reader->line);
    return mz_expect_integer(reader->input, &token, what, least, most, value);
}

static mz_code read_entry(sdpa_reader *reader) {
    int64_t matrix, block, row, column;
    mz_real real;
    MZ_TRY(entry_index(reader, "the matrix", 0, reader->program->m, &matrix));
    MZ_TRY(entry_index(reader, "the block", 1, reader->blocks, &block));
    const int size = reader->sizes[block - 1], offset = reader->offsets[block - 1] - 1;
    MZ_TRY(entry_index(reader, "the row", 1, abs(size), &row));
    MZ_TRY(entry_index(reader, "the column", size < 0 ? row : 1, size < 0 ? row : size, &column));
    mz_span token = next_token(&reader->line);
    MZ_TRY(mz_expect_real(reader->input, &token, "the entry", &real));
    token = next_token(&reader->line);
    if (!is_remark(token))
        return mz_input_fail(reader->input, "%s follows the entry; a decimal mark must be a point",
                             mz_show(token).text);
    mz_cp_add(reader->program, (int)matrix, offset + (int)row, offset + (int)column, real.value);
    return MZ_OK;
}

/* A file that lists both triangles could mean the entry or twice the entry. */
static mz_code check_entries(sdpa_reader *reader) {
    mz_cp_program *program = reader->program;
    int constrained = 0;
    if (program->count)
        qsort(program->entries, program->count, sizeof *program->entries, mz_cp_compare);
    for (size_t k = 0; k < program->count; k++) {
        const mz_cp_entry *entry = program->entries + k;
        if (k && mz_cp_compare(entry - 1, entry) == 0) {
            reader->input->line = 0;
            return mz_input_fail(reader->input,
                                 "matrix %d has entry (%d, %d) twice; list one triangle only",
                                 entry->matrix, entry->row + 1, entry->column + 1);
        }
        constrained += entry->matrix > 0 && (!k || entry[-1].matrix != entry->matrix);
    }
    if (constrained < program->m)
        mz_input_note(reader->input, "%d constraints have no entries; the file may be truncated",
                      program->m - constrained);
    mz_input_note_open_end(reader->input);
    return MZ_OK;
}

static mz_code read_program(sdpa_reader *reader) {
    mz_input *input = reader->input;
    mz_span start;
    MZ_TRY(mz_input_sample(input, &start));
    MZ_TRY(mz_refuse_foreign(input, start));
    MZ_TRY(mz_recognise(input, looks_like_sdpa, &(bool){0}));
    reader->line.at = reader->line.end = "";
    MZ_TRY(read_header(reader));
    for (;;) {
        MZ_TRY(next_line(reader));
        if (!reader->line.at)
            break;
        MZ_TRY(read_entry(reader));
    }
    if (reader->program->failed || !(reader->program->source = strdup(input->path)))
        return mz_out_of_memory(input->error);
    return check_entries(reader);
}

mz_code mz_cp_read(const char *path, const mz_options *options, mz_cp_program **program,
                   mz_error *error) {
    mz_input input;
    sdpa_reader reader = {.input = &input};
    mz_code code = mz_input_open(&input, path, options, error);
    if (code == MZ_OK)
        code = read_program(&reader);
    if (code == MZ_OK) {
        reader.program->warnings = mz_buffer_take(&input.warnings);
        code = reader.program->warnings ? MZ_OK : mz_out_of_memory(error);
    }
    mz_input_close(&input);
    free(reader.sizes);
    *program = code == MZ_OK ? reader.program : NULL;
    if (code != MZ_OK)
        mz_cp_free(reader.program);
    return code;
}
