/* GraphML and GEXF, by Expat. No entity may be declared, so none is expanded or fetched. */
#include "io/graph/declared.h"
#include "io/text/real.h"
#include "io/text/scanner.h"

#include <expat.h>
#include <stdlib.h>

/* Expat parses an unfinished tag again with each chunk, so a longer one would take quadratic time.
 */
enum { CHUNK = 16 * MZ_SAMPLE_SIZE, LONGEST_TAG = 1 << 24 };

/* The attributes that matter. Files declare a key for each. */
typedef enum attribute {
    VERTEX_WEIGHT,
    VERTEX_NAME,
    EDGE_WEIGHT,
    ATTRIBUTES,
    NO_ATTRIBUTE = ATTRIBUTES
} attribute;

typedef struct xml_reader {
    mz_declared_graph graph;
    XML_Parser parser;
    mz_code code;
    int depth, item_depth, data_depth; /* of the open node or edge, and of its open data; or 0 */
    int graphs;
    mz_buffer prefix; /* of the root's name, with its colon */
    bool in_edge, keys_for_edges;
    bool counted_ids; /* so far they are n0, n1 and so on, as igraph writes them */
    attribute declaring;
    mz_buffer *collecting;
    mz_buffer keys[ATTRIBUTES], defaults[ATTRIBUTES], values[ATTRIBUTES], ends[2];
} xml_reader;

bool mz_looks_like_xml_graph(mz_span start) {
    static const char *const ROOTS[] = {"<graphml", "<gexf", ":graphml", ":gexf"};
    start = mz_trim(start);
    for (size_t k = 0; k < MZ_COUNT(ROOTS) && mz_span_starts(start, "<"); k++)
        if (memmem(start.at, mz_span_length(start), ROOTS[k], strlen(ROOTS[k])))
            return true;
    return false;
}

static mz_span span_of(const mz_buffer *buffer) {
    return mz_span_of(buffer->length ? buffer->text : "");
}

static void set(mz_buffer *buffer, const char *text) {
    mz_buffer_set(buffer, text, strlen(text));
}

static const char *find(const char **attributes, const char *name, const char *fallback) {
    for (; *attributes; attributes += 2)
        if (strcmp(*attributes, name) == 0)
            return attributes[1];
    return fallback;
}

static void declare_key(xml_reader *self, const char **attributes) {
    const char *name = find(attributes, "attr.name", find(attributes, "title", ""));
    const char *owner = find(attributes, "for", self->keys_for_edges ? "edge" : "node");
    const bool weight = mz_span_is(mz_span_of(name), "weight"), all = strcmp(owner, "all") == 0;
    const bool applies[] = {[VERTEX_WEIGHT] = weight && (all || strcmp(owner, "node") == 0),
                            [VERTEX_NAME] = strcmp(name, "name") == 0 && strcmp(owner, "node") == 0,
                            [EDGE_WEIGHT] = weight && (all || strcmp(owner, "edge") == 0)};
    self->declaring = NO_ATTRIBUTE;
    for (attribute each = 0; each < ATTRIBUTES; each++)
        if (applies[each]) { /* NetworkX declares a key for each type of value */
            mz_buffer_print(self->keys + each, "%s%.99s\n", self->keys[each].length ? "" : "\n",
                            find(attributes, "id", ""));
            self->declaring = MZ_MIN(self->declaring, each);
        }
}

/* Where the value for this key goes, or null. */
static mz_buffer *value_for(xml_reader *self, const char *key) {
    enum { LONGEST_KEYS = 1024 };
    char line[104];
    snprintf(line, sizeof line, "\n%.99s\n", key);
    for (attribute each = 0; each < ATTRIBUTES; each++)
        if ((each == EDGE_WEIGHT) == self->in_edge && self->keys[each].length &&
            memmem(self->keys[each].text, MZ_MIN(self->keys[each].length, LONGEST_KEYS), line,
                   strlen(line)))
            return self->values + each;
    return NULL;
}

