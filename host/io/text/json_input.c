#include "io/text/json_input.h"

#include "base/buffer.h"
#include "io/text/field.h"

#include <errno.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>

static mz_code parse(mz_input *input, mz_span text, const char *what, json_t **value) {
    json_error_t cause;
    /* Short of memory, Jansson may blame the text or drop a byte of it. Only errno tells. */
    for (int tries = 0; tries == 0 || (tries == 1 && errno == ENOMEM); tries++) {
        json_decref(*value);
        errno = 0;
        *value = json_loadb(text.at, mz_span_length(text), JSON_REJECT_DUPLICATES, &cause);
    }
    if (!*value && errno == ENOMEM)
        return mz_out_of_memory(input->error);
    input->line = *value ? 0 : input->line + MZ_MAX(cause.line, 0);
    return *value ? MZ_OK : mz_input_fail(input, "not %s: %s", what, cause.text);
}

static const char *end_of_string(const char *at, const char *end) {
    for (at++; at < end && *at != '"'; at++)
        at += *at == '\\' && at + 1 < end;
    return at + (at < end);
}

static bool is_delimiter(char c) {
    return (unsigned char)c <= ' ' || c == ',' || c == ':' || c == '"' || (c | 0x20) == '{' ||
           (c | 0x20) == '}';
}

static bool is_beyond_doubles(mz_span word) {
    const size_t length = mz_span_length(word);
    if (length < 3)
        return false;
    if (mz_span_is(word, "nan") || mz_span_is(word, "infinity") || mz_span_is(word, "-infinity"))
        return true;
    const char *exponent = word.end;
    for (const char *c = word.at; c < word.end; c++) {
        if (!strchr("0123456789+-.eE", *c))
            return false;
        exponent = (*c | 0x20) == 'e' ? c : exponent;
    }
    return length > DBL_DIG || word.end - exponent > 3;
}

static void quote_long_numbers(mz_span text, mz_buffer *quoted) {
    const char *copied = text.at;
    for (const char *at = text.at; at < text.end;) {
        mz_span word = {at, at};
        while (word.end < text.end && !is_delimiter(*word.end))
            word.end++;
        at = *at == '"' ? end_of_string(at, text.end) : MZ_MAX(word.end, at + 1);
        if (!is_beyond_doubles(word))
            continue;
        mz_buffer_add(quoted, copied, word.at - copied);
        mz_buffer_add(quoted, "\"", 1);
        mz_buffer_add(quoted, word.at, mz_span_length(word));
        mz_buffer_add(quoted, "\"", 1);
        copied = word.end;
    }
    if (copied > text.at)
        mz_buffer_add(quoted, copied, text.end - copied);
}

static mz_code parse_verbatim(mz_input *input, mz_span text, const char *what, json_t **value) {
    mz_buffer quoted = {0};
    quote_long_numbers(text, &quoted);
    if (quoted.length)
        text = (mz_span){quoted.text, quoted.text + quoted.length};
    const mz_code code =
        quoted.failed ? mz_out_of_memory(input->error) : parse(input, text, what, value);
    free(quoted.text);
    return code;
}

mz_code mz_parse_json(mz_input *input, mz_span text, const char *what, json_t **value,
                      json_t **verbatim) {
    if (value)
        MZ_TRY(parse(input, text, what, value));
    return verbatim ? parse_verbatim(input, text, what, verbatim) : MZ_OK;
}

mz_code mz_input_json(mz_input *input, size_t limit, const char *what, json_t **value,
                      json_t **verbatim) {
    mz_span text;
    if (value)
        *value = NULL;
    if (verbatim)
        *verbatim = NULL;
    MZ_TRY(mz_input_whole(input, limit, &text));
    return mz_parse_json(input, text, what, value, verbatim);
}
