/* Writes one JSON object on one line. Jansson escapes the strings that need it; numbers are written
 * here, so that each has its shortest form and 64-bit weights stay exact. What takes a key is
 * inline, so that the key's length is a constant: a bulk run writes a million lines a second. */
#pragma once

#include "base/buffer.h"
#include "problem/problem.h"

/* These add a value alone. Null text, and a real that is not finite, are written as null. */
void mz_json_add_text(mz_buffer *json, const char *text);
void mz_json_add_real(mz_buffer *json, double value);
void mz_json_add_seconds(mz_buffer *json, double seconds); /* to a microsecond */
void mz_json_add_integer(mz_buffer *json, int64_t value);

/* Begins a member, or with a null key an element of the open array. A value comes next. */
MZ_INLINE void mz_json_key(mz_buffer *json, const char *key) {
    const int last = json->length ? json->text[json->length - 1] : '[';
    if (last != '[' && last != '{')
        mz_buffer_add(json, ",", 1);
    if (!key)
        return;
    mz_buffer_add(json, "\"", 1);
    mz_buffer_add(json, key, strlen(key));
    mz_buffer_add(json, "\":", 2);
}

MZ_INLINE void mz_json_literal(mz_buffer *json, const char *key, const char *literal) {
    mz_json_key(json, key);
    mz_buffer_add(json, literal, strlen(literal));
}

MZ_INLINE void mz_json_text(mz_buffer *json, const char *key, const char *text) {
    mz_json_key(json, key);
    mz_json_add_text(json, text);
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
    mz_json_literal(json, key, value ? "true" : "false");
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
