/* Checks the lines of a batch, and goes through each file that they name only once. */
#include "io/text/json_input.h"
#include "problem/digest.h"
#include "verify/batch_index.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct checker {
    const mz_batch_check *how;
    mz_batch_verdict *verdict;
    mz_input results;
    mz_batch_index index;
    mz_error cause;
    char *text; /* of the present line */
    size_t room;

    mz_indexed_line *first, *end; /* of the present group */
    mz_options *options;
} checker;

/* What is being checked against. Without either, a claim reads its input by itself. */
typedef struct instance {
    mz_graph *graph;
    mz_matrix *matrix;
} instance;

/* Only a lack of memory ends the whole check. */
static mz_code record(checker *self, mz_indexed_line *line, mz_code code) {
    if (code == MZ_ERROR_MEMORY)
        return code;
    line->is_checked = true;
    self->verdict->hold += code == MZ_OK;
    self->verdict->refuted += code == MZ_ERROR_REFUTED;
    self->verdict->unchecked += code != MZ_OK && code != MZ_ERROR_REFUTED;
    if (code != MZ_OK && self->how->sink)
        self->how->sink(line->number, &self->cause, self->how->data);
    return MZ_OK;
}

static mz_code check_line(checker *self, const mz_indexed_line *line, instance against) {
    if (!MZ_RESERVE(self->text, self->room, line->length))
        return mz_out_of_memory(&self->cause);
    char *text = self->text;
    MZ_TRY(mz_spool_read(&self->index.spool, line->offset, line->length, text, &self->cause));
    json_t *result = NULL, *verbatim = NULL;
    mz_code code = mz_parse_json(&self->results, (mz_span){text, text + line->length}, "a result",
                                 &result, &verbatim);
    mz_claim claim = {.input_path = json_string_value(json_object_get(result, "input")),
                      .result_path = self->results.name,
                      .result = result,
                      .verbatim = verbatim,
                      .options = *self->options,
                      .graph = against.graph,
                      .matrix = against.matrix,
                      .error = &self->cause,
                      .decide = self->how->decide};
    if (code == MZ_OK)
        code = mz_check_claim(&claim);
    if (code == MZ_ERROR_REFUTED) {
        const mz_error reason = self->cause;
        mz_set_error(&self->cause, code, "%.300s, index %" PRId64 ": %.600s", claim.input_path,
                     line->index, reason.message);
    }
    free(claim.verdict.text);
    free(claim.trusted.text);
    json_decref(result);
    json_decref(verbatim);
    return code;
}

static mz_code check_entry(checker *self, const mz_entry *entry) {
    const mz_indexed_line wanted = {self->first->group, .input = mz_digest_text(0, entry->input),
                                    .index = entry->index};
    mz_indexed_line *line = mz_first_line_from(self->first, self->end, &wanted);
    for (; line < self->end && mz_compare_instances(line, &wanted) == 0; line++) {
        instance read;
        mz_code code = mz_entry_read(entry, self->options, &read.graph, &read.matrix, &self->cause);
        if (code == MZ_OK)
            code = check_line(self, line, read);
        mz_graph_free(read.graph);
        mz_matrix_free(read.matrix);
        MZ_TRY(record(self, line, code));
    }
    return MZ_OK;
}

/* Leaves in `cause` why a line may not have been met. */
static mz_code check_entries(checker *self, mz_source *source, const char *file) {
    mz_error absence;
    mz_set_error(&absence, MZ_ERROR_REFUTED, "%.900s no longer holds this instance", file);
    for (;;) {
        mz_entry entry;
        MZ_TRY(mz_source_next(source, &entry, &self->cause));
        if (entry.kind == MZ_ENTRY_END)
            break;
        if (entry.kind == MZ_ENTRY_FAULT)
            mz_set_error(&absence, MZ_ERROR_INPUT, "%.*s", (int)entry.length, entry.bytes);
        if (entry.kind != MZ_ENTRY_PASSED_OVER)
            MZ_TRY(check_entry(self, &entry));
    }
    self->cause = absence;
    return MZ_OK;
}

