#include "io/text/unpack.h"

#include "io/text/paths.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static const mz_layer *file_of(const mz_layer *layer) {
    while (layer->below)
        layer = layer->below;
    return layer;
}

mz_code mz_layer_count(mz_layer *layer, size_t bytes) {
    const mz_layer *file = file_of(layer);
    const uint64_t total = layer->produced += bytes,
                   packed = file->produced - (file == layer ? 0 : file->end - file->begin),
                   ratio = total / MZ_MAX(packed, 1);
    const bool extreme = total > MZ_FREE_EXTREME_EXPANSION && ratio > MZ_EXTREME_EXPANSION;
    if (total > MZ_MAX_INPUT)
        return mz_input_fail(layer->input, "the data is over the limit of %d GiB",
                             (int)(MZ_MAX_INPUT >> 30));
    if (extreme || (total > MZ_FREE_EXPANSION && ratio > MZ_MAX_EXPANSION))
        return mz_input_fail(layer->input,
                             "the data unpacks to over %d times its size, which is the limit; if "
                             "that is meant, unpack it first",
                             extreme ? MZ_EXTREME_EXPANSION : MZ_MAX_EXPANSION);
    return MZ_OK;
}

/* Whether to hand on what a pipe has brought so far. Once the first lines of a format that is
 * served by the line have come, every read is enough. */
static bool has_enough_for_now(mz_layer *layer) {
    mz_input *input = layer->input;
    mz_recogniser *recognise = input->opening.is_served_by_line;
    if (!input->by_line && recognise && input->is_stream && !input->top->below)
        input->by_line = layer->produced == layer->end &&
                         recognise((mz_span){layer->buffer, layer->buffer + layer->end});
    return input->by_line;
}

mz_code mz_layer_fill(mz_layer *layer) {
    if (layer->begin < layer->end)
        return MZ_OK;
    for (layer->begin = layer->end = 0; !layer->ended && layer->end < sizeof layer->buffer;) {
        size_t count = 0;
        MZ_TRY(layer->produce(layer, layer->buffer + layer->end, sizeof layer->buffer - layer->end,
                              &count));
        MZ_TRY(mz_layer_count(layer, count));
        layer->end += count;
        layer->ended = !count;
        if (count && has_enough_for_now(layer))
            break;
    }
    return MZ_OK;
}

/* After each member comes another, or padding of zeros. zlib's gzread would pass over damage there.
 */
static mz_code inflate_some(mz_layer *self, char *to, size_t room, size_t *count) {
    z_stream *stream = self->state;
    mz_layer *below = self->below;
    stream->next_out = (Bytef *)to;
    stream->avail_out = (uInt)room;
    while (stream->avail_out == room) {
        MZ_TRY(mz_layer_fill(below));
        const bool between_members = !stream->total_in;
        if (below->begin == below->end)
            return between_members ? MZ_OK
                                   : mz_input_fail(self->input, "the gzip data is cut short");
        if (between_members && !below->buffer[below->begin]) {
            below->begin++;
            continue;
        }
        stream->next_in = (Bytef *)below->buffer + below->begin;
        stream->avail_in = (uInt)(below->end - below->begin);
        const int status = inflate(stream, Z_NO_FLUSH);
        below->begin = below->end - stream->avail_in;
        if (status == Z_MEM_ERROR)
            return mz_out_of_memory(self->input->error);
        if (status != Z_OK && (status != Z_STREAM_END || inflateReset(stream) != Z_OK))
            return mz_input_fail(self->input, "the gzip data is damaged");
    }
    *count = room - stream->avail_out;
    return MZ_OK;
}

static void release_gzip(mz_layer *self) {
    inflateEnd(self->state);
    free(self->state);
}

static mz_code open_gzip(mz_layer *layer) {
    enum { GZIP_WINDOW = 16 + MAX_WBITS };
    z_stream *stream = layer->state = calloc(1, sizeof *stream);
    layer->produce = inflate_some;
    layer->release = release_gzip;
    return stream && inflateInit2(stream, GZIP_WINDOW) == Z_OK
               ? MZ_OK
               : mz_out_of_memory(layer->input->error);
}

static mz_code push_layer(mz_input *input) {
    mz_layer *layer = malloc(sizeof *layer);
    if (!layer)
        return mz_out_of_memory(input->error);
    memset(layer, 0, offsetof(mz_layer, buffer));
    layer->input = input;
    layer->below = input->top;
    input->top = layer;
    return MZ_OK;
}

static bool is_spreadsheet_part(const char *member) {
    return strstr(member, "[Content_Types]") || strcmp(member, "mimetype") == 0 ||
           strncmp(member, "docProps/", strlen("docProps/")) == 0 ||
           strncmp(member, "xl/", strlen("xl/")) == 0;
}

static bool is_sparse_part(const char *member) {
    return mz_is_among(mz_span_of(member),
                       "indices.npy indptr.npy row.npy col.npy coords.npy offsets.npy format.npy");
}

bool mz_begins_compound_file(const char *member) {
    return is_spreadsheet_part(member) || is_sparse_part(member);
}

/* Whether the wanted path is the member's, or leads on into it. The option may leave out folders.
 */
static bool is_wanted(const mz_input *input, const char *wanted, const char *path) {
    if (!wanted)
        return !mz_is_documentation(path);
    const size_t length = strlen(path);
    if (strncmp(wanted, path, length) == 0 && (!wanted[length] || wanted[length] == '/'))
        return true;
    return wanted == input->options->member && strcmp(mz_base_name(path), wanted) == 0;
}

