/* The paths that a source is given, and all files below those that are folders. */
#include "io/source/strays.h"
#include "io/text/paths.h"

#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

typedef struct listing {
    mz_collection base;
    mz_candidate *files;
    size_t count, capacity, passed;
    json_t *known; /* has a key for each path, so that none is listed twice */
    bool has_stream;
    struct stat results;
    mz_pool pool;
} listing;

/* The folders that lead to a file. A link may lead back into one. */
typedef struct folder {
    struct stat identity;
    const struct folder *parent;
    size_t root_length;
    mz_suffix_vote vote;
} folder;

static bool is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_ino == b->st_ino && a->st_dev == b->st_dev;
}

/* Drops each "./" and each doubled slash. */
static char *simplify(const char *path) {
    char *simple = strdup(path);
    char *end = simple;
    for (const char *c = path; simple && *c; c++) {
        const bool begins_part = c == path || c[-1] == '/';
        if (begins_part && strncmp(c, "./", 2) == 0)
            c++;
        else if (*c != '/' || c == path || c[-1] != '/')
            *end++ = *c;
    }
    if (simple)
        *end = '\0';
    return simple;
}

static mz_code add_file(listing *self, mz_candidate file) {
    char *simple = simplify(file.path);
    const bool is_known = simple && json_object_get(self->known, simple);
    const bool is_noted =
        simple && json_object_set_new_nocheck(self->known, simple, json_true()) == 0;
    free(simple);
    if (is_known)
        return MZ_OK;
    file.path = mz_pool_string(&self->pool, file.path, strlen(file.path));
    if (!is_noted || !file.path || !MZ_RESERVE(self->files, self->capacity, self->count + 1))
        return mz_out_of_memory(self->base.context->error);
    self->files[self->count++] = file;
    return MZ_OK;
}

static int is_visible(const struct dirent *item) {
    return !mz_is_invisible(item->d_name);
}

static int by_name(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

static mz_code add_folder(listing *self, const char *path, folder *place);

/* What cannot be read is listed all the same, and becomes a fault in its turn. A pipe that merely
 * lies in a folder is left out, and so are the results of this very run. */
static mz_code add_found(listing *self, const char *path, const folder *parent) {
    struct stat found = {0};
    const bool exists = stat(path, &found) == 0;
    if (exists && S_ISDIR(found.st_mode))
        return add_folder(self, path, &(folder){found, parent, parent->root_length});
    const mz_fit fit = mz_fit_of(self->base.context->options, path);
    if (fit == MZ_DOES_NOT_FIT ||
        (exists && (!S_ISREG(found.st_mode) || is_same_file(&found, &self->results))))
        return MZ_OK;
    const mz_suspicion suspicion =
        fit == MZ_FITS ? MZ_WAS_ASKED_FOR : mz_suspicion_of(&parent->vote, path);
    return add_file(self, (mz_candidate){path, parent->root_length, found.st_size, suspicion});
}

static mz_code add_entries(listing *self, const char *path, folder *place, struct dirent **entries,
                           int count) {
    for (int k = 0; k < count; k++)
        mz_nominate_suffix(&place->vote, entries[k]->d_name);
    for (int k = 0; k < count; k++)
        mz_count_suffix(&place->vote, entries[k]->d_name);
    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
    if (!place->parent)
        place->root_length = strlen(path) + strlen(slash);
    mz_buffer below = {0};
    mz_code code = MZ_OK;
    for (int k = 0; k < count && code == MZ_OK; k++) {
        below.length = 0;
        mz_buffer_print(&below, "%s%s%s", path, slash, entries[k]->d_name);
        code = below.failed ? mz_out_of_memory(self->base.context->error)
                            : add_found(self, below.text, place);
    }
    free(below.text);
    return code;
}

static mz_code add_folder(listing *self, const char *path, folder *place) {
    for (const folder *above = place->parent; above; above = above->parent)
        if (is_same_file(&above->identity, &place->identity))
            return MZ_OK;
    struct dirent **entries;
    const int count = scandir(path, &entries, is_visible, by_name);
    if (count < 0 && errno == ENOMEM)
        return mz_out_of_memory(self->base.context->error);
    if (count < 0)
        return add_file(self, (mz_candidate){path, place->root_length});
    const mz_code code = add_entries(self, path, place, entries, count);
    for (int k = 0; k < count; k++)
        free(entries[k]);
    free(entries);
    return code;
}

static mz_code add_given(listing *self, const char *path) {
    struct stat found = {0};
    const bool is_standard = strcmp(path, "-") == 0;
    const bool exists = !is_standard && stat(path, &found) == 0;
    if (exists && S_ISDIR(found.st_mode))
        return add_folder(self, path, &(folder){found});
    self->has_stream |= is_standard || (exists && !S_ISREG(found.st_mode));
    return add_file(self, (mz_candidate){path, (size_t)(mz_base_name(path) - path), found.st_size});
}

static mz_code next_file(mz_collection *base, mz_entry *entry, mz_collection **inner) {
    (void)entry;
    listing *self = (listing *)base;
    if (self->passed == self->count)
        return MZ_OK;
    *inner = mz_collect_file(base->context, self->files + self->passed++);
    return mz_check_collection(*inner, base->context->error);
}

static double share(const mz_collection *base, double inner) {
    const listing *self = (const listing *)base;
    return self->has_stream ? NAN : ((double)self->passed - 1 + inner) / (double)self->count;
}

static void release(mz_collection *base) {
    listing *self = (listing *)base;
    free(self->files);
    mz_pool_free(&self->pool);
}

mz_code mz_collect_paths(mz_source_context *context, const char *const *paths, int64_t count,
                         mz_collection **collection) {
    static const mz_collection_type TYPE = {next_file, share, release};
    listing *self = mz_collection_create(&TYPE, sizeof *self, context, "");
    *collection = (mz_collection *)self;
    MZ_TRY(mz_check_collection(*collection, context->error));
    if (context->options->out)
        stat(context->options->out, &self->results);
    self->known = json_object();
    mz_code code = self->known ? MZ_OK : mz_out_of_memory(context->error);
    for (int64_t k = 0; k < count && code == MZ_OK; k++)
        code = add_given(self, paths[k]);
    json_decref(self->known);
    if (code != MZ_OK || self->count)
        return code;
    return mz_fail(context->error, MZ_ERROR_USAGE, "there are no inputs: %s",
                   !count                    ? "name files or folders, or give --list"
                   : context->options->match ? "no file fits --match"
                                             : "the folders hold no file");
}
