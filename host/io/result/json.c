#include "io/result/json.h"

#include "base/number.h"
#include "base/utf8.h"
#include "problem/graph.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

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

static bool needs_escapes(const char *text, size_t length) {
    unsigned char needs = 0;
#pragma omp simd reduction(| : needs)
    for (size_t k = 0; k < length; k++) {
        const unsigned char c = text[k];
        needs |= (c < ' ') | (c > '~') | (c == '"') | (c == '\\');
    }
    return needs;
}

static void add_escaped(mz_buffer *json, const char *text) {
    json_t *string =
        mz_is_utf8(text, strlen(text)) ? json_string_nocheck(text) : string_from_latin1(text);
    if (!string || json_dump_callback(string, append, json, JSON_ENCODE_ANY) != 0)
        json->failed = true;
    json_decref(string);
}

void mz_json_add_text(mz_buffer *json, const char *text) {
    if (!text) {
        mz_buffer_add(json, "null", strlen("null"));
        return;
    }
    const size_t length = strlen(text);
    if (needs_escapes(text, length)) {
        add_escaped(json, text);
        return;
    }
    mz_buffer_add(json, "\"", 1);
    mz_buffer_add(json, text, length);
    mz_buffer_add(json, "\"", 1);
}

void mz_json_lines(mz_buffer *json, const char *key, const char *lines) {
    mz_buffer line = {0};
    mz_json_open(json, key, "[");
    while (lines && *lines) {
        const size_t length = strcspn(lines, "\n");
        mz_json_text(json, NULL, mz_buffer_set(&line, lines, length));
        lines += length + (lines[length] != '\0');
    }
    mz_json_close(json, "]");
    json->failed |= line.failed;
    free(line.text);
}

char *mz_json_quote(const char *text) {
    mz_buffer json = {0};
    mz_json_text(&json, NULL, text);
    return mz_buffer_take(&json);
}

void mz_json_label(mz_buffer *json, const mz_labels *labels, int position) {
    if (!labels->names)
        mz_json_integer(json, NULL, mz_label_number(labels, position));
    else if (mz_is_plain_integer(labels->names[position]))
        mz_json_literal(json, NULL, labels->names[position]);
    else
        mz_json_text(json, NULL, labels->names[position]);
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

void mz_json_add_real(mz_buffer *json, double value) {
    const mz_numeral numeral =
        isfinite(value) ? mz_format_real(value + 0.0, 17) : (mz_numeral){"null"};
    mz_buffer_add(json, numeral.text, strlen(numeral.text));
}

static bool make_room_for_number(mz_buffer *json) {
    const size_t longest = sizeof(mz_numeral);
    return json->length + longest < json->capacity || mz_buffer_reserve(json, longest);
}

static void end_at(mz_buffer *json, const char *end) {
    json->length = (size_t)(end - json->text);
}

void mz_json_add_seconds(mz_buffer *json, double seconds) {
    if (make_room_for_number(json))
        end_at(json,
               mz_write_millionths(json->text + json->length, (int64_t)(seconds * 1e6 + 0.5)));
}

void mz_json_add_integer(mz_buffer *json, int64_t value) {
    if (make_room_for_number(json))
        end_at(json, mz_write_integer(json->text + json->length, value));
}
