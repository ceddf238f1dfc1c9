#include "io/graph/labels.h"

#include "base/utf8.h"
#include "io/text/marks.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool mz_label_is_integer(mz_span label, int64_t *value) {
    const char *digits = label.at + (label.at < label.end && *label.at == '-');
    if (digits == label.end || *digits < '0' || *digits > '9')
        return false;
    if (mz_field_integer(label, value))
        return *digits != '0' || mz_span_length(label) == 1;
    mz_real real;
    if (!mz_field_real(label, &real) ||
        !(real.mark || memchr(digits, '+', (size_t)(label.end - digits))) ||
        mz_may_group_thousands(label) || real.value != floor(real.value) ||
        fabs(real.value) > 0x1p53)
        return false;
    *value = (int64_t)real.value;
    return true;
}

mz_code mz_spell_label(mz_input *input, mz_span label, bool verbatim, mz_buffer *text) {
    for (const char *c = label.at; c < label.end; c++) {
        if ((unsigned char)*c < ' ' && *c != '\t')
            return mz_input_fail(input, "%s has a control character: it is no label",
                                 mz_show(label).text);
    }
    text->length = 0;
    if (mz_is_utf8(label.at, mz_span_length(label))) {
        mz_buffer_add(text, label.at, mz_span_length(label));
    } else {
        input->guessed_code_page = true;
        mz_buffer_add_8_bit(text, label.at, mz_span_length(label), MZ_WINDOWS_1252);
    }
    mz_buffer_add(text, "", 1);
    if (text->failed)
        return mz_out_of_memory(input->error);
    char *kept = text->text;
    for (const char *c = text->text; (*kept++ = *c); c++)
        c += !verbatim && c[0] == '"' && c[1] == '"';
    return MZ_OK;
}

/* -1 if memory is short. */
static int64_t index_of(json_t *indices, const char *name) {
    const json_t *known = json_object_get(indices, name);
    const int64_t next = (int64_t)json_object_size(indices);
    if (known)
        return json_integer_value(known);
    return json_object_set_new_nocheck(indices, name, json_integer(next)) == 0 ? next : -1;
}

static int64_t index_of_integer(json_t *indices, int64_t value) {
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRId64, value);
    return index_of(indices, digits);
}

static bool turn_to_names(mz_end_list *list) {
    list->indices = json_object();
    for (size_t k = 0; k < list->count && list->indices; k++)
        if ((list->ends[k] = index_of_integer(list->indices, list->ends[k])) < 0)
            return false;
    return list->indices;
}

mz_code mz_ends_add_integer(mz_end_list *list, const mz_input *input, int64_t label) {
    if (!MZ_RESERVE(list->ends, list->capacity, list->count + 1) ||
        (list->indices && (label = index_of_integer(list->indices, label)) < 0))
        return mz_out_of_memory(input->error);
    list->ends[list->count++] = label;
    return MZ_OK;
}

/* "3.0" is vertex 3 among names too, so that it is the same vertex before and after the first. */
mz_code mz_ends_add(mz_end_list *list, mz_input *input, mz_span label) {
    int64_t end;
    if (mz_label_is_integer(label, &end))
        return mz_ends_add_integer(list, input, end);
    MZ_TRY(mz_spell_label(input, label, list->verbatim, &list->text));
    if (!MZ_RESERVE(list->ends, list->capacity, list->count + 1) ||
        (!list->indices && !turn_to_names(list)) ||
        (end = index_of(list->indices, list->text.text)) < 0)
        return mz_out_of_memory(input->error);
    list->ends[list->count++] = end;
    return MZ_OK;
}

mz_code mz_ends_repeat(mz_end_list *list, const mz_input *input, size_t place) {
    if (!MZ_RESERVE(list->ends, list->capacity, list->count + 1))
        return mz_out_of_memory(input->error);
    list->ends[list->count++] = list->ends[place];
    return MZ_OK;
}

mz_code mz_ends_add_vertex(mz_end_list *list, mz_input *input, mz_span label) {
    const size_t place = list->count;
    if (!MZ_RESERVE(list->lone, list->lone_capacity, list->lone_count + 1))
        return mz_out_of_memory(input->error);
    list->lone[list->lone_count++] = place;
    MZ_TRY(mz_ends_add(list, input, label));
    return mz_ends_repeat(list, input, place);
}

mz_code mz_ends_add_edge(mz_end_list *list, mz_input *input, mz_span from, mz_span to, bool kept) {
    MZ_TRY((kept ? mz_ends_add : mz_ends_add_vertex)(list, input, from));
    return (kept ? mz_ends_add : mz_ends_add_vertex)(list, input, to);
}

/* Such names are two vertices, which is seldom what was meant. */
static mz_code note_twin_names(mz_end_list *list, const mz_input *input) {
    const char *name;
    const json_t *index;
    json_object_foreach(list->indices, name, index) {
        mz_span rest = mz_span_of(name), word;
        list->text.length = 0;
        while (mz_next_word(&rest, &word)) {
            mz_buffer_add(&list->text, " ", list->text.length > 0);
            mz_buffer_add(&list->text, word.at, mz_span_length(word));
        }
        if (list->text.failed)
            return mz_out_of_memory(input->error);
        if (list->text.length && strcmp(list->text.text, name) != 0 &&
            json_object_get(list->indices, list->text.text)) {
            mz_input_note(input,
                          "'%.99s' and '%.99s' differ only in their blanks, and are two vertices",
                          name, list->text.text);
            break;
        }
    }
    return MZ_OK;
}