/* Lines for the members of an archive have asked for them, whatever they are called. */
static mz_code check_file(checker *self, const char *file) {
    const uint64_t as_input = mz_digest_text(0, file);
    mz_options options = *self->options;
    mz_source *source;
    if (self->first->input != as_input || self->end[-1].input != as_input)
        options.match = "*";
    MZ_TRY(mz_source_open(&file, 1, &options, &source, &self->cause));
    const mz_code code = check_entries(self, source, file);
    mz_source_free(source);
    return code;
}

/* Settings are as in "--complement --threshold=0.5". */
static mz_code apply_settings(checker *self, const char *settings) {
    mz_buffer setting = {0};
    mz_code code = MZ_OK;
    while (code == MZ_OK && strncmp(settings, "--", 2) == 0) {
        const char *end = strstr(settings, " --");
        const size_t length = end ? (size_t)(end - settings) : strlen(settings);
        char *name = mz_buffer_set(&setting, settings + 2, length - 2);
        char *sign = name ? strchr(name, '=') : NULL;
        if (sign)
            *sign = '\0';
        code = name ? mz_options_set(self->options, name, sign ? sign + 1 : "true", &self->cause)
                    : mz_out_of_memory(&self->cause);
        settings += length + (end != NULL);
    }
    free(setting.text);
    return code;
}

/* What the caller has set comes last, and so states the question. */
static mz_code make_options(checker *self, const char *settings, const char *problem) {
    mz_options_free(self->options);
    self->options = mz_options_create();
    if (!self->options)
        return mz_out_of_memory(&self->cause);
    if (settings) {
        MZ_TRY(apply_settings(self, settings));
        MZ_TRY(mz_options_set(self->options, "problem", problem ? problem : "", &self->cause));
    }
    mz_option_info info;
    for (int k = 0; mz_option_describe("verify", k, &info); k++) {
        const char *value = mz_options_get(self->how->options, info.name);
        if (value)
            MZ_TRY(mz_options_set(self->options, info.name, value, &self->cause));
    }
    return MZ_OK;
}

static mz_code check_group(checker *self) {
    const json_t *group = json_array_get(self->index.groups, self->first->group);
    const char *settings = json_string_value(json_array_get(group, MZ_GROUP_SETTINGS));
    mz_code code =
        make_options(self, settings, json_string_value(json_array_get(group, MZ_GROUP_PROBLEM)));
    if (code == MZ_OK && settings)
        code = check_file(self, json_string_value(json_array_get(group, MZ_GROUP_FILE)));
    if (code == MZ_ERROR_MEMORY)
        return code;
    const bool reads_each_anew = code == MZ_OK && !settings;
    for (mz_indexed_line *line = self->first; line < self->end; line++)
        if (!line->is_checked)
            MZ_TRY(
                record(self, line,
                       reads_each_anew ? check_line(self, line, (instance){0}) : self->cause.code));
    return MZ_OK;
}

static mz_code check_groups(checker *self) {
    MZ_TRY(mz_index_batch(&self->index, &self->results));
    self->verdict->unanswered = self->index.unanswered;
    for (size_t done = 0; done < self->index.count;) {
        self->first = self->index.lines + done;
        while (done < self->index.count && self->index.lines[done].group == self->first->group)
            done++;
        self->end = self->index.lines + done;
        MZ_TRY(check_group(self));
    }
    return MZ_OK;
}

mz_code mz_check_stored_batch(const char *results_path, const mz_batch_check *how,
                              mz_batch_verdict *verdict, mz_error *error) {
    checker self = {how, verdict};
    mz_options listening = mz_options_or_defaults(NULL);
    if (how->options)
        mz_options_listen(&listening, how->options->listener, how->options->listener_data);
    *verdict = (mz_batch_verdict){0};
    mz_code code = mz_input_open(&self.results, results_path, &listening, &self.cause);
    if (code == MZ_OK)
        code = check_groups(&self);
    free(self.text);
    mz_options_free(self.options);
    mz_batch_index_free(&self.index);
    mz_input_close(&self.results);
    return code == MZ_OK ? code : mz_fail(error, code, "%s", self.cause.message);
}
