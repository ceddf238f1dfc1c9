/* Graphs in JSON: node-link data as NetworkX and D3 write it, NetworkX's adjacency data,
 * Cytoscape's elements, and a bare array of links. */
#include "base/number.h"
#include "io/graph/declared.h"
#include "io/text/json_input.h"

#include <stdlib.h>

enum { LARGEST_FILE = 1 << 28 };

typedef struct json_reader {
    mz_declared_graph graph;
    mz_buffer texts[3];
} json_reader;

/* An object whose values are all arrays may be adjacency lists, which brackets.c reads. */
bool mz_looks_like_json_graph(mz_span start) {
    static const char *const KEYS[] = {"\"nodes\"", "\"source\"", "\"multigraph\"", "\"elements\""};
    start = mz_trim(start);
    if (mz_span_starts(start, "["))
        start = mz_trim((mz_span){start.at + 1, start.end});
    for (size_t k = 0; k < MZ_COUNT(KEYS) && mz_span_starts(start, "{"); k++)
        if (memmem(start.at, mz_span_length(start), KEYS[k], strlen(KEYS[k])))
            return true;
    return false;
}

static int append(const char *text, size_t length, void *buffer) {
    mz_buffer_add(buffer, text, length);
    return 0;
}

/* A string as it is, and anything else as JSON; nothing for a missing value. */
static mz_span text_of(const json_t *value, mz_buffer *buffer) {
    if (!value || json_is_string(value))
        return mz_span_of(value ? json_string_value(value) : "");
    buffer->length = 0;
    if (json_is_real(value))
        mz_buffer_print(buffer, "%s", mz_format_real(json_real_value(value), 17).text);
    else
        buffer->failed |= json_dump_callback(value, append, buffer, JSON_ENCODE_ANY) != 0;
    return mz_span_of(buffer->failed ? "" : buffer->text);
}

/* Cytoscape wraps the fields in "data". */
static const json_t *field_of(const json_t *item, const char *key, const char *other_key) {
    const json_t *data = json_object_get(item, "data");
    item = json_is_object(data) && json_object_get(data, key) ? data : item;
    const json_t *value = json_object_get(item, key);
    value = value ? value : json_object_get(item, other_key);
    return json_is_null(value) ? NULL : value;
}

/* D3's nodes have no ids, and its links give their places. */
static mz_code read_nodes(json_reader *self, const json_t *nodes) {
    for (size_t k = 0; k < json_array_size(nodes); k++) {
        const json_t *node = json_array_get(nodes, k),
                     *id = json_is_object(node) ? field_of(node, "id", "key") : node,
                     *weight = field_of(node, "weight", "Weight");
        char place[24];
        snprintf(place, sizeof place, "%zu", k);
        MZ_TRY(mz_declare_vertex(&self->graph, id ? text_of(id, self->texts) : mz_span_of(place)));
        if (!id && field_of(node, "name", "label"))
            mz_declare_name(&self->graph, text_of(field_of(node, "name", "label"), self->texts));
        if (weight)
            MZ_TRY(mz_declare_weight(&self->graph, text_of(weight, self->texts)));
    }
    return MZ_OK;
}

static mz_code read_link(json_reader *self, const json_t *from, const json_t *to,
                         const json_t *link, size_t place) {
    if (!from || !to)
        return mz_input_fail(self->graph.reader->input, "link %zu lacks a source or a target",
                             place + 1);
    return mz_declare_edge(&self->graph, text_of(from, self->texts), text_of(to, self->texts + 1),
                           text_of(field_of(link, "weight", "value"), self->texts + 2));
}

static mz_code read_graph(json_reader *self, const json_t *root, mz_declarations *rule) {
    root = json_is_object(json_object_get(root, "elements")) ? json_object_get(root, "elements")
                                                             : root;
    const json_t *nodes = json_object_get(root, "nodes"),
                 *adjacency = json_object_get(root, "adjacency");
    const json_t *links = json_is_array(root) ? root : field_of(root, "links", "edges");
    const bool has_lists =
        json_is_array(adjacency) && json_array_size(adjacency) == json_array_size(nodes);
    if (json_is_array(links) == has_lists || (nodes && !json_is_array(nodes)) ||
        (json_object_get(root, "links") && json_object_get(root, "edges")))
        return mz_input_fail(self->graph.reader->input,
                             "this JSON is no node-link graph: it needs the arrays \"nodes\" and "
                             "either \"links\" or \"edges\"");
    *rule = nodes ? MZ_ONCE_EACH : MZ_AT_WILL;
    MZ_TRY(read_nodes(self, nodes));
    for (size_t k = 0; k < json_array_size(links); k++) {
        const json_t *link = json_array_get(links, k);
        const bool pair = json_array_size(link) == 2;
        MZ_TRY(read_link(self, pair ? json_array_get(link, 0) : field_of(link, "source", "from"),
                         pair ? json_array_get(link, 1) : field_of(link, "target", "to"), link, k));
    }
    for (size_t u = 0; u < json_array_size(nodes) && has_lists; u++) {
        const json_t *list = json_array_get(adjacency, u);
        if (!json_is_array(list))
            return mz_input_fail(self->graph.reader->input, "adjacency %zu is no array", u + 1);
        for (size_t k = 0; k < json_array_size(list); k++)
            MZ_TRY(read_link(self, field_of(json_array_get(nodes, u), "id", "key"),
                             field_of(json_array_get(list, k), "id", "key"),
                             json_array_get(list, k), k));
    }
    return MZ_OK;
}

mz_code mz_read_json_graph(mz_graph_reader *reader) {
    json_reader self = {.graph = mz_declared_graph_for(reader)};
    mz_declarations rule = MZ_ONCE_EACH;
    json_t *root;
    MZ_TRY(mz_input_json(reader->input, LARGEST_FILE, "one JSON value", NULL, &root));
    mz_code code = read_graph(&self, root, &rule);
    json_decref(root);
    for (size_t k = 0; k < MZ_COUNT(self.texts); k++) {
        code = self.texts[k].failed ? mz_out_of_memory(reader->input->error) : code;
        free(self.texts[k].text);
    }
    return mz_declared_end(&self.graph, rule, code);
}
