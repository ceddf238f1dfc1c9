#include "batch.h"

#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BYTES_A_JOB = 1 << 26 };

/* Graphs of up to 62 vertices are proved in microseconds, so they travel together. So do all that
 * may share a launch on a GPU. */
typedef struct bundle {
    FILE *text;
    int count;
    int64_t bytes;
    bool full;
} bundle;

static mz_code parse_shard(feed *self, const char *text, mz_error *error) {
    char *slash, *end = NULL;
    self->shard = strtoll(text, &slash, 10);
    if (slash > text && *slash == '/')
        self->shards = strtoll(slash + 1, &end, 10);
    if (!end || *end || self->shards < 1 || self->shard < 0 || self->shard > self->shards)
        return fail(error, MZ_ERROR_USAGE, "--shard takes I/N with I from 0 to N, not '%s'", text);
    return MZ_OK;
}

mz_code open_feed(feed *self, const invocation *call, const plan *settings, const journal *results,
                  mz_error *error) {
    *self = (feed){call->options, settings, results};
    TRY(parse_shard(self, get_text(call->options, "shard", "0/1"), error));
    TRY(list_inputs(call, &self->inputs, error));
    self->cursor = json_object_iter(self->inputs);
    self->files = (double)json_object_size(self->inputs);
    const char *path;
    const json_t *size;
    json_object_foreach(self->inputs, path, size) {
        if (json_integer_value(size) < 0)
            self->files = NAN;
    }
    return MZ_OK;
}

/* Every instance takes its turn, so that shards agree whatever each has done. */
static bool is_wanted(feed *self, const char *path, int64_t index) {
    return self->ordinal++ % self->shards == self->shard % self->shards &&
           !journal_has(self->results, path, index);
}

static void leave_input(feed *self) {
    mz_graph_list_free(self->list);
    self->list = NULL;
    self->cursor = json_object_iter_next(self->inputs, self->cursor);
    self->passed++;
}

static int64_t size_at_cursor(const feed *self) {
    return json_integer_value(json_object_iter_value(self->cursor));
}

static void add_entry(const feed *self, bundle *into, const mz_graph_entry *entry, int64_t size,
                      bool tiny) {
    fprintf(into->text, "%s%c%" PRId64 " %" PRId64 " %s%c", entry->path, 0, entry->index,
            entry->line, entry->text, 0);
    into->bytes += size;
    into->full = ++into->count == ENTRIES_A_JOB || into->bytes > BYTES_A_JOB ||
                 !(tiny || self->settings->shares_launches);
}

/* Writes the next graph of the open list, if it is wanted. */
static void take_graph(feed *self, bundle *into) {
    mz_graph_entry entry;
    mz_error cause;
    const bool broken = mz_graph_list_next(self->list, &entry, &cause) != MZ_OK;
    if ((broken || entry.text) && is_wanted(self, entry.path, entry.index)) {
        entry.text = broken ? cause.message : entry.text;
        add_entry(self, into, &entry, (int64_t)strlen(entry.text),
                  entry.text[*entry.text == ':'] != '~');
    }
    if (broken || !entry.text)
        leave_input(self);
}

/* The next file is on its way from the disk while this one is solved. */
static void read_ahead(const feed *self) {
    const int file = self->cursor && size_at_cursor(self) > 0
                         ? open(json_object_iter_key(self->cursor), O_RDONLY | O_CLOEXEC)
                         : -1;
    if (file < 0)
        return;
    posix_fadvise(file, 0, 1 << 26, POSIX_FADV_WILLNEED);
    close(file);
}

/* A stream cannot be opened again. Nor is a file that failed to open here: it might be a list, of
 * which a worker would read the first graph alone. */
static void take_input(feed *self, bundle *into) {
    const char *path = json_object_iter_key(self->cursor);
    const int64_t size = size_at_cursor(self);
    mz_error cause = {MZ_ERROR_INPUT, "a batch reads only graph6 and sparse6 from a pipe"};
    const bool failed = self->settings->cliques &&
                        mz_graph_list_open(path, self->options, &self->list, &cause) != MZ_OK;
    if (self->list)
        return;
    leave_input(self);
    if (!is_wanted(self, path, 0))
        return;
    const bool lost = failed || (self->settings->cliques && size < 0);
    add_entry(
        self, into,
        &(mz_graph_entry){path, lost ? cause.message : "", 0, lost ? NO_INSTANCE : WHOLE_FILE},
        size, false);
    read_ahead(self);
}

mz_code next_job(feed *self, job *work, mz_error *error) {
    *work = (job){0};
    bundle next = {open_memstream(&work->text, &work->length)};
    if (!next.text)
        return out_of_memory(error);
    while (self->cursor && !next.full && !was_interrupted())
        (self->list ? take_graph : take_input)(self, &next);
    const bool failed = !close_text(next.text, &work->text);
    if (!next.count || failed) {
        free(work->text);
        *work = (job){0};
    }
    return failed ? out_of_memory(error) : MZ_OK;
}

double feed_share(const feed *self) {
    const double size = self->cursor ? (double)size_at_cursor(self) : 0;
    const double within =
        self->list && size > 0 ? fmin(1, (double)mz_graph_list_offset(self->list) / size) : 0;
    return ((double)self->passed + within) / self->files;
}

void close_feed(feed *self) {
    mz_graph_list_free(self->list);
    json_decref(self->inputs);
}
