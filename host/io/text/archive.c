/* bzip2, xz, zstd, zip and tar, by libarchive. It brings ICU and much else, so it is loaded on
 * demand. */
#include "base/dynamic.h"
#include "io/text/unpack.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <stdlib.h>

#define ARCHIVE_FUNCTIONS(F)           \
    F(archive_read_new)                \
    F(archive_read_free)               \
    F(archive_read_open)               \
    F(archive_read_next_header)        \
    F(archive_read_data)               \
    F(archive_read_support_format_raw) \
    F(archive_filter_bytes)            \
    F(archive_errno)                   \
    F(archive_entry_filetype)          \
    F(archive_entry_hardlink)          \
    F(archive_entry_pathname)          \
    F(archive_entry_pathname_utf8)

static const struct packing {
    const char *name, *signature;
    size_t offset;
    const char *enable; /* the one function that turns it on, so that nothing else is parsed */
    bool has_members;
} PACKINGS[] = {
    {"bzip2", "1AY&SY", 4, "archive_read_support_filter_bzip2"},
    {"xz", "\xfd\x37zXZ", 0, "archive_read_support_filter_xz"},
    {"zstd", "\x28\xb5\x2f\xfd", 0, "archive_read_support_filter_zstd"},
    {"zip", "PK\3\4", 0, "archive_read_support_format_zip_streamable", .has_members = true},
    {"tar", "ustar", 257, "archive_read_support_format_tar", .has_members = true},
};

typedef struct unpacker {
    ARCHIVE_FUNCTIONS(MZ_FUNCTION_FIELD)
    const struct packing *packing;
    struct archive *archive;
    uint64_t first_byte; /* among those of the layer below, which counts earlier members too */
    int64_t members;
    locale_t unicode;  /* or null */
    char stand_in[32]; /* for a name that cannot be decoded */
    bool inside_member, finished;
    mz_code failure_below;
} unpacker;

/* Text never has the zero bytes that end the name in a tar header. */
static const struct packing *packing_of(mz_span start) {
    for (const struct packing *each = PACKINGS; each < PACKINGS + MZ_COUNT(PACKINGS); each++) {
        const size_t length = strlen(each->signature);
        if (mz_span_length(start) >= each->offset + length &&
            memcmp(start.at + each->offset, each->signature, length) == 0 &&
            (each->offset < 100 || memchr(start.at, 0, each->offset)))
            return each;
    }
    return NULL;
}

bool mz_looks_like_archive(mz_span start) {
    return packing_of(start);
}

bool mz_has_members(mz_span start) {
    const struct packing *packing = packing_of(start);
    return packing && packing->has_members;
}

/* In small pieces, so that the count of packed bytes shows a bomb early. */
enum { PIECE = 4096 };

static la_ssize_t supply(struct archive *archive, void *data, const void **bytes) {
    (void)archive;
    const mz_layer *layer = data;
    mz_layer *below = layer->below;
    if ((((unpacker *)layer->state)->failure_below = mz_layer_fill(below)) != MZ_OK)
        return -1;
    const size_t count = MZ_MIN(below->end - below->begin, PIECE);
    *bytes = below->buffer + below->begin;
    below->begin += count;
    return (la_ssize_t)count;
}

static mz_code refuse(const mz_layer *layer) {
    const unpacker *self = layer->state;
    if (self->failure_below)
        return self->failure_below;
    if (self->archive_errno(self->archive) == ENOMEM)
        return mz_out_of_memory(layer->input->error);
    return mz_input_fail(layer->input, "the %s data is damaged, encrypted or cut short",
                         self->packing->name);
}

/* libarchive takes a damaged later stream for the end, and then leaves bytes unread. */
static mz_code produce(mz_layer *layer, char *to, size_t room, size_t *count) {
    unpacker *self = layer->state;
    const la_ssize_t got = self->archive_read_data(self->archive, to, room);
    if (got < 0)
        return refuse(layer);
    *count = (size_t)got;
    self->inside_member = got > 0;
    if (got || self->packing->has_members)
        return MZ_OK;
    MZ_TRY(mz_layer_fill(layer->below));
    const uint64_t used = (uint64_t)self->archive_filter_bytes(self->archive, -1);
    return self->first_byte + used < layer->below->produced ? refuse(layer) : MZ_OK;
}

