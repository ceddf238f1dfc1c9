#include "verify/batch_index.h"

#include "io/text/field.h"
#include "io/text/json_input.h"
#include "io/text/paths.h"
#include "problem/digest.h"

#include <stdlib.h>

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

typedef struct indexer {
    mz_batch_index *index;
    mz_input *input;
    json_t *numbers; /* of the groups, by their texts */
    mz_buffer key;
    mz_buffer last_input;
    size_t file_length; /* within that */
} indexer;

int mz_compare_instances(const mz_indexed_line *a, const mz_indexed_line *b) {
    if (a->group != b->group)
        return COMPARE(a->group, b->group);
    return a->input != b->input ? COMPARE(a->input, b->input) : COMPARE(a->index, b->index);
}

static int by_instance(const void *first, const void *second) {
    const mz_indexed_line *a = first, *b = second;
    const int order = mz_compare_instances(a, b);
    return order ? order : COMPARE(a->number, b->number);
}

mz_indexed_line *mz_first_line_from(mz_indexed_line *first, mz_indexed_line *end,
                                    const mz_indexed_line *wanted) {
    while (first < end) {
        mz_indexed_line *middle = first + (end - first) / 2;
        if (mz_compare_instances(middle, wanted) < 0)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

/* The members of an archive on a pipe have paths that begin with "-/". */
static size_t length_of_file(indexer *self, const char *input) {
    if (!self->last_input.length || strcmp(self->last_input.text, input) != 0) {
        mz_buffer_set(&self->last_input, input, strlen(input));
        self->file_length = strncmp(input, "-/", 2) == 0 ? 1 : mz_length_of_file(input);
    }
    return self->file_length;
}

/* -1 if memory is short. */
static int32_t group_of(indexer *self, const char *input, const json_t *result) {
    const char *settings = json_string_value(json_object_get(result, "settings"));
    const char *problem = json_string_value(json_object_get(result, "problem"));
    const size_t length = length_of_file(self, input);
    self->key.length = 0;
    mz_buffer_print(&self->key, "%.*s\n%s\n%s", (int)length, input, settings ? settings : "\n",
                    problem ? problem : "");
    if (self->key.failed)
        return -1;
    const json_t *known = json_object_get(self->numbers, self->key.text);
    if (known)
        return (int32_t)json_integer_value(known);
    const int32_t number = (int32_t)json_array_size(self->index->groups);
    json_t *group = json_pack("[s% s? s?]", input, length, settings, problem);
    const bool is_added =
        json_array_append_new(self->index->groups, group) == 0 &&
        json_object_set_new(self->numbers, self->key.text, json_integer(number)) == 0;
    return is_added ? number : -1;
}

static mz_code add_result(indexer *self, mz_span text, const json_t *result) {
    mz_batch_index *index = self->index;
    const char *input = json_string_value(json_object_get(result, "input"));
    if (!input)
        return mz_input_fail(self->input, "the line is no result with an \"input\"");
    if (json_number_value(json_object_get(result, "schema")) > 1)
        return mz_input_fail(self->input, "the result is from a later version of Motzkin");
    if (json_object_get(result, "error") && json_is_null(json_object_get(result, "value"))) {
        index->unanswered++;
        return MZ_OK;
    }
    const int32_t group = group_of(self, input, result);
    if (group < 0 || !MZ_RESERVE(index->lines, index->capacity, index->count + 1))
        return mz_out_of_memory(self->input->error);
    index->lines[index->count++] =
        (mz_indexed_line){.group = group,
                          .input = mz_digest_text(0, input),
                          .index = json_integer_value(json_object_get(result, "index")),
                          .number = self->input->line,
                          .offset = index->spool.length,
                          .length = mz_span_length(text)};
    return mz_spool_add(&index->spool, text, self->input->error);
}

static mz_code add_line(indexer *self, mz_span text) {
    mz_input *input = self->input;
    const int64_t number = input->line--;
    json_t *result = NULL;
    mz_code code = mz_parse_json(input, text, "a result", &result, NULL);
    input->line = number;
    if (code == MZ_ERROR_INPUT && input->unterminated && number > 1) {
        mz_input_note(input, "left out the last line, which is unfinished");
        return MZ_OK;
    }
    if (code == MZ_OK)
        code = add_result(self, text, result);
    json_decref(result);
    return code;
}

static mz_code add_lines(indexer *self) {
    for (;;) {
        mz_span text;
        MZ_TRY(mz_input_line(self->input, &text));
        if (!text.at)
            return MZ_OK;
        if (mz_span_length(mz_trim(text)))
            MZ_TRY(add_line(self, text));
    }
}

mz_code mz_index_batch(mz_batch_index *index, mz_input *results) {
    *index = (mz_batch_index){.groups = json_array()};
    indexer self = {index, results, json_object()};
    const mz_code code =
        index->groups && self.numbers ? add_lines(&self) : mz_out_of_memory(results->error);
    json_decref(self.numbers);
    free(self.key.text);
    free(self.last_input.text);
    MZ_TRY(code);
    if (index->count)
        qsort(index->lines, index->count, sizeof *index->lines, by_instance);
    return index->count || index->unanswered ? MZ_OK
                                             : mz_input_fail(results, "the file holds no results");
}

void mz_batch_index_free(mz_batch_index *index) {
    json_decref(index->groups);
    free(index->lines);
    mz_spool_free(&index->spool);
}
