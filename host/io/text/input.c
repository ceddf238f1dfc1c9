#include "io/text/input.h"

#include "base/pool.h"
#include "io/text/field.h"
#include "io/text/unpack.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* No byte of any encoding becomes more than four of UTF-8. */
enum {
    CHUNK = MZ_SAMPLE_SIZE,
    LONGEST_CHARACTER = 8,
    DECODED_CHUNK = 4 * (CHUNK + LONGEST_CHARACTER)
};

void mz_input_set_error(const mz_input *input, const char *format, ...) {
    char cause[MZ_MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (input->line)
        mz_set_error(input->error, MZ_ERROR_INPUT, "%s:%" PRId64 ": %s", input->name, input->line,
                     cause);
    else
        mz_set_error(input->error, MZ_ERROR_INPUT, "%s: %s", input->name, cause);
}

void mz_input_note(const mz_input *input, const char *format, ...) {
    char note[MZ_MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    mz_note(input->options, "%s: %s", input->name, note);
}

void mz_input_note_open_end(const mz_input *input) {
    if (input->unterminated)
        mz_input_note(input, MZ_OPEN_END);
}

static mz_code read_chunk(mz_input *input, char *destination, size_t *count) {
    MZ_TRY(mz_unpack_read(input, destination, count));
    input->exhausted = !*count;
    return MZ_OK;
}

/* A character that straddles two chunks waits in `undecoded` for its other half. */
static mz_code decode_chunk(mz_input *input) {
    char *from = input->undecoded, *to = input->buffer + input->end;
    size_t room = input->capacity - input->end;
    if (iconv(input->decoder, &from, &input->undecoded_length, &to, &room) == (size_t)-1 &&
        (errno != EINVAL || input->exhausted || input->undecoded_length > LONGEST_CHARACTER))
        return mz_input_fail(input, "the %s text is damaged or cut short", input->encoding);
    if (input->exhausted) /* some decoders hold a letter back, in case an accent follows */
        iconv(input->decoder, NULL, NULL, &to, &room);
    memmove(input->undecoded, from, input->undecoded_length);
    input->end = (size_t)(to - input->buffer);
    return MZ_OK;
}

static mz_code refill(mz_input *input) {
    if (input->begin) {
        memmove(input->buffer, input->buffer + input->begin, input->end - input->begin);
        input->end -= input->begin;
        input->begin = 0;
    }
    if (!MZ_RESERVE(input->buffer, input->capacity,
                    input->end + (input->encoding ? DECODED_CHUNK : CHUNK)))
        return mz_out_of_memory(input->error);
    size_t count;
    if (!input->encoding) {
        MZ_TRY(read_chunk(input, input->buffer + input->end, &count));
        input->end += count;
        return MZ_OK;
    }
    MZ_TRY(read_chunk(input, input->undecoded + input->undecoded_length, &count));
    input->undecoded_length += count;
    return decode_chunk(input);
}

/* By the byte-order mark or, failing that, by the zero bytes of two ASCII characters. */
static const char *wide_encoding(const unsigned char *start, size_t length) {
    if (length < 4)
        return NULL;
    if (memcmp(start, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (memcmp(start, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    if (memcmp(start, "\xff\xfe", 2) == 0 || (start[0] && !start[1] && start[2] && !start[3]))
        return "UTF-16LE";
    if (memcmp(start, "\xfe\xff", 2) == 0 || (!start[0] && start[1] && !start[2] && start[3]))
        return "UTF-16BE";
    return NULL;
}

static bool begins_with_utf8_mark(const mz_input *input) {
    return input->end - input->begin >= 3 &&
           memcmp(input->buffer + input->begin, "\xef\xbb\xbf", 3) == 0;
}

/* Starts again on the chunk in the buffer. */
static mz_code decode_from(mz_input *input, const char *encoding) {
    input->undecoded = malloc(CHUNK + LONGEST_CHARACTER);
    if (!input->undecoded || !MZ_RESERVE(input->buffer, input->capacity, DECODED_CHUNK))
        return mz_out_of_memory(input->error);
    input->decoder = iconv_open("UTF-8", encoding);
    if ((intptr_t)input->decoder == -1 && errno == ENOMEM)
        return mz_out_of_memory(input->error);
    if ((intptr_t)input->decoder == -1)
        return mz_input_fail(input, "this system cannot decode %s; 'iconv -l' lists what it can",
                             encoding);
    input->encoding = encoding;
    memcpy(input->undecoded, input->buffer, input->end);
    input->undecoded_length = input->end;
    input->end = 0;
    return decode_chunk(input);
}

/* What an XML declaration names, unless it is Unicode, which the first bytes have ruled out or
 * which needs no decoding. */
static const char *declared_encoding(mz_input *input) {
    static const char START[] = "<?xml", KEY[] = "encoding";
    const char *text = input->buffer;
    const char *end = memchr(text, '>', input->end);
    if (!end || input->end < strlen(START) || memcmp(text, START, strlen(START)) != 0)
        return NULL;
    const char *name = memmem(text, (size_t)(end - text), KEY, strlen(KEY));
    if (!name)
        return NULL;
    name += strlen(KEY);
    name += strspn(name, " =\"'");
    const size_t length = strcspn(name, "\"'>/");
    if (!length || length >= sizeof input->declared || mz_span_starts((mz_span){name, end}, "utf"))
        return NULL;
    return memcpy(input->declared, name, length);
}

/* The option yields to a byte-order mark, and to the zero bytes of a binary format. */
static mz_code detect_encoding(mz_input *input) {
    MZ_TRY(refill(input));
    const char *encoding = wide_encoding((const unsigned char *)input->buffer, input->end);
    if (!encoding && input->options->encoding && !begins_with_utf8_mark(input) &&
        !memchr(input->buffer, 0, input->end))
        encoding = input->options->encoding;
    if (!encoding)
        encoding = declared_encoding(input);
    if (encoding)
        MZ_TRY(decode_from(input, encoding));
    while (begins_with_utf8_mark(input))
        input->begin += 3;
    return MZ_OK;
}

mz_code mz_input_open_with(mz_input *input, const char *path, mz_opening opening,
                           const mz_options *options, mz_error *error) {
    const bool standard = strcmp(path, "-") == 0;
    *input = (mz_input){.path = path,
                        .name = standard ? "standard input" : path,
                        .options = &input->own_options,
                        .own_options = mz_options_or_defaults(options),
                        .error = error,
                        .opening = opening,
                        .descriptor = -1};
    if (!input->own_options.warnings) /* else this file is read for the sake of another */
        input->own_options.warnings = &input->warnings;
    MZ_TRY(mz_unpack_open(input));
    if (input->is_archive)
        return MZ_OK;
    return opening.is_plain ? refill(input) : detect_encoding(input);
}

mz_code mz_input_open(mz_input *input, const char *path, const mz_options *options,
                      mz_error *error) {
    return mz_input_open_with(input, path, (mz_opening){0}, options, error);
}

void mz_input_close(mz_input *input) {
    mz_unpack_close(input);
    if (input->encoding)
        iconv_close(input->decoder);
    free(input->undecoded);
    free(input->buffer);
    free(input->warnings.text);
    *input = (mz_input){0};
}

mz_code mz_input_peek(mz_input *input, size_t wanted, mz_span *bytes) {
    if (input->by_line)
        wanted = 1;
    while (input->end - input->begin < wanted && !input->exhausted)
        MZ_TRY(refill(input));
    *bytes = (mz_span){input->buffer + input->begin, input->buffer + input->end};
    return MZ_OK;
}

mz_code mz_input_whole(mz_input *input, size_t limit, mz_span *bytes) {
    MZ_TRY(mz_input_peek(input, limit + 1, bytes));
    if (mz_span_length(*bytes) > limit)
        return mz_input_fail(input, "a file of this format is limited to %zu MiB", limit >> 20);
    return MZ_OK;
}

mz_code mz_input_sample(mz_input *input, mz_span *bytes) {
    return mz_input_peek(input, MZ_SAMPLE_SIZE, bytes);
}

mz_span mz_whole_lines(mz_span sample) {
    if (!mz_sample_is_whole(sample))
        while (sample.end > sample.at && sample.end[-1] != '\n' && sample.end[-1] != '\r')
            sample.end--;
    return sample;
}

void mz_input_skip(mz_input *input, size_t count) {
    input->begin += count;
}

/* The first LF, CR or NUL. */
static const char *find_line_end(const char *at, const char *end) {
    while (at < end && ((unsigned char)*at > '\r' || (*at != '\n' && *at != '\r' && *at)))
        at++;
    return at;
}

static const char *past_line_end(const char *at, const char *end) {
    if (at == end)
        return at;
    return at + (*at == '\r' && at + 1 < end && at[1] == '\n' ? 2 : 1);
}

bool mz_split_line(mz_span *text, mz_span *line) {
    if (text->at == text->end)
        return false;
    *line = (mz_span){text->at, find_line_end(text->at, text->end)};
    text->at = past_line_end(line->end, text->end);
    return true;
}

mz_code mz_input_line(mz_input *input, mz_span *line) {
    size_t length = 0;
    const char *at, *end;
    for (;;) {
        at = input->buffer + input->begin;
        end = input->buffer + input->end;
        length = (size_t)(find_line_end(at + length, end) - at);
        /* One byte more tells CR from CRLF. */
        const bool has_ended = at + length + 1 < end || (at + length < end && at[length] == '\n');
        if (has_ended || input->exhausted || length > MZ_MAX_LINE)
            break;
        MZ_TRY(refill(input));
    }
    *line = (mz_span){NULL, NULL};
    if (at == end)
        return MZ_OK;
    input->line++;
    input->unterminated = at + length == end;
    if (length > MZ_MAX_LINE)
        return mz_input_fail(input, "the line is over the limit of %zu MiB", MZ_MAX_LINE >> 20);
    if (!input->unterminated && !at[length])
        return mz_input_fail(input, "a zero byte: this is not text, or it is damaged");
    *line = (mz_span){at, at + length};
    input->begin += (size_t)(past_line_end(at + length, end) - at);
    return MZ_OK;
}