static size_t copy_names(json_t *indices, mz_graph *graph) {
    const char *name,
        **names = MZ_ALLOC(&graph->pool, graph->labels.names, json_object_size(indices));
    const json_t *index;
    json_object_foreach(indices, name, index) {
        if (names)
            names[json_integer_value(index)] = mz_pool_string(&graph->pool, name, strlen(name));
    }
    return json_object_size(indices);
}

static int ascending(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* These two replace each integer by its rank, and return how many there are. */
static size_t rank_by_table(mz_end_list *list, int64_t least, size_t range, mz_graph *graph,
                            mz_pool *pool) {
    int *ranks = mz_pool_alloc(pool, range, sizeof *ranks);
    int64_t *numbers = MZ_ALLOC(&graph->pool, graph->labels.numbers, range);
    size_t n = 0;
    if (!ranks || !numbers)
        return 0;
    for (size_t k = 0; k < list->count; k++)
        ranks[list->ends[k] - least] = 1;
    for (size_t offset = 0; offset < range; offset++)
        if (ranks[offset]) {
            numbers[n] = least + (int64_t)offset;
            ranks[offset] = (int)n++;
        }
    for (size_t k = 0; k < list->count; k++)
        list->ends[k] = ranks[list->ends[k] - least];
    return n;
}

static size_t rank_by_sorting(mz_end_list *list, mz_graph *graph, mz_pool *pool) {
    int64_t *sorted = mz_pool_alloc(pool, list->count, sizeof *sorted);
    size_t n = 0;
    if (!sorted)
        return 0;
    qsort(memcpy(sorted, list->ends, list->count * sizeof *sorted), list->count, sizeof *sorted,
          ascending);
    for (size_t k = 0; k < list->count; k++)
        if (!n || sorted[n - 1] != sorted[k])
            sorted[n++] = sorted[k];
    for (size_t k = 0; k < list->count; k++)
        list->ends[k] =
            (const int64_t *)bsearch(list->ends + k, sorted, n, sizeof *sorted, ascending) - sorted;
    if (MZ_ALLOC(&graph->pool, graph->labels.numbers, n))
        memcpy(graph->labels.numbers, sorted, n * sizeof *sorted);
    return n;
}

static size_t number_vertices(mz_end_list *list, mz_graph *graph, mz_pool *pool) {
    if (list->indices)
        return copy_names(list->indices, graph);
    if (!list->count)
        return 0;
    int64_t least = INT64_MAX, most = INT64_MIN;
    for (size_t k = 0; k < list->count; k++) {
        least = MZ_MIN(least, list->ends[k]);
        most = MZ_MAX(most, list->ends[k]);
    }
    const uint64_t spread = (uint64_t)most - (uint64_t)least;
    return spread < MZ_MIN(4 * list->count, (size_t)INT32_MAX)
               ? rank_by_table(list, least, spread + 1, graph, pool)
               : rank_by_sorting(list, graph, pool);
}

void mz_ends_join(const mz_end_list *list, size_t first, mz_graph_builder *builder) {
    for (size_t k = first, lone = 0; k + 1 < list->count; k += 2)
        if (lone < list->lone_count && list->lone[lone] == k)
            lone++;
        else
            mz_builder_add(builder, (int)list->ends[k], (int)list->ends[k + 1]);
}

mz_code mz_ends_build(mz_end_list *list, size_t first, mz_input *input, mz_graph_builder *builder) {
    mz_pool pool = {0};
    const size_t n = number_vertices(list, &builder->graph, &pool);
    const bool failed = pool.failed || builder->graph.pool.failed;
    mz_pool_free(&pool);
    if (failed)
        return mz_out_of_memory(input->error);
    if (n > MZ_MAX_VERTICES)
        return mz_input_fail(input, "%zu vertices are over the limit of %d", n, MZ_MAX_VERTICES);
    builder->n = (int)n;
    mz_ends_join(list, first, builder);
    return note_twin_names(list, input);
}

void mz_ends_free(mz_end_list *list) {
    free(list->ends);
    free(list->lone);
    free(list->text.text);
    json_decref(list->indices);
}

mz_code mz_adopt_names(const mz_buffer *names, mz_input *input, mz_graph_builder *builder) {
    if (!names->length && !names->failed)
        return MZ_OK;
    mz_end_list list = {.indices = json_object()};
    mz_code code = list.indices && !names->failed ? MZ_OK : mz_out_of_memory(input->error);
    for (size_t at = 0; code == MZ_OK && at < names->length; at += strlen(names->text + at) + 1)
        if (names->text[at])
            code =
                mz_ends_add(&list, input, (mz_span){names->text + at, strchr(names->text + at, 0)});
    if (code == MZ_OK && list.count == (size_t)builder->n &&
        json_object_size(list.indices) == list.count)
        copy_names(list.indices, &builder->graph);
    else if (code == MZ_OK && list.count)
        mz_input_note(input,
                      "the names are not one for each vertex, so the vertices keep their numbers");
    mz_ends_free(&list);
    return code;
}
