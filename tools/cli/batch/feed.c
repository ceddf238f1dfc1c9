#include "batch.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

/* In bytes. Only entries below this size go to the cores, and to other ranks, in blocks. */
enum { SMALL_ENTRY = 1 << 12 };

static mz_code parse_shard(feed *self, const char *text, mz_error *error) {
    char *slash, *end = NULL;
    self->shard = strtoll(text, &slash, 10);
    if (slash > text && *slash == '/')
        self->shards = strtoll(slash + 1, &end, 10);
    if (!end || *end || self->shards < 1 || self->shard < 0 || self->shard > self->shards)
        return fail(error, MZ_ERROR_USAGE, "--shard takes I/N with I from 0 to N, not '%s'", text);
    return MZ_OK;
}

typedef struct paths {
    char **each;
    int64_t count, capacity;
} paths;

static void add_path(paths *self, const char *path) {
    if (self->count == self->capacity) {
        self->capacity = 2 * self->capacity + 16;
        self->each = or_exit(reallocarray(self->each, self->capacity, sizeof *self->each));
    }
    self->each[self->count++] = or_exit(strdup(path));
}

static mz_code add_listed_path(const mz_line *line, void *into, mz_error *error) {
    (void)error;
    add_path(into, line->text);
    return MZ_OK;
}

mz_code open_feed(feed *self, const invocation *call, mz_error *error) {
    const char *list = mz_options_get(call->options, "list");
    paths given = {0};
    *self = (feed){.options = call->options};
    TRY(parse_shard(self, get_text(call->options, "shard", "0/1"), error));
    for (int k = 0; k < call->count; k++)
        add_path(&given, call->operands[k]);
    mz_code code = list ? mz_read_lines(list, add_listed_path, &given, error) : MZ_OK;
    stop_on_signals(call->options);
    if (code == MZ_OK)
        code = mz_source_open((const char *const *)given.each, given.count, call->options,
                              &self->source, error);
    for (int64_t k = 0; k < given.count; k++)
        free(given.each[k]);
    free(given.each);
    return code;
}

void join_feed(feed *self, recollection *before) {
    self->before = before;
    if (before->has_early_lines && self->shards > 1)
        note(self->options,
             "an earlier release began this file, so its shard is still every %" PRId64
             "th instance; that is right only if that release began every shard",
             self->shards);
}

static item *link_item(item *self) {
    mz_entry *entry = &self->entry;
    entry->bytes = self->content;
    entry->input = entry->bytes + entry->length;
    entry->warnings = strchr(entry->input, 0) + 1;
    return self;
}

static item *make_item(const mz_entry *entry, earlier_line earlier) {
    const size_t input_size = strlen(entry->input) + 1;
    const size_t warnings_size = strlen(entry->warnings) + 1;
    const size_t size = sizeof(item) + entry->length + input_size + warnings_size;
    item *self = or_exit(malloc(size));
    *self = (item){size, *entry, earlier};
    char *end = mempcpy(self->content, entry->bytes, entry->length);
    end = mempcpy(end, entry->input, input_size);
    memcpy(end, entry->warnings, warnings_size);
    return link_item(self);
}

item *receive_item(const char *bytes) {
    size_t size;
    memcpy(&size, bytes, sizeof size);
    return link_item(memcpy(or_exit(malloc(size)), bytes, size));
}

/* A pipe may bring a part of what it brought before. */
static bool is_pipe(const char *path) {
    struct stat found;
    return strcmp(path, "-") == 0 || (stat(path, &found) == 0 && !S_ISREG(found.st_mode));
}

static void leave_input(feed *self) {
    const bool has_shrunk = self->input && self->input_count >= 0 && !was_interrupted() &&
                            !is_pipe(self->input) &&
                            recall_end_of_input(self->before, self->input_key, self->input_count);
    if (has_shrunk)
        note(self->options, "%s holds %" PRId64 " instances now; the lines for more are dropped",
             self->input, self->input_count);
    free(self->input);
    self->input = NULL;
}

/* An earlier release solved the files that are now passed over, so its lines for them are dropped.
 */
static earlier_line recall_entry(feed *self, const mz_entry *entry) {
    if (!self->before->lines)
        return (earlier_line){NO_LINE};
    if (!self->input || strcmp(self->input, entry->input) != 0) {
        leave_input(self);
        self->input = or_exit(strdup(entry->input));
        self->input_key = key_of_input(self->before, entry->input);
    }
    const earlier_line earlier = recall_instance(self->before, self->input_key, entry->index);
    if (entry->kind == MZ_ENTRY_PASSED_OVER)
        self->input_count = earlier.kind == DIGEST_LINE ? -1 : 0;
    else
        self->input_count = entry->kind == MZ_ENTRY_FAULT ? -1 : entry->index + 1;
    return earlier;
}

static bool is_in_shard(const feed *self, const mz_entry *entry) {
    const uint64_t place = self->before->has_early_lines ? (uint64_t)self->ordinal : entry->key;
    return self->shards == 1 || (int64_t)(place % self->shards) == self->shard % self->shards;
}

/* With `if_at_hand`, it gives up where the source could keep it waiting. */
static item *take_item(feed *self, bool if_at_hand) {
    for (;;) {
        mz_entry entry;
        if (mz_source_next(self->source, &entry, NULL) != MZ_OK)
            or_exit(NULL);
        if (entry.kind == MZ_ENTRY_END) {
            leave_input(self);
            return NULL;
        }
        const earlier_line earlier = recall_entry(self, &entry);
        const bool is_wanted = entry.kind != MZ_ENTRY_PASSED_OVER && is_in_shard(self, &entry);
        self->ordinal++;
        self->instances += entry.kind != MZ_ENTRY_PASSED_OVER;
        if (is_wanted)
            return make_item(&entry, earlier);
        if (if_at_hand && !entry.has_follower)
            return NULL;
    }
}

item *next_item(feed *self) {
    item *next = self->ahead ? self->ahead : take_item(self, /*if_at_hand=*/false);
    const bool looks_ahead = next && next->entry.has_follower && next->size < SMALL_ENTRY;
    self->ahead = looks_ahead ? take_item(self, /*if_at_hand=*/true) : NULL;
    if (next)
        next->entry.has_follower = self->ahead && self->ahead->size < SMALL_ENTRY;
    return next;
}

void close_feed(feed *self) {
    mz_source_free(self->source);
    free(self->ahead);
    free(self->input);
}
