#include "io/graph/vertex_list.h"

#include "base/number.h"
#include "io/text/field.h"
#include "io/text/json_input.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The sign of vertex v's label less one that is given both ways. */
static int compare_label(const mz_labels *labels, int v, const char *name, int64_t number) {
    if (labels->names)
        return strcmp(labels->names[v], name);
    return (labels->numbers[v] > number) - (labels->numbers[v] < number);
}

static int by_label(const void *a, const void *b, void *data) {
    const mz_labels *labels = data;
    const int v = *(const int *)b;
    return compare_label(labels, *(const int *)a, labels->names ? labels->names[v] : "",
                         labels->names ? 0 : labels->numbers[v]);
}

mz_code mz_vertex_list_init(mz_vertex_list *list, const mz_graph *graph, mz_pool *pool,
                            mz_error *error) {
    mz_labels labels = graph->labels;
    *list = (mz_vertex_list){.graph = graph};
    if (!MZ_ALLOC(pool, list->listed, graph->n) || !MZ_ALLOC(pool, list->vertices, graph->n + 1))
        return mz_out_of_memory(error);
    if (!labels.names && !labels.numbers)
        return MZ_OK;
    if (!MZ_ALLOC(pool, list->by_label, graph->n))
        return mz_out_of_memory(error);
    for (int v = 0; v < graph->n; v++)
        list->by_label[v] = v;
    qsort_r(list->by_label, graph->n, sizeof *list->by_label, by_label, &labels);
    return MZ_OK;
}

void mz_vertex_list_clear(mz_vertex_list *list) {
    while (list->size)
        list->listed[list->vertices[--list->size]] = false;
    list->repeated = false;
}

int mz_find_vertex(const mz_vertex_list *list, const char *label) {
    const mz_labels *labels = &list->graph->labels;
    int64_t number = 0;
    if (!labels->names && !(mz_is_plain_integer(label) && mz_parse_integer(label, &number)))
        return -1;
    if (!list->by_label)
        return number >= labels->first && number - labels->first < list->graph->n
                   ? (int)(number - labels->first)
                   : -1;
    for (int low = 0, high = list->graph->n; low < high;) {
        const int middle = low + (high - low) / 2,
                  order = compare_label(labels, list->by_label[middle], label, number);
        if (!order)
            return list->by_label[middle];
        *(order < 0 ? &low : &high) = middle + (order < 0);
    }
    return -1;
}

static mz_code add(mz_vertex_list *list, const char *label, mz_error *error) {
    const int v = mz_find_vertex(list, label);
    if (v < 0)
        return mz_fail(error, MZ_ERROR_REFUTED, "vertex %s is not in the graph",
                       mz_show((mz_span){label, strchr(label, 0)}).text);
    list->repeated |= list->listed[v];
    if (!list->listed[v])
        list->listed[list->vertices[list->size++] = v] = true;
    return MZ_OK;
}

const char *mz_stored_label(const json_t *label, char digits[static 24]) {
    if (!json_is_integer(label))
        return json_string_value(label);
    snprintf(digits, 24, "%" PRId64, (int64_t)json_integer_value(label));
    return digits;
}

mz_code mz_list_json_vertices(mz_vertex_list *list, const json_t *labels, mz_error *error) {
    char digits[24];
    bool sound = json_is_array(labels);
    for (size_t k = 0; k < json_array_size(labels) && sound; k++) {
        const char *label = mz_stored_label(json_array_get(labels, k), digits);
        if ((sound = label))
            MZ_TRY(add(list, label, error));
    }
    return sound ? MZ_OK : mz_fail(error, MZ_ERROR_INPUT, "this is no list of labels");
}

