/* Writes one JSON object on one line. Jansson escapes the strings that need it; numbers are written
 * here, so that each has its shortest form and 64-bit weights stay exact. What takes a key is
 * inline, so that the key's length is a constant: a bulk run writes a million lines a second. */
#pragma once

#include "base/buffer.h"
#include "problem/problem.h"

/* These add a value alone. Null text, and a real that is not finite, are written as null. */
void mz_json_add_text(mz_buffer *json, const char *text);
void mz_json_add_real(mz_buffer *json, double value);
void mz_json_add_seconds(mz_buffer *json, double seconds); /* a finite time, to a microsecond */
void mz_json_add_integer(mz_buffer *json, int64_t value);

MZ_INLINE char *mz_json_put(char *to, const char *text, size_t length) {
    return (char *)memcpy(to, text, length) + length;
}

/* Adds a member, or with a null key an element of the open array, whose value is or begins with
 * the text between two of `quote`. */
MZ_INLINE void mz_json_member(mz_buffer *json, const char *key, const char *quote,
                              const char *text) {
    const size_t key_length = key ? strlen(key) : 0;
    const size_t length = strlen(text);
    const size_t most = key_length + length + strlen(",'':''");
    if (json->length + most >= json->capacity && !mz_buffer_reserve(json, most))
        return;
    char *const start = json->text;
    char *to = start + json->length;
    if (to > start && to[-1] != '[' && to[-1] != '{')
        *to++ = ',';
    if (key) {
        *to++ = '"';
        to = mz_json_put(to, key, key_length);
        to = mz_json_put(to, "\":", 2);
    }
    to = mz_json_put(to, quote, strlen(quote));
    to = mz_json_put(to, text, length);
    to = mz_json_put(to, quote, strlen(quote));
    *to = '\0';
    json->length = (size_t)(to - start);
}

MZ_INLINE void mz_json_literal(mz_buffer *json, const char *key, const char *literal) {
    mz_json_member(json, key, "", literal);
}

/* A value comes next. */
MZ_INLINE void mz_json_key(mz_buffer *json, const char *key) {
    mz_json_literal(json, key, "");
}

MZ_INLINE void mz_json_text(mz_buffer *json, const char *key, const char *text) {
    mz_json_key(json, key);
    mz_json_add_text(json, text);
}

/* For a word of our own, which needs no escapes. */
MZ_INLINE void mz_json_word(mz_buffer *json, const char *key, const char *word) {
    if (word)
        mz_json_member(json, key, "\"", word);
    else
        mz_json_literal(json, key, "null");
}

MZ_INLINE void mz_json_real(mz_buffer *json, const char *key, double value) {
    mz_json_key(json, key);
    mz_json_add_real(json, value);
}

MZ_INLINE void mz_json_seconds(mz_buffer *json, const char *key, double seconds) {
    mz_json_key(json, key);
    mz_json_add_seconds(json, seconds);
}

MZ_INLINE void mz_json_integer(mz_buffer *json, const char *key, int64_t value) {
    mz_json_key(json, key);
    mz_json_add_integer(json, value);
}

/* A negative count is null. */
MZ_INLINE void mz_json_count(mz_buffer *json, const char *key, int64_t count) {
    if (count < 0)
        mz_json_literal(json, key, "null");
    else
        mz_json_integer(json, key, count);
}

MZ_INLINE void mz_json_flag(mz_buffer *json, const char *key, bool value) {
    if (value)
        mz_json_literal(json, key, "true");
    else
        mz_json_literal(json, key, "false");
}

/* `bracket` is one of "{", "[", "]" and "}". */
MZ_INLINE void mz_json_open(mz_buffer *json, const char *key, const char *bracket) {
    mz_json_literal(json, key, bracket);
}

MZ_INLINE void mz_json_close(mz_buffer *json, const char *bracket) {
    mz_buffer_add(json, bracket, 1);
}

/* A list with a string for each line of the text, which may be null. */
void mz_json_lines(mz_buffer *json, const char *key, const char *lines);

/* The label at a position, as an element of the open array: a number if it is one. */
void mz_json_label(mz_buffer *json, const mz_labels *labels, int position);

/* For text, not JSON: a label as it is, or quoted as in JSON if it could run into its neighbours.
 */
void mz_add_label(mz_buffer *text, const char *label);
