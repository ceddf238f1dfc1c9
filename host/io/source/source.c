/* The stack of open collections, behind the public functions. */
#include "io/source/source.h"

#include "io/source/strays.h"

#include <stdlib.h>

struct mz_source {
    mz_options options;
    mz_error cause;
    mz_source_context context;
    mz_collection *top;
};

void *mz_collection_create(const mz_collection_type *type, size_t size, mz_source_context *context,
                           const char *path) {
    const size_t path_size = strlen(path) + 1;
    mz_collection *self = calloc(1, size + path_size);
    if (!self)
        return NULL;
    self->type = type;
    self->context = context;
    self->path = memcpy((char *)self + size, path, path_size);
    return self;
}

void mz_collection_free(mz_collection *collection) {
    if (collection && collection->type->release)
        collection->type->release(collection);
    free(collection);
}

mz_code mz_source_open(const char *const *paths, int64_t count, const mz_options *options,
                       mz_source **source, mz_error *error) {
    mz_source *self = calloc(1, sizeof *self);
    *source = NULL;
    if (!self)
        return mz_out_of_memory(error);
    self->options = mz_options_or_defaults(options);
    self->options.stop_ends_reading = true;
    self->context = (mz_source_context){&self->options, &self->cause};
    const mz_code code = mz_collect_paths(&self->context, paths, count, &self->top);
    if (code == MZ_OK) {
        *source = self;
        return MZ_OK;
    }
    mz_set_error(error, code, "%s", self->cause.message);
    mz_source_free(self);
    return code;
}

static void pop(mz_source *self) {
    mz_collection *top = self->top;
    self->top = top->outer;
    mz_collection_free(top);
}

/* The graphs of a file take its key, and a file has its own. */
static void push(mz_source *self, mz_collection *inner) {
    inner->outer = self->top;
    if (!inner->key)
        inner->key = self->top->key;
    self->top = inner;
}

static mz_code advance(mz_source *self, mz_entry *entry, mz_error *error) {
    mz_collection *top = self->top;
    mz_collection *inner = NULL;
    *entry = (mz_entry){.input = top->path, .index = top->index, .warnings = "", .bytes = ""};
    const mz_code code = top->type->next(top, entry, &inner);
    if (code == MZ_ERROR_MEMORY)
        return mz_out_of_memory(error);
    if (code != MZ_OK) {
        entry->kind = MZ_ENTRY_FAULT;
        entry->bytes = self->cause.message;
        entry->length = strlen(entry->bytes);
    }
    entry->key = top->key + (uint64_t)entry->index;
    top->index = entry->index + 1;
    top->is_over |= code != MZ_OK || (!entry->kind && !inner);
    if (inner)
        push(self, inner);
    return MZ_OK;
}

mz_code mz_source_next(mz_source *self, mz_entry *entry, mz_error *error) {
    const mz_options *options = &self->options;
    entry->kind = MZ_ENTRY_END;
    while (self->top && entry->kind == MZ_ENTRY_END) {
        if (self->top->is_over || (options->stop && options->stop(options->stop_data)))
            pop(self);
        else
            MZ_TRY(advance(self, entry, error));
    }
    if (!self->top)
        mz_note_further_strays(&self->context);
    return MZ_OK;
}

double mz_source_share(const mz_source *self) {
    double share = 1;
    for (const mz_collection *each = self->top; each; each = each->outer)
        if (each->type->share)
            share = each->type->share(each, share);
    return share;
}

void mz_source_free(mz_source *self) {
    while (self && self->top)
        pop(self);
    free(self);
}