static mz_code open_item(xml_reader *self, bool is_edge, const char **attributes) {
    const mz_input *input = self->graph.reader->input;
    const char *first = find(attributes, is_edge ? "source" : "id", NULL),
               *second = is_edge ? find(attributes, "target", NULL) : "";
    if (self->item_depth)
        return mz_input_fail(input,
                             "a vertex holds other vertices, as only a group in GraphML may");
    if (!first || !second)
        return mz_input_fail(input, is_edge ? "the edge lacks a source or a target"
                                            : "the vertex has no id");
    self->item_depth = self->depth;
    self->in_edge = is_edge;
    for (attribute each = 0; each < ATTRIBUTES; each++)
        mz_buffer_set(self->values + each, span_of(self->defaults + each).at,
                      MZ_MIN(self->defaults[each].length, sizeof(mz_real)));
    set(self->ends, first);
    set(self->ends + 1, second);
    if (is_edge && find(attributes, "weight", NULL))
        set(self->values + EDGE_WEIGHT, find(attributes, "weight", ""));
    return MZ_OK;
}

/* A node that holds a graph is a group, as yEd draws them, and no vertex. */
static mz_code open_graph(xml_reader *self) {
    const bool is_group = self->item_depth && !self->in_edge;
    if (self->graphs && !is_group)
        return mz_input_fail(self->graph.reader->input, "files of several graphs are not read");
    self->graphs++;
    self->graph.has_groups |= is_group;
    self->item_depth = 0;
    return MZ_OK;
}

static mz_code close_item(xml_reader *self) {
    char counted[32];
    self->item_depth = 0;
    if (self->in_edge)
        return mz_declare_edge(&self->graph, span_of(self->ends), span_of(self->ends + 1),
                               span_of(self->values + EDGE_WEIGHT));
    snprintf(counted, sizeof counted, "n%zu", self->graph.count);
    self->counted_ids &= mz_spans_equal(span_of(self->ends), mz_span_of(counted));
    MZ_TRY(mz_declare_vertex(&self->graph, span_of(self->ends)));
    if (self->counted_ids && self->values[VERTEX_NAME].length)
        mz_declare_name(&self->graph, span_of(self->values + VERTEX_NAME));
    return self->values[VERTEX_WEIGHT].length
               ? mz_declare_weight(&self->graph, span_of(self->values + VERTEX_WEIGHT))
               : MZ_OK;
}

/* The format's own elements have the root's prefix. */
static mz_span without_prefix(xml_reader *self, const char *name) {
    const char *colon = strchr(name, ':');
    if (colon && !self->depth)
        mz_buffer_set(&self->prefix, name, (size_t)(colon + 1 - name));
    if (colon && mz_spans_equal((mz_span){name, colon + 1}, span_of(&self->prefix)))
        return mz_span_of(colon + 1);
    return mz_span_of(name);
}

static mz_code open_element(xml_reader *self, mz_span name, const char **attributes) {
    const mz_input *input = self->graph.reader->input;
    MZ_TRY(mz_check_nesting(input, ++self->depth));
    if (self->depth == 1 && !mz_span_is(name, "graphml") && !mz_span_is(name, "gexf"))
        return mz_input_fail(input, "this XML is neither GraphML nor GEXF");
    if (self->depth == 1 && mz_span_is(name, "gexf"))
        self->graph.reader->format = MZ_FORMAT_GEXF;
    if (self->data_depth)
        return MZ_OK;
    if (mz_span_is(name, "node") || mz_span_is(name, "edge"))
        return open_item(self, mz_span_is(name, "edge"), attributes);
    if (mz_span_is(name, "hyperedge"))
        return mz_input_fail(input, "hyperedges are not read");
    if (mz_span_is(name, "graph"))
        return open_graph(self);
    if (mz_span_is(name, "attributes"))
        self->keys_for_edges = strcmp(find(attributes, "class", ""), "edge") == 0;
    if (mz_span_is(name, "key") || mz_span_is(name, "attribute"))
        declare_key(self, attributes);
    mz_buffer *value =
        self->item_depth
            ? value_for(self, find(attributes, "key",
                                   find(attributes, "for", find(attributes, "id", ""))))
            : NULL;
    if (value)
        set(value, find(attributes, "value", ""));
    if (mz_span_is(name, "data") || mz_span_is(name, "default")) {
        self->data_depth = self->depth;
        self->collecting = mz_span_is(name, "data")          ? value
                           : self->declaring == NO_ATTRIBUTE ? NULL
                                                             : self->defaults + self->declaring;
    }
    return MZ_OK;
}

