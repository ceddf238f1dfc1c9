/* One file: an archive, a part of a data set, a list of graphs, a stray, or a single instance. */
#include "io/graph/graph6.h"
#include "io/source/data_set.h"
#include "io/source/strays.h"
#include "io/text/spool.h"
#include "io/text/unpack.h"
#include "problem/digest.h"

#include <math.h>

typedef struct file {
    mz_collection base;
    mz_candidate candidate;
    mz_options silent; /* its notes are given when it is read */
    mz_input input;
    mz_spool spool;
} file;

static bool holds_graphs(const file *self) {
    return self->silent.problem == MZ_BATCH_OF_CLIQUES;
}

/* Any other must be read now, or never. */
static bool is_on_disk(const file *self) {
    const mz_candidate *candidate = &self->candidate;
    return !candidate->archive && !candidate->surroundings.opening.bytes.at &&
           !self->input.is_stream;
}

static mz_code open_input(file *self) {
    const mz_candidate *candidate = &self->candidate;
    mz_opening opening = candidate->archive ? (mz_opening){.archive = candidate->archive}
                                            : candidate->surroundings.opening;
    opening.keeps_archive = !candidate->is_entered;
    opening.is_served_by_line = holds_graphs(self) ? mz_begins_with_graph6_lines : NULL;
    return mz_input_open_with(&self->input, self->base.path, opening, &self->silent,
                              self->base.context->error);
}

static mz_code spool_input(file *self) {
    mz_input *input = &self->input;
    for (;;) {
        mz_span bytes;
        MZ_TRY(mz_input_peek(input, 1, &bytes));
        if (!mz_span_length(bytes))
            return mz_spool_map(&self->spool, input->error);
        MZ_TRY(mz_spool_add(&self->spool, bytes, input->error));
        mz_input_skip(input, mz_span_length(bytes));
    }
}

/* An archive is read more than once. */
static mz_code collect_archive(file *self, mz_collection **inner) {
    mz_candidate archive = self->candidate;
    if (archive.surroundings.depth == MZ_MOST_LAYERS)
        return mz_input_fail(&self->input, "archives lie more than %d deep, which is the limit",
                             MZ_MOST_LAYERS);
    if (!is_on_disk(self)) {
        MZ_TRY(spool_input(self));
        archive.archive = NULL;
        archive.surroundings.members = NULL;
        archive.surroundings.opening =
            (mz_opening){.bytes = self->spool.bytes, .name_length = strlen(archive.path)};
    }
    *inner = mz_collect_members(self->base.context, &archive);
    return mz_check_collection(*inner, self->input.error);
}

/* A short file has been read already, and need not be opened again. */
static mz_code hand_out_whole(file *self, mz_entry *entry) {
    mz_input *input = &self->input;
    entry->suspicion = (int)self->candidate.suspicion;
    entry->kind = MZ_ENTRY_PATH;
    entry->file_bytes = self->candidate.size;
    if (is_on_disk(self) && (!input->exhausted || *input->member))
        return MZ_OK;
    mz_span bytes = self->candidate.surroundings.opening.bytes;
    if (input->holds_arrays) {
        entry->kind = MZ_ENTRY_PACKED;
    } else {
        entry->kind = MZ_ENTRY_FILE;
        MZ_TRY(mz_input_whole(input, MZ_MAX_INPUT, &bytes));
    }
    entry->bytes = bytes.at;
    entry->length = mz_span_length(bytes);
    entry->file_bytes = (int64_t)entry->length;
    return MZ_OK;
}

static mz_code collect_graphs(file *self, mz_span start, mz_collection **inner) {
    mz_source_context *context = self->base.context;
    bool is_list;
    if (!self->silent.format && mz_looks_like_listed_graphs(start)) {
        *inner = mz_collect_listed_graphs(context, &self->input);
        return mz_check_collection(*inner, context->error);
    }
    MZ_TRY(mz_is_graph6_list(&self->input, &is_list));
    if (!is_list)
        return MZ_OK;
    *inner = mz_collect_lines(context, &self->input);
    return mz_check_collection(*inner, context->error);
}

static mz_code classify_content(file *self, mz_entry *entry, mz_collection **inner) {
    mz_span start;
    MZ_TRY(open_input(self));
    if (self->input.is_archive)
        return collect_archive(self, inner);
    if (self->input.holds_arrays)
        return hand_out_whole(self, entry);
    MZ_TRY(mz_input_sample(&self->input, &start));
    const char *stray = self->candidate.suspicion ? mz_kind_of_stray(self->base.path, start) : NULL;
    if (stray) {
        mz_pass_over(self->base.context, entry, stray);
        return MZ_OK;
    }
    if (holds_graphs(self))
        MZ_TRY(collect_graphs(self, start, inner));
    return *inner ? MZ_OK : hand_out_whole(self, entry);
}

static mz_code classify(mz_collection *base, mz_entry *entry, mz_collection **inner) {
    file *self = (file *)base;
    const mz_surroundings *around = &self->candidate.surroundings;
    base->is_over = true;
    if (self->candidate.is_entered)
        return classify_content(self, entry, inner);
    if (holds_graphs(self))
        MZ_TRY(mz_collect_data_set(base->context, base->path, around, inner));
    if (*inner)
        return MZ_OK;
    if (!mz_is_part_of_data_set(base->path, around))
        return classify_content(self, entry, inner);
    entry->kind = MZ_ENTRY_PASSED_OVER;
    if (self->candidate.suspicion == MZ_WAS_ASKED_FOR)
        mz_pass_over(base->context, entry, "a part of a data set, and no graph");
    return MZ_OK;
}

static double share(const mz_collection *base, double inner) {
    const file *self = (const file *)base;
    if (!self->input.top || self->input.is_archive || !self->candidate.size)
        return inner;
    return fmin(1, (double)mz_unpack_offset(&self->input) / (double)self->candidate.size);
}

static void release(mz_collection *base) {
    file *self = (file *)base;
    mz_input_close(&self->input);
    mz_spool_free(&self->spool);
}

mz_collection *mz_collect_file(mz_source_context *context, const mz_candidate *candidate) {
    static const mz_collection_type TYPE = {classify, share, release};
    file *self = mz_collection_create(&TYPE, sizeof *self, context, candidate->path);
    if (!self)
        return NULL;
    self->base.key = mz_digest_text(0, candidate->path + candidate->folder_length);
    self->candidate = *candidate;
    self->silent = *context->options;
    self->silent.listener = NULL;
    return &self->base;
}
