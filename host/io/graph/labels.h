/* The labels of a file's vertices, as they arrive. */
#pragma once

#include "base/buffer.h"
#include "io/text/input.h"
#include "problem/graph_builder.h"

#include <jansson.h>

/* Ends of edges. While all are integers they are kept as such, and vertices take their order;
 * after any other label all are names, in the order of appearance. A zeroed list is ready. */
typedef struct mz_end_list {
    int64_t *ends; /* integers, or indices of names */
    size_t count, capacity;
    json_t *indices; /* by name; null while there are only integers */
    mz_buffer text;
    size_t *lone; /* where a pair of ends stands for one vertex, and no loop; ascending */
    size_t lone_count, lone_capacity;
    bool verbatim; /* doubled quotes are no escape */
} mz_end_list;

/* Leaves the label in `text` as UTF-8, with its doubled quotes made single unless it is `verbatim`.
 */
mz_code mz_spell_label(mz_input *input, mz_span label, bool verbatim, mz_buffer *text);

mz_code mz_ends_add(mz_end_list *list, mz_input *input, mz_span label);
mz_code mz_ends_add_integer(mz_end_list *list, const mz_input *input, int64_t label);

/* A vertex, whether or not it has an edge. */
mz_code mz_ends_add_vertex(mz_end_list *list, mz_input *input, mz_span label);

/* Adds the end at `place` once more, without the work of finding its label. */
mz_code mz_ends_repeat(mz_end_list *list, const mz_input *input, size_t place);

/* Both ends, and the edge between them if it is `kept`. */
mz_code mz_ends_add_edge(mz_end_list *list, mz_input *input, mz_span from, mz_span to, bool kept);

/* Numbers the vertices, and adds each pair of ends from `first` on as an edge. */
mz_code mz_ends_build(mz_end_list *list, size_t first, mz_input *input, mz_graph_builder *builder);

/* The second step alone, for ends that are the vertices' indices already. */
void mz_ends_join(const mz_end_list *list, size_t first, mz_graph_builder *builder);
void mz_ends_free(mz_end_list *list);

/* "12", or "12.0" and "1.2e+01" as NumPy and pandas write it; not "012", nor "1.000", which may be
 * a thousand. Those are names. */
bool mz_label_is_integer(mz_span label, int64_t *value);

/* Labels the n vertices with names that each end in a zero byte, if there are n distinct ones. */
mz_code mz_adopt_names(const mz_buffer *names, mz_input *input, mz_graph_builder *builder);