static mz_code skip_member(mz_layer *layer) {
    const unpacker *self = layer->state;
    for (size_t count; self->inside_member;) { /* what is passed over counts too */
        MZ_TRY(produce(layer, layer->buffer, sizeof layer->buffer, &count));
        MZ_TRY(mz_layer_count(layer, count));
    }
    return MZ_OK;
}

/* libarchive gives a name only in the encoding of the thread's locale. */
static int read_header(unpacker *self, struct archive_entry **entry, const char **path) {
    const locale_t before = uselocale(self->unicode);
    const int status = self->archive_read_next_header(self->archive, entry);
    if (status == ARCHIVE_OK || status == ARCHIVE_WARN) {
        *path = self->archive_entry_pathname(*entry);
        *path = *path ? *path : self->archive_entry_pathname_utf8(*entry);
    }
    uselocale(before);
    return status;
}

static mz_code next_member(mz_layer *layer, mz_member *member) {
    unpacker *self = layer->state;
    for (*member = (mz_member){0}; !member->path && !self->finished;) {
        struct archive_entry *entry;
        const char *path = NULL;
        MZ_TRY(skip_member(layer));
        const int status = read_header(self, &entry, &path);
        if (status < ARCHIVE_WARN || status == ARCHIVE_RETRY)
            return refuse(layer);
        const bool is_searched_blindly = !layer->input->is_archive && !layer->input->wanted;
        if (++self->members > MZ_MOST_MEMBERS && is_searched_blindly)
            return mz_input_fail(layer->input,
                                 "the archive has over %d members; --member picks one, and batch "
                                 "takes them all",
                                 MZ_MOST_MEMBERS);
        self->finished = status == ARCHIVE_EOF;
        self->inside_member = !self->finished;
        if (self->finished || self->archive_entry_filetype(entry) == AE_IFDIR)
            continue;
        if (!path) {
            snprintf(self->stand_in, sizeof self->stand_in, "member %" PRId64, self->members);
            path = self->stand_in;
        }
        while (*path == '/' || strncmp(path, "./", 2) == 0)
            path++;
        member->path = path;
        member->is_file =
            self->archive_entry_filetype(entry) == AE_IFREG && !self->archive_entry_hardlink(entry);
    }
    layer->begin = 0;
    layer->end = 0;
    layer->ended = !member->path;
    return MZ_OK;
}

static void release(mz_layer *layer) {
    unpacker *self = layer->state;
    if (self->archive)
        self->archive_read_free(self->archive);
    if (self->unicode)
        freelocale(self->unicode);
    free(self);
}

mz_code mz_open_archive(mz_layer *layer) {
    mz_error *error = layer->input->error;
    unpacker *self = layer->state = calloc(1, sizeof *self);
    if (!self)
        return mz_out_of_memory(error);
    self->first_byte = layer->below->produced - layer->below->end;
    layer->produce = produce;
    layer->release = release;
    self->packing =
        packing_of((mz_span){layer->below->buffer, layer->below->buffer + layer->below->end});
    layer->next_member = self->packing->has_members ? next_member : NULL;
    if (layer->next_member)
        self->unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);

    void *library = dlopen(MZ_ARCHIVE_LIBRARY, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    if (!library)
        return mz_fail(error, MZ_ERROR_LIBRARY, "%s (install the package libarchive13)", dlerror());
    int (*enable)(struct archive *);
    bool complete = mz_bind(library, self->packing->enable, &enable);
#define BIND(name) complete &= mz_bind(library, #name, &self->name);
    ARCHIVE_FUNCTIONS(BIND)
    dlclose(library);
    if (complete && !(self->archive = self->archive_read_new()))
        return mz_out_of_memory(error);
    /* A warning would mean that libarchive starts another program. */
    if (!complete || enable(self->archive) != ARCHIVE_OK)
        return mz_fail(error, MZ_ERROR_LIBRARY, "this libarchive cannot unpack %s",
                       self->packing->name);

    struct archive_entry *entry;
    const bool raw = !self->packing->has_members;
    if ((raw && self->archive_read_support_format_raw(self->archive) != ARCHIVE_OK) ||
        self->archive_read_open(self->archive, layer, NULL, supply, NULL) != ARCHIVE_OK ||
        (raw && self->archive_read_next_header(self->archive, &entry) != ARCHIVE_OK))
        return refuse(layer);
    return MZ_OK;
}