/* Cuts the first label off a trimmed text. Null if its quotes are wrong, or memory is short. */
static json_t *cut_label(mz_span *text, char separator) {
    json_error_t cause;
    if (*text->at == '"') {
        json_t *label = json_loadb(text->at, mz_span_length(*text),
                                   JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &cause);
        text->at += label ? cause.position : 0;
        return label;
    }
    mz_span label = {text->at, memchr(text->at, ',', mz_span_length(*text))};
    if (separator == ' ')
        mz_next_word(text, &label);
    else
        text->at = label.end = label.end ? label.end : text->end;
    label = mz_trim(label);
    return json_stringn_nocheck(label.at, mz_span_length(label));
}

mz_code mz_list_vertices(mz_vertex_list *list, mz_span text, char separator, mz_error *error) {
    while (mz_span_length(text = mz_trim(text))) {
        json_t *label = cut_label(&text, separator);
        const mz_code code =
            label ? add(list, json_string_value(label), error)
            : *text.at == '"'
                ? mz_fail(error, MZ_ERROR_INPUT, "the quotes are wrong at %s", mz_show(text).text)
                : mz_out_of_memory(error);
        json_decref(label);
        MZ_TRY(code);
        text = mz_trim(text);
        text.at += text.at < text.end && *text.at == separator;
    }
    return MZ_OK;
}

mz_code mz_list_option(mz_vertex_list *list, const char *option, const char *value,
                       mz_error *error) {
    mz_error cause;
    mz_vertex_list_clear(list);
    const mz_code code =
        value ? mz_list_vertices(list, (mz_span){value, strchr(value, 0)}, ',', &cause) : MZ_OK;
    if (code == MZ_OK || code == MZ_ERROR_MEMORY)
        return code ? mz_out_of_memory(error) : MZ_OK;
    return mz_fail(error, MZ_ERROR_USAGE, "--%s: %.900s", option, cause.message);
}

static mz_code locate(const mz_input *input, mz_code code, const mz_error *cause) {
    if (code == MZ_OK || code == MZ_ERROR_MEMORY)
        return code ? mz_out_of_memory(input->error) : MZ_OK;
    return mz_input_fail(input, "%s", cause->message);
}

/* A line is one label, or several between commas, or else between blanks. */
static mz_code list_lines(mz_vertex_list *list, mz_input *input) {
    for (mz_span line;;) {
        MZ_TRY(mz_input_line(input, &line));
        if (!line.at)
            return MZ_OK;
        line = mz_trim(line);
        if (mz_span_starts(line, "#"))
            continue;
        mz_error cause;
        const int before = list->size;
        mz_code code = mz_list_vertices(list, line, ',', &cause);
        const bool has_blank = memchr(line.at, ' ', mz_span_length(line)) ||
                               memchr(line.at, '\t', mz_span_length(line));
        if (code == MZ_ERROR_REFUTED && has_blank && (list->size == before || *line.at == '"'))
            code = mz_list_vertices(list, line, ' ', &cause);
        MZ_TRY(locate(input, code, &cause));
    }
}

static mz_code list_input(mz_vertex_list *list, mz_input *input, bool *is_result) {
    mz_span start;
    mz_error cause;
    json_t *value;
    MZ_TRY(mz_input_sample(input, &start));
    while (start.at < start.end && strchr(" \t\r\n", *start.at))
        start.at++;
    *is_result = mz_span_starts(start, "{");
    if (!*is_result && !mz_span_starts(start, "["))
        return list_lines(list, input);
    MZ_TRY(mz_input_json(input, MZ_MAX_LINE, "one JSON result, or a list of labels", &value, NULL));
    const mz_code code = mz_list_json_vertices(
        list, *is_result ? json_object_get(value, "vertices") : value, &cause);
    json_decref(value);
    return locate(input, code, &cause);
}

mz_code mz_list_file(mz_vertex_list *list, const char *path, bool *is_result, mz_error *error) {
    mz_input input;
    mz_vertex_list_clear(list);
    mz_code code = mz_input_open(&input, path, NULL, error);
    if (code == MZ_OK)
        code = list_input(list, &input, is_result);
    mz_input_close(&input);
    return code;
}
