#include "batch.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

static const char LINE_START[] = "{\"schema\":";

typedef struct known_instance {
    uint64_t key;
    earlier_line line;
    int64_t place; /* of its last line in the file */
} known_instance;

typedef struct known_input {
    uint64_t key;
    int64_t count;   /* its lines have indices below this, */
    bool has_shrunk; /* or else those from here on are stale */
} known_input;

uint64_t key_of_input(recollection *self, const char *input) {
    json_t *written = json_text(input);
    const uint64_t key = hash_path(&self->paths, json_string_value(written));
    json_decref(written);
    return key;
}

static uint64_t digest_of_size(int64_t n, int64_t edges) {
    return hash_number(hash_number(0, n), edges);
}

bool is_current(earlier_line line, const mz_graph *graph, const mz_matrix *matrix) {
    if (line.kind == SIZED_LINE)
        return line.digest == (graph ? digest_of_size(mz_graph_order(graph), mz_graph_edges(graph))
                                     : digest_of_size(mz_matrix_order(matrix), 0));
    return line.kind == DIGEST_LINE &&
           line.digest == (graph ? mz_graph_digest(graph) : mz_matrix_digest(matrix));
}

static earlier_line describe_line(const json_t *result) {
    const char *digest = json_string_value(json_object_get(result, "digest"));
    if (digest)
        return (earlier_line){DIGEST_LINE, strtoull(digest, NULL, 16)};
    const json_t *n = json_object_get(result, "n");
    const double edges = json_number_value(json_object_get(result, "edges"));
    return n ? (earlier_line){SIZED_LINE, digest_of_size(json_integer_value(n), (int64_t)edges)}
             : (earlier_line){ERROR_LINE};
}

/* A line of the file, once it is known to be a result of this batch. */
typedef struct stored_line {
    const char *text;
    int64_t place;
    const json_t *result;
    uint64_t input;
    int64_t index;
} stored_line;

typedef void line_sink(recollection *self, const stored_line *line, void *data);

typedef struct reading {
    const char *path;
    json_t *settings;
    line_sink *sink;
    void *data;
} reading;

static mz_code pass_line(recollection *self, const reading *from, stored_line line,
                         mz_error *error) {
    const char *input = json_string_value(json_object_get(line.result, "input"));
    const json_t *stored = json_object_get(line.result, "settings");
    line.index = json_integer_value(json_object_get(line.result, "index"));
    if (!input || !json_is_string(stored) || line.index < 0 || line.index == INT64_MAX)
        return fail(error, MZ_ERROR_INPUT, "%s:%" PRId64 ": this is no result of a batch",
                    from->path, self->lines + 1);
    if (!json_equal(stored, from->settings))
        return fail(error, MZ_ERROR_USAGE,
                    "%s:%" PRId64
                    ": the settings differ: the file was made with '%s', and this run has '%s'",
                    from->path, self->lines + 1, json_string_value(stored),
                    json_string_value(from->settings));
    line.input = hash_path(&self->paths, input);
    from->sink(self, &line, from->data);
    self->lines++;
    return MZ_OK;
}

/* A kill leaves the start of a line, and a power cut perhaps zeros. Anything else is not ours. */
static bool is_torn(const char *line) {
    return strncmp(line, LINE_START, strnlen(line, strlen(LINE_START))) == 0;
}

static mz_code read_lines(recollection *self, const char *settings, reading from, mz_error *error) {
    FILE *file = fopen(from.path, "re");
    if (!file)
        return fail_to_write(from.path, error);
    from.settings = json_loads(settings, JSON_DECODE_ANY, NULL);
    char *text = NULL;
    size_t room = 0;
    mz_code code = MZ_OK;
    for (bool goes_on = fseeko(file, self->length, SEEK_SET) == 0; goes_on && code == MZ_OK;) {
        const ssize_t length = getline(&text, &room, file);
        const bool is_whole = length > 0 && text[length - 1] == '\n';
        if (length <= 0 || (!is_whole && is_torn(text)))
            break;
        json_t *result = is_whole ? json_loads(text, 0, NULL) : NULL;
        code = pass_line(self, &from, (stored_line){text, self->length, result}, error);
        json_decref(result);
        self->length += length;
    }
    if (code == MZ_OK && !feof(file))
        code = fail(error, MZ_ERROR_INPUT, "%s: %s", from.path, strerror(errno));
    fclose(file);
    free(text);
    json_decref(from.settings);
    return code;
}

static void remember(recollection *self, const stored_line *line, void *unused) {
    (void)unused;
    known_input *input = find_or_add_record(&self->inputs, line->input);
    known_instance *instance =
        find_or_add_record(&self->instances, hash_number(line->input, line->index));
    const earlier_line present = describe_line(line->result);
    if (!input->has_shrunk && line->index >= input->count)
        input->count = line->index + 1;
    self->has_stale_lines |= instance->line.kind && instance->line.digest != present.digest;
    self->has_early_lines |= !json_object_get(line->result, "digest");
    self->failed += json_object_get(line->result, "error") != NULL;
    instance->line = present;
    instance->place = line->place;
}

mz_code recall_lines(recollection *self, const char *path, const char *settings, mz_error *error) {
    self->instances.record_size = sizeof(known_instance);
    self->inputs.record_size = sizeof(known_input);
    return read_lines(self, settings, (reading){path, .sink = remember}, error);
}

earlier_line recall_instance(const recollection *self, uint64_t input, int64_t index) {
    const known_instance *instance = find_record(&self->instances, hash_number(input, index));
    return instance ? instance->line : (earlier_line){NO_LINE};
}

bool recall_end_of_input(recollection *self, uint64_t input, int64_t count) {
    known_input *known = find_record(&self->inputs, input);
    if (!known || known->count <= count)
        return false;
    known->count = count;
    known->has_shrunk = true;
    self->has_stale_lines = true;
    return true;
}

static void copy_if_current(recollection *self, const stored_line *line, void *file) {
    const known_input *input = find_record(&self->inputs, line->input);
    const known_instance *instance =
        find_record(&self->instances, hash_number(line->input, line->index));
    if (instance && (instance->place != line->place || line->index >= input->count))
        return;
    fputs(line->text, file);
    self->failed += json_object_get(line->result, "error") != NULL;
}

mz_code drop_stale_lines(recollection *self, const char *path, const char *settings,
                         mz_error *error) {
    output out;
    TRY(recall_lines(self, path, settings, error));
    TRY(open_output(&out, path, /*replace=*/true, error));
    self->length = 0;
    self->lines = 0;
    self->failed = 0;
    const reading again = {path, .sink = copy_if_current, .data = out.file};
    return close_output(&out, read_lines(self, settings, again, error), error);
}

void free_recollection(recollection *self) {
    free(self->instances.records);
    free(self->inputs.records);
}
