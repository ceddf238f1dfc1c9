#include "io/text/field.h"

#include <inttypes.h>
#include <string.h>

/* The length of the blank at `at`, or 0. Ctrl-Z, which ends old DOS files, counts as one. */
static inline int blank_length(const char *at, const char *end) {
    const unsigned char c = (unsigned char)*at;
    if (c <= ' ')
        return c == ' ' || (c >= '\t' && c <= '\r') || c == 0x1a;
    return c == 0xc2 && at + 1 < end && at[1] == '\xa0' ? 2 : 0;
}

static inline const char *skip_blanks(const char *at, const char *end) {
    for (int length; at < end && (length = blank_length(at, end));)
        at += length;
    return at;
}

mz_span mz_trim(mz_span text) {
    text.at = skip_blanks(text.at, text.end);
    while (text.at < text.end) {
        if (blank_length(text.end - 1, text.end))
            text.end--;
        else if (text.end - text.at >= 2 && blank_length(text.end - 2, text.end) == 2)
            text.end -= 2;
        else
            break;
    }
    return text;
}

bool mz_next_word(mz_span *line, mz_span *word) {
    const char *at = word->at = skip_blanks(line->at, line->end);
    while (at < line->end && !blank_length(at, line->end))
        at++;
    word->end = line->at = at;
    return word->at < word->end;
}

static int in_lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool mz_span_starts(mz_span span, const char *prefix) {
    for (const char *at = span.at; *prefix; at++, prefix++)
        if (at == span.end || in_lower_case(*at) != *prefix)
            return false;
    return true;
}

bool mz_spans_alike(mz_span a, mz_span b) {
    if (mz_span_length(a) != mz_span_length(b))
        return false;
    for (size_t k = 0; k < mz_span_length(a); k++)
        if (in_lower_case(a.at[k]) != in_lower_case(b.at[k]))
            return false;
    return true;
}

bool mz_span_is(mz_span span, const char *word) {
    return mz_span_length(span) == strlen(word) && mz_span_starts(span, word);
}

bool mz_cut_sign(mz_span *field) {
    if (field->at == field->end || (*field->at >= '0' && *field->at <= '9'))
        return false;
    if (*field->at == '+' || *field->at == '-' || *field->at == '\x96')
        return *field->at++ != '+';
    if (!mz_span_starts(*field, "\xe2\x88\x92") && !mz_span_starts(*field, "\xe2\x80\x93"))
        return false;
    field->at += 3;
    return true;
}

bool mz_field_integer(mz_span field, int64_t *value) {
    const bool negative = mz_cut_sign(&field);
    int64_t magnitude = 0;
    for (const char *at = field.at; at < field.end; at++)
        if (*at < '0' || *at > '9' || __builtin_mul_overflow(magnitude, 10, &magnitude) ||
            __builtin_add_overflow(magnitude, *at - '0', &magnitude))
            return false;
    *value = negative ? -magnitude : magnitude;
    return field.at < field.end;
}

mz_shown mz_show(mz_span field) {
    mz_shown shown = {"'"};
    const size_t length = MZ_MIN(mz_span_length(field), sizeof shown.text - 6);
    for (size_t i = 0; i < length; i++)
        shown.text[i + 1] = (char)(field.at[i] >= ' ' && field.at[i] <= '~' ? field.at[i] : '?');
    snprintf(shown.text + length + 1, 5, "%s'", length < mz_span_length(field) ? "..." : "");
    return shown;
}

mz_code mz_expect_word(const mz_input *input, mz_span *line, const char *what, mz_span *word) {
    if (mz_next_word(line, word))
        return MZ_OK;
    return mz_input_fail(input, "%s is missing%s", what,
                         input->unterminated || !line->at ? ": the file is cut short" : "");
}

mz_code mz_expect_integer(const mz_input *input, mz_span *line, const char *what, int64_t least,
                          int64_t most, int64_t *value) {
    mz_span word;
    MZ_TRY(mz_expect_word(input, line, what, &word));
    if (!mz_field_integer(word, value))
        return mz_input_fail(input, "%s should be a whole number, not %s", what,
                             mz_show(word).text);
    if (*value < least || *value > most)
        return mz_input_fail(input, "%s is %" PRId64 ", outside %" PRId64 " to %" PRId64, what,
                             *value, least, most);
    return MZ_OK;
}
