#include "io/graph/declared.h"

#include <stdlib.h>

mz_code mz_declare_vertex(mz_declared_graph *self, mz_span id) {
    if (!MZ_RESERVE(self->vertices, self->capacity, self->count + 1))
        return mz_out_of_memory(self->reader->input->error);
    self->vertices[self->count++] = (struct mz_declared_vertex){.end = self->ends.count};
    return mz_ends_add_vertex(&self->ends, self->reader->input, id);
}

void mz_declare_name(mz_declared_graph *self, mz_span name) {
    for (const char *c = name.at; c < name.end; c++)
        if ((unsigned char)*c < ' ')
            return;
    self->vertices[self->count - 1].name = self->names.length + 1;
    mz_buffer_add_name(&self->names, name.at, mz_span_length(name));
}

mz_code mz_declare_weight(mz_declared_graph *self, mz_span weight) {
    return mz_take_weight(self->reader, self->vertices[self->count - 1].end, mz_trim(weight));
}

mz_code mz_declare_edge(mz_declared_graph *self, mz_span from, mz_span to, mz_span value) {
    bool kept;
    MZ_TRY(mz_judge_edge(self->reader, mz_trim(value), &kept));
    return mz_ends_add_edge(&self->ends, self->reader->input, from, to, kept);
}

/* `declared` gets, by vertex, one more than the place of its declaration. */
static mz_code check_declarations(const mz_declared_graph *self, size_t *declared) {
    const mz_graph_builder *builder = &self->reader->builder;
    mz_input *input = self->reader->input;
    char digits[24];
    input->line = 0;
    for (size_t k = 0; k < self->count; k++) {
        const int v = (int)self->ends.ends[self->vertices[k].end];
        if (declared[v])
            return mz_input_fail(input, "the vertex '%.99s' is declared twice",
                                 mz_label_text(&builder->graph.labels, v, digits));
        declared[v] = k + 1;
    }
    for (int v = 0; v < builder->n; v++)
        if (!declared[v])
            return mz_input_fail(input,
                                 "an edge ends in '%.99s', which is not declared as a vertex%s",
                                 mz_label_text(&builder->graph.labels, v, digits),
                                 self->has_groups ? "; a group is none" : "");
    return MZ_OK;
}

static mz_code adopt_names(const mz_declared_graph *self, const size_t *declared) {
    mz_buffer in_order = {0};
    for (int v = 0; v < self->reader->builder.n; v++) {
        const size_t offset = self->vertices[declared[v] - 1].name;
        const char *name = offset ? self->names.text + offset - 1 : "";
        mz_buffer_add_name(&in_order, name, strlen(name));
    }
    const mz_code code = mz_adopt_names(&in_order, self->reader->input, &self->reader->builder);
    free(in_order.text);
    return code;
}

static mz_code build(mz_declared_graph *self, mz_declarations rule) {
    mz_graph_reader *reader = self->reader;
    MZ_TRY(mz_ends_build(&self->ends, 0, reader->input, &reader->builder));
    for (size_t k = 0; k < reader->weights.count; k++)
        reader->weights.items[k].vertex = (size_t)self->ends.ends[reader->weights.items[k].vertex];
    if (rule == MZ_AT_WILL)
        return MZ_OK;
    size_t *declared = calloc((size_t)reader->builder.n + 1, sizeof *declared);
    mz_code code = declared && !self->names.failed ? check_declarations(self, declared)
                                                   : mz_out_of_memory(reader->input->error);
    if (code == MZ_OK && self->names.length)
        code = adopt_names(self, declared);
    free(declared);
    return code;
}

mz_code mz_declared_end(mz_declared_graph *self, mz_declarations rule, mz_code code) {
    if (code == MZ_OK)
        code = build(self, rule);
    mz_ends_free(&self->ends);
    free(self->vertices);
    free(self->names.text);
    return code;
}
