/* Writes one JSON object on one line. Jansson escapes the strings; numbers are written here, so
 * that each has its shortest form and 64-bit weights stay exact. */
#pragma once

#include "base/buffer.h"
#include "problem/problem.h"

/* Begins a member, or with a null key an element of the open array. A value comes next. */
void mz_json_key(mz_buffer *json, const char *key);

void mz_json_literal(mz_buffer *json, const char *key, const char *literal);

/* Null text, and a real that is not finite, are written as null. */
void mz_json_text(mz_buffer *json, const char *key, const char *text);
void mz_json_real(mz_buffer *json, const char *key, double value);
void mz_json_seconds(mz_buffer *json, const char *key, double seconds); /* to a microsecond */
void mz_json_integer(mz_buffer *json, const char *key, int64_t value);
void mz_json_flag(mz_buffer *json, const char *key, bool value);

/* `bracket` is one of "{", "[", "]" and "}". */
void mz_json_open(mz_buffer *json, const char *key, const char *bracket);
void mz_json_close(mz_buffer *json, const char *bracket);

/* The label at a position, as an element of the open array: a number if it is one. */
void mz_json_label(mz_buffer *json, const mz_labels *labels, int position);

/* For text, not JSON: a label as it is, or quoted as in JSON if it could run into its neighbours.
 */
void mz_add_label(mz_buffer *text, const char *label);