/* Whether to go on, with the input's line brought up to date. */
static bool is_healthy(xml_reader *self) {
    self->graph.reader->input->line = (int64_t)XML_GetCurrentLineNumber(self->parser);
    return self->code == MZ_OK;
}

static void record(xml_reader *self, mz_code code) {
    if ((self->code = code) != MZ_OK)
        XML_StopParser(self->parser, XML_FALSE);
}

static void on_start(void *data, const char *name, const char **attributes) {
    if (is_healthy(data))
        record(data, open_element(data, without_prefix(data, name), attributes));
}

static void on_end(void *data, const char *name) {
    (void)name;
    xml_reader *self = data;
    if (self->depth == self->data_depth) {
        self->data_depth = 0;
        self->collecting = NULL;
    }
    if (self->depth-- == self->item_depth && is_healthy(self))
        record(self, close_item(self));
}

static void on_text(void *data, const char *text, int length) {
    const xml_reader *self = data;
    if (self->collecting && self->depth == self->data_depth)
        mz_buffer_add(self->collecting, text, length);
}

static void on_doctype(void *data, const char *name, const char *system, const char *public_id,
                       int has_declarations) {
    (void)name, (void)system, (void)public_id;
    xml_reader *self = data;
    if (has_declarations && is_healthy(self))
        record(self, mz_input_fail(self->graph.reader->input,
                                   "the DOCTYPE has declarations, and entities are not read"));
}

static mz_code parse(xml_reader *self) {
    mz_input *input = self->graph.reader->input;
    XML_SetUserData(self->parser, self);
    XML_SetElementHandler(self->parser, on_start, on_end);
    XML_SetCharacterDataHandler(self->parser, on_text);
    XML_SetStartDoctypeDeclHandler(self->parser, on_doctype);
    for (int64_t fed = 0, parsed = 0;;) {
        mz_span bytes;
        MZ_TRY(mz_input_peek(input, CHUNK, &bytes));
        const size_t length = mz_span_length(bytes),
                     blanks = fed ? 0 : (size_t)(mz_trim(bytes).at - bytes.at);
        const enum XML_Status status =
            XML_Parse(self->parser, bytes.at + blanks, (int)(length - blanks), !length);
        MZ_TRY(self->code);
        is_healthy(self);
        if (status != XML_STATUS_OK)
            return XML_GetErrorCode(self->parser) == XML_ERROR_NO_MEMORY
                       ? mz_out_of_memory(input->error)
                       : mz_input_fail(input, "the XML is damaged or cut short: %s",
                                       XML_ErrorString(XML_GetErrorCode(self->parser)));
        if (!length)
            return self->graphs ? MZ_OK : mz_input_fail(input, "the file holds no graph");
        parsed = MZ_MAX(parsed, XML_GetCurrentByteIndex(self->parser));
        if ((fed += (int64_t)(length - blanks)) - parsed > LONGEST_TAG)
            return mz_input_fail(input, "a tag or comment is over the limit of %d MiB",
                                 LONGEST_TAG >> 20);
        mz_input_skip(input, length);
    }
}

/* True if any had failed. */
static bool free_buffers(mz_buffer *buffers, int count) {
    bool failed = false;
    for (int k = 0; k < count; k++) {
        failed |= buffers[k].failed;
        free(buffers[k].text);
    }
    return failed;
}

mz_code mz_read_xml_graph(mz_graph_reader *reader) {
    /* What the input has decoded is UTF-8, whatever the file declares. */
    xml_reader self = {.graph = mz_declared_graph_for(reader),
                       .parser = XML_ParserCreate(reader->input->encoding ? "UTF-8" : NULL),
                       .counted_ids = true,
                       .declaring = NO_ATTRIBUTE};
    const mz_code code = self.parser ? parse(&self) : mz_out_of_memory(reader->input->error);
    XML_ParserFree(self.parser);
    const int failures = free_buffers(self.keys, ATTRIBUTES) +
                         free_buffers(self.defaults, ATTRIBUTES) +
                         free_buffers(self.values, ATTRIBUTES) + free_buffers(self.ends, 2) +
                         free_buffers(&self.prefix, 1);
    return mz_declared_end(&self.graph, MZ_ONCE_EACH,
                           failures ? mz_out_of_memory(reader->input->error) : code);
}
