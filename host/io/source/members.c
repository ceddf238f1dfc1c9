/* The members of a zip or a tar. They are listed first, since a data set is known by its files, and
 * since an archive's checksum may come only at its end. */
#include "io/source/strays.h"
#include "io/text/paths.h"
#include "io/text/unpack.h"

#include <stdlib.h>

typedef struct archive {
    mz_collection base;
    mz_candidate whole;
    mz_input input;
    json_t *members; /* by its whole path, the place of each: of the last, if it was added again */
    int64_t count, passed;
    int64_t data_files;
    bool holds_archive;
    mz_suffix_vote vote;
    mz_buffer path; /* of the present member */
    mz_candidate present;
} archive;

static mz_code begin(archive *self) {
    const mz_source_context *context = self->base.context;
    mz_opening opening = self->whole.surroundings.opening;
    opening.keeps_archive = true;
    mz_input_close(&self->input);
    MZ_TRY(mz_input_open_with(&self->input, self->base.path, opening, context->options,
                              context->error));
    if (!self->input.is_archive)
        return mz_input_fail(&self->input, "the file has changed while it was read");
    return mz_unpack_members(&self->input);
}

static mz_code go_to_member(archive *self, mz_member *member) {
    MZ_TRY(mz_unpack_next_member(&self->input, member));
    self->path.length = 0;
    mz_buffer_print(&self->path, "%s/%s", self->base.path, member->path ? member->path : "");
    return self->path.failed ? mz_out_of_memory(self->input.error) : MZ_OK;
}

static bool is_hidden(const char *member) {
    return *member == '.' || strstr(member, "/.") || mz_is_invisible(member);
}

/* Lists nothing of an archive that is one thing. */
static mz_code list_members(archive *self) {
    MZ_TRY(begin(self));
    for (;; self->count++) {
        mz_member member;
        MZ_TRY(go_to_member(self, &member));
        if (!member.path || (!self->count && mz_begins_compound_file(member.path)))
            return MZ_OK;
        self->data_files += !mz_is_documentation(member.path);
        self->holds_archive |= mz_is_named_as_archive(member.path);
        if (is_hidden(member.path))
            continue;
        mz_nominate_suffix(&self->vote, member.path);
        if (json_object_set_new_nocheck(self->members, self->path.text, json_integer(self->count)))
            return mz_out_of_memory(self->input.error);
    }
}

/* One with a single file of data stands for that file, under its own name. Any other is itself no
 * instance. */
static mz_code survey(archive *self, mz_entry *entry, mz_collection **inner) {
    mz_source_context *context = self->base.context;
    self->members = json_object();
    MZ_TRY(self->members ? list_members(self) : mz_out_of_memory(context->error));
    const bool picks_members = context->options->match && self->count > 0;
    if (self->data_files <= 1 && !self->holds_archive && !picks_members) {
        self->base.is_over = true;
        self->whole.is_entered = true;
        *inner = mz_collect_file(context, &self->whole);
        return mz_check_collection(*inner, context->error);
    }
    const char *path;
    const json_t *place;
    json_object_foreach(self->members, path, place) {
        mz_count_suffix(&self->vote, path);
    }
    entry->kind = MZ_ENTRY_PASSED_OVER;
    return begin(self);
}

static mz_code offer_member(archive *self, mz_fit fit, mz_collection **inner) {
    const mz_surroundings *around = &self->whole.surroundings;
    self->present =
        (mz_candidate){.path = self->path.text,
                       .folder_length = self->whole.folder_length,
                       .suspicion = fit == MZ_FITS ? MZ_WAS_ASKED_FOR
                                                   : mz_suspicion_of(&self->vote, self->path.text),
                       .archive = &self->input,
                       .surroundings = {around->opening, self->members, around->depth + 1}};
    *inner = mz_collect_file(self->base.context, &self->present);
    return mz_check_collection(*inner, self->base.context->error);
}

/* An archive that fits the pattern itself gives all that it holds. */
static mz_fit fit_of_member(const archive *self) {
    const mz_options *options = self->base.context->options;
    const mz_fit fit = mz_fit_of(options, self->path.text);
    return fit == MZ_DOES_NOT_FIT && mz_fit_of(options, self->base.path) == MZ_FITS ? MZ_NO_PATTERN
                                                                                    : fit;
}

static mz_code next_member(mz_collection *base, mz_entry *entry, mz_collection **inner) {
    archive *self = (archive *)base;
    entry->index = 0;
    if (!self->members)
        MZ_TRY(survey(self, entry, inner));
    while (!*inner && !entry->kind) {
        mz_member member;
        MZ_TRY(go_to_member(self, &member));
        if (!member.path)
            return MZ_OK;
        const json_t *place = json_object_get(self->members, self->path.text);
        const bool is_listed = place && json_integer_value(place) == self->passed;
        const mz_fit fit = fit_of_member(self);
        self->passed++;
        if (!is_listed || fit == MZ_DOES_NOT_FIT)
            continue;
        if (member.is_file)
            return offer_member(self, fit, inner);
        entry->input = self->path.text;
        mz_pass_over(base->context, entry, "a link within the archive");
    }
    return MZ_OK;
}

static double share(const mz_collection *base, double inner) {
    const archive *self = (const archive *)base;
    return self->passed ? ((double)self->passed - 1 + inner) / (double)self->count : inner;
}

static void release(mz_collection *base) {
    archive *self = (archive *)base;
    mz_input_close(&self->input);
    json_decref(self->members);
    free(self->path.text);
}

mz_collection *mz_collect_members(mz_source_context *context, const mz_candidate *whole) {
    static const mz_collection_type TYPE = {next_member, share, release};
    archive *self = mz_collection_create(&TYPE, sizeof *self, context, whole->path);
    if (self)
        self->whole = *whole;
    return (mz_collection *)self;
}