static mz_code find_member(mz_layer *archive, const char **path) {
    mz_member member;
    do
        MZ_TRY(archive->next_member(archive, &member));
    while (member.path &&
           !(member.is_file && is_wanted(archive->input, archive->wanted, member.path)));
    *path = member.path;
    return MZ_OK;
}

static mz_code enter_first_member(mz_input *input) {
    const char *wanted = input->wanted;
    const char *path;
    input->top->wanted = wanted;
    MZ_TRY(find_member(input->top, &path));
    if (!path && wanted)
        return mz_input_fail(input, "the archive has no member %.300s", wanted);
    if (!path)
        return mz_input_fail(input, "the archive holds no data");
    if (is_spreadsheet_part(path))
        return mz_input_fail(input, "this is a spreadsheet or a document; save it as CSV");
    const size_t length = strlen(path);
    input->wanted = wanted && strlen(wanted) > length ? wanted + length + 1 : NULL;
    input->holds_arrays = !wanted && is_sparse_part(path);
    snprintf(input->member, sizeof input->member, "%s", path);
    if (wanted && wanted != input->options->member)
        return MZ_OK; /* the path names it */
    snprintf(input->name_with_member, sizeof input->name_with_member, "%.200s(%s)",
             strcmp(input->path, "-") ? input->path : "standard input", input->member);
    input->name = input->name_with_member;
    return MZ_OK;
}

static int depth_of(const mz_layer *layer) {
    int depth = 0;
    for (; layer->below; layer = layer->below)
        depth += layer->below->input == layer->input;
    return depth;
}

static mz_code add_unpacking_layer(mz_input *input, mz_code (*open)(mz_layer *layer)) {
    if (depth_of(input->top) >= MZ_MOST_LAYERS)
        return mz_input_fail(input, "the data is packed more than %d times, which is the limit",
                             MZ_MOST_LAYERS);
    MZ_TRY(push_layer(input));
    return open(input->top);
}

/* The option "member" means nothing to a file that is no archive. */
static mz_code check_path_is_spent(const mz_input *input) {
    if (input->wanted && input->wanted != input->options->member)
        return mz_input_fail(input, "the path goes on into a file that is no archive");
    return MZ_OK;
}

mz_code mz_unpack_open(mz_input *input) {
    if (!input->opening.archive && !input->opening.bytes.at)
        input->wanted = input->options->member;
    MZ_TRY(push_layer(input));
    MZ_TRY(mz_open_file_layer(input->top));
    while (!input->opening.is_plain) {
        MZ_TRY(mz_layer_fill(input->top));
        const mz_span start = {input->top->buffer, input->top->buffer + input->top->end};
        const bool gzip = mz_span_length(start) >= 2 && memcmp(start.at, "\x1f\x8b", 2) == 0;
        input->is_archive = input->opening.keeps_archive && !input->wanted && mz_has_members(start);
        if (input->is_archive || (!gzip && !mz_looks_like_archive(start)))
            break;
        MZ_TRY(add_unpacking_layer(input, gzip ? open_gzip : mz_open_archive));
        if (input->top->next_member)
            MZ_TRY(enter_first_member(input));
    }
    return check_path_is_spent(input);
}

void mz_unpack_close(mz_input *input) {
    if (input->top && input->descriptor >= 0)
        close(input->descriptor);
    while (input->top && input->top->input == input) {
        mz_layer *layer = input->top;
        if (layer->release)
            layer->release(layer);
        input->top = layer->below;
        free(layer);
    }
}

/* Checksums come last, and an archive may hold a second candidate. */
static mz_code check_the_rest(mz_input *input, mz_layer *layer) {
    for (; layer->below && layer->input == input; layer = layer->below) {
        const char *other = NULL;
        for (; !layer->ended; layer->begin = layer->end)
            MZ_TRY(mz_layer_fill(layer));
        if (layer->next_member)
            MZ_TRY(find_member(layer, &other));
        if (!other)
            continue;
        input->line = 0;
        return mz_input_fail(input,
                             "the archive also holds %.200s; --member picks one, and batch takes "
                             "them all",
                             other);
    }
    return MZ_OK;
}

mz_code mz_unpack_members(mz_input *input) {
    return add_unpacking_layer(input, mz_open_archive);
}

mz_code mz_unpack_next_member(mz_input *input, mz_member *member) {
    MZ_TRY(input->top->next_member(input->top, member));
    return member->path ? MZ_OK : check_the_rest(input, input->top->below);
}

mz_code mz_unpack_read(mz_input *input, char *to, size_t *count) {
    mz_layer *top = input->top;
    MZ_TRY(mz_layer_fill(top));
    *count = top->end - top->begin;
    memcpy(to, top->buffer + top->begin, *count);
    top->begin = top->end;
    return *count || input->holds_arrays ? MZ_OK : check_the_rest(input, top);
}

mz_code mz_unpack_next_array(mz_input *input, bool *more) {
    input->begin = input->end;
    input->exhausted = false;
    const char *path = NULL;
    if (input->top->next_member)
        MZ_TRY(find_member(input->top, &path));
    *more = path;
    if (path)
        snprintf(input->member, sizeof input->member, "%s", path);
    return MZ_OK;
}

int64_t mz_unpack_offset(const mz_input *input) {
    const mz_layer *file = file_of(input->top);
    const size_t unread =
        file->end - file->begin + (file == input->top ? input->end - input->begin : 0);
    return (int64_t)(file->produced - MZ_MIN(unread, file->produced));
}
