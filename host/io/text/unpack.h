/* The bytes of a file, out of whatever they are packed in. Each layer of packing reads from the one
 * below: zlib undoes gzip, and libarchive the rest. Failures are reported through the input. */
#pragma once

#include "io/text/input.h"

/* Bytes that unpack to over so many times the file's size are refused, from these sizes on. No gzip
 * data reaches the second ratio. */
enum { MZ_FREE_EXPANSION = 1 << 29, MZ_MAX_EXPANSION = 500 };
enum { MZ_FREE_EXTREME_EXPANSION = 1 << 24, MZ_EXTREME_EXPANSION = 5000 };
enum { MZ_MOST_LAYERS = 4, MZ_MOST_MEMBERS = 10000 };

typedef struct mz_member {
    const char *path; /* null at the end; it lasts until the next member */
    bool is_file;     /* and not a link or the like */
} mz_member;

typedef struct mz_layer mz_layer;
struct mz_layer {
    mz_input *input;
    mz_layer *below; /* null for the file itself; below a member lies a layer of another input */

    /* Writes at most `room` bytes, and none at the end. */
    mz_code (*produce)(mz_layer *self, char *to, size_t room, size_t *count);
    /* Of an archive: goes to the next member that is no folder. */
    mz_code (*next_member)(mz_layer *self, mz_member *member);
    void (*release)(mz_layer *self);
    void *state;
    const char *wanted; /* the member that it was entered for; null for any that holds data */

    uint64_t produced;
    bool ended;
    size_t begin, end;
    char buffer[MZ_SAMPLE_SIZE];
};

/* Shows the layer's unread bytes, which are none only at its end. */
mz_code mz_layer_fill(mz_layer *layer);

/* Counts bytes that a layer has unpacked, against the limits. */
mz_code mz_layer_count(mz_layer *layer, size_t bytes);

/* archive.c: makes `layer` unpack the one below, if that begins as libarchive's formats do. */
bool mz_looks_like_archive(mz_span start);
bool mz_has_members(mz_span start);
mz_code mz_open_archive(mz_layer *layer);

/* file.c: makes `layer` read the file that the input's path and opening give. */
mz_code mz_open_file_layer(mz_layer *layer);

mz_code mz_unpack_open(mz_input *input);
void mz_unpack_close(mz_input *input);

/* Writes at most MZ_SAMPLE_SIZE bytes. At the end, the rest of the packing is checked. */
mz_code mz_unpack_read(mz_input *input, char *to, size_t *count);

/* For an input that was kept as an archive: the first begins on its members. The second goes to the
 * next, which can then be opened as an input of its own. After the last, the packing is checked. */
mz_code mz_unpack_members(mz_input *input);
mz_code mz_unpack_next_member(mz_input *input, mz_member *member);

/* Whether an archive that begins with this member is one thing: a spreadsheet or a sparse matrix.
 */
bool mz_begins_compound_file(const char *member);

/* In an archive of arrays, goes on to the next member. */
mz_code mz_unpack_next_array(mz_input *input, bool *more);

/* The bytes of the file that have been used. */
int64_t mz_unpack_offset(const mz_input *input);
