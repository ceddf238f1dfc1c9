/* A rank's items as a stream for the library, and its results as lines. */
#include "batch.h"

#include <errno.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

enum { NOTED_CHANGES = 10 };

typedef struct solver {
    const plan *settings;
    const cluster *ranks;
    exchange with;
    _Atomic int64_t changes;
} solver;

/* The lines of a block are written together. */
typedef struct unwritten {
    char *text;
    size_t length, capacity;
    tally counts;
} unwritten;

static _Thread_local unwritten lines;

static bool next(mz_instance *instance, void *data) {
    const solver *self = data;
    item *taken = self->with.take(self->with.shared);
    if (!taken)
        return false;
    instance->handle = taken;
    instance->bytes = taken->entry.file_bytes;
    instance->has_follower = taken->entry.has_follower;
    return true;
}

/* A file that is away, as on a disk that is not mounted, has not changed. */
static bool is_away(const char *path) {
    return strcmp(path, "-") != 0 && access(path, R_OK) != 0 && errno != ENOTDIR;
}

static void compare_with_earlier(solver *self, item *source, const mz_instance *instance) {
    const mz_options *options = self->settings->options;
    const mz_entry *entry = &source->entry;
    const bool is_read = instance->graph || instance->matrix;
    if (source->earlier.kind == ERROR_LINE) {
        source->is_kept = !is_read;
    } else if (!is_read && is_away(entry->input)) {
        source->is_kept = true;
        note(options, "%s cannot be opened; its earlier result stays", entry->input);
    } else {
        source->is_kept = is_read && is_current(source->earlier, instance->graph, instance->matrix);
        if (!source->is_kept && self->changes++ < NOTED_CHANGES)
            note(options, "%s has changed at index %" PRId64 "; its earlier result is replaced",
                 entry->input, entry->index);
    }
}

static mz_code load(mz_instance *instance, void *data, mz_error *error) {
    solver *self = data;
    item *source = instance->handle;
    mz_graph *graph;
    mz_matrix *matrix;
    const mz_code code =
        mz_entry_read(&source->entry, self->settings->options, &graph, &matrix, error);
    instance->graph = graph;
    instance->matrix = matrix;
    if (source->earlier.kind && !was_interrupted())
        compare_with_earlier(self, source, instance);
    return source->is_kept ? fail(error, MZ_ERROR_USAGE, "it is solved already") : code;
}

static void add_text(const char *text, size_t length) {
    enum { FIRST_CAPACITY = 1 << 10 };
    if (lines.length + length > lines.capacity) {
        lines.capacity = 4 * (lines.length + length) + FIRST_CAPACITY;
        lines.text = or_exit(realloc(lines.text, lines.capacity));
    }
    memcpy(lines.text + lines.length, text, length);
    lines.length += length;
}

/* The object, with the batch's settings as its last key. */
static void add_line(const solver *self, const item *source, const char *json) {
    static const char KEY[] = ",\"settings\":";
    if (!json)
        abandon_cluster(self->ranks, &NO_MEMORY);
    add_text(json, strlen(json) - 1);
    add_text(KEY, strlen(KEY));
    add_text(self->settings->settings, strlen(self->settings->settings));
    add_text("}\n", 2);
    lines.counts.written++;
    lines.counts.replaced += source->earlier.kind != NO_LINE;
}

static void add_failure(const solver *self, const item *source, const char *message) {
    json_t *line = json_pack("{si so sI ss ss sn sn sn ss sn s[] so}", "schema", 1, "input",
                             json_text(source->entry.input), "index",
                             (json_int_t)source->entry.index, "problem", self->settings->problem,
                             "status", "error", "value", "bound", "repeats", "version",
                             mz_version(), "digest", "warnings", "error", json_text(message));
    char *json = json_dumps(line, JSON_COMPACT);
    add_line(self, source, json);
    lines.counts.failed++;
    free(json);
    json_decref(line);
}

static void add_result(const solver *self, const item *source, const mz_result *result) {
    char *json = mz_result_json(result);
    add_line(self, source, json);
    lines.counts.failed += mz_result_status(result) == MZ_STATUS_ERROR;
    lines.counts.warned += mz_result_warnings(result) != NULL;
    mz_string_free(json);
}

/* What was interrupted or abandoned leaves no line, so that --resume does it in full. */
static void finish(const mz_instance *instance, mz_result *result, const mz_error *failure,
                   void *data) {
    const solver *self = data;
    item *source = instance->handle;
    if (source->is_kept)
        lines.counts.kept++;
    else if (!result && failure && !was_interrupted())
        add_failure(self, source, failure->message);
    else if (result && mz_result_status(result) != MZ_STATUS_INTERRUPTED)
        add_result(self, source, result);
    mz_result_free(result);
    mz_graph_free((mz_graph *)instance->graph);
    mz_matrix_free((mz_matrix *)instance->matrix);
    free(source);
    if (instance->has_follower)
        return;
    self->with.give(self->with.shared, lines.text, lines.length, lines.counts);
    free(lines.text);
    lines = (unwritten){0};
}

mz_code solve_items(const plan *settings, const cluster *ranks, exchange with, mz_error *error) {
    solver self = {settings, ranks, with};
    return mz_solve_stream(&(mz_stream){next, load, finish, &self}, settings->options, error);
}
