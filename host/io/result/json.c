#include "io/result/json.h"

#include "base/number.h"
#include "base/utf8.h"
#include "problem/graph.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void mz_json_key(mz_buffer *json, const char *key) {
    if (json->length && !strchr("{[", json->text[json->length - 1]))
        mz_buffer_add(json, ",", 1);
    if (key) {
        mz_buffer_add(json, "\"", 1);
        mz_buffer_add(json, key, strlen(key));
        mz_buffer_add(json, "\":", 2);
    }
}

void mz_json_literal(mz_buffer *json, const char *key, const char *literal) {
    mz_json_key(json, key);
    mz_buffer_add(json, literal, strlen(literal));
}

/* A path need not be UTF-8. Such a one is read as Latin-1. */
static json_t *string_from_latin1(const char *text) {
    mz_buffer utf8 = {0};
    mz_buffer_add_8_bit(&utf8, text, strlen(text), MZ_LATIN_1);
    char *converted = mz_buffer_take(&utf8);
    json_t *string = json_string(converted);
    free(converted);
    return string;
}

static int append(const char *text, size_t length, void *json) {
    mz_buffer_add(json, text, length);
    return 0;
}

void mz_json_text(mz_buffer *json, const char *key, const char *text) {
    if (!text) {
        mz_json_literal(json, key, "null");
        return;
    }
    json_t *string =
        mz_is_utf8(text, strlen(text)) ? json_string_nocheck(text) : string_from_latin1(text);
    mz_json_key(json, key);
    if (!string || json_dump_callback(string, append, json, JSON_ENCODE_ANY) != 0)
        json->failed = true;
    json_decref(string);
}

char *mz_json_quote(const char *text) {
    mz_buffer json = {0};
    mz_json_text(&json, NULL, text);
    return mz_buffer_take(&json);
}

void mz_json_label(mz_buffer *json, const mz_labels *labels, int position) {
    char digits[24];
    const char *label = mz_label_text(labels, position, digits);
    (!labels->names || mz_is_plain_integer(label) ? mz_json_literal : mz_json_text)(json, NULL,
                                                                                    label);
}

char *mz_graph_written_label(const mz_graph *graph, int v, bool json) {
    mz_buffer text = {0};
    char digits[24];
    if (v < 0 || v >= graph->n)
        return NULL;
    if (json)
        mz_json_label(&text, &graph->labels, v);
    else
        mz_add_label(&text, mz_label_text(&graph->labels, v, digits));
    return mz_buffer_take(&text);
}

void mz_add_label(mz_buffer *text, const char *label) {
    bool plain = *label && !strchr("#[{", *label) && !strstr(label, "\u00a0");
    for (const char *c = label; *c && plain; c++)
        plain = (unsigned char)*c > ' ' && !strchr("\",:", *c);
    char *quoted = plain ? NULL : mz_json_quote(label);
    const char *shown = plain ? label : quoted;
    if (shown)
        mz_buffer_add(text, shown, strlen(shown));
    text->failed |= !shown;
    free(quoted);
}

void mz_json_real(mz_buffer *json, const char *key, double value) {
    mz_json_literal(json, key, isfinite(value) ? mz_format_real(value + 0.0, 17).text : "null");
}

void mz_json_seconds(mz_buffer *json, const char *key, double seconds) {
    mz_json_real(json, key, round(seconds * 1e6) / 1e6);
}

void mz_json_integer(mz_buffer *json, const char *key, int64_t value) {
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRId64, value);
    mz_json_literal(json, key, digits);
}

void mz_json_flag(mz_buffer *json, const char *key, bool value) {
    mz_json_literal(json, key, value ? "true" : "false");
}

void mz_json_open(mz_buffer *json, const char *key, const char *bracket) {
    mz_json_literal(json, key, bracket);
}

void mz_json_close(mz_buffer *json, const char *bracket) {
    mz_buffer_add(json, bracket, 1);
}
