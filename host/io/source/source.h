/* Many instances from a few paths. Whatever holds instances is a collection, which hands out
 * entries and further collections: a folder its files, a file its graphs or its archive, and that
 * its members. A source is the stack of those that are open. Begin at source.c.
 *
 *     folders.c, members.c   the given paths with all below them; an archive
 *     file.c                 what one file is
 *     strays.c               the files that lie beside instances
 *     lines.c                graph6 and sparse6
 *     data_set.c             which files make a data set: tu.c, ogb.c and listed.c read them
 *     one_graph.c            one graph of such a set, outside a source
 *     entry.c                from an entry to its instance */
#pragma once

#include "io/graph/reader.h"

#include <jansson.h>

typedef struct mz_collection mz_collection;

typedef struct mz_collection_type {
    /* Sets the entry's kind and content, or `*inner`, or at the end neither. A failure becomes an
     * entry too, and is the collection's last. */
    mz_code (*next)(mz_collection *self, mz_entry *entry, mz_collection **inner);
    /* The part that has been handed out, given that of the inner collection. */
    double (*share)(const mz_collection *self, double inner);
    void (*release)(mz_collection *self);
} mz_collection_type;

/* What the collections of one source have in common. */
typedef struct mz_source_context {
    const mz_options *options;
    mz_error *error;
    int64_t strays;
} mz_source_context;

struct mz_collection {
    const mz_collection_type *type;
    mz_source_context *context;
    const char *path;
    uint64_t key;
    int64_t index; /* of the next entry */
    bool is_over;
    mz_collection *outer;
};

/* A zeroed structure of `size` bytes that begins with a collection, or null. It copies the path. */
void *mz_collection_create(const mz_collection_type *type, size_t size, mz_source_context *context,
                           const char *path);
void mz_collection_free(mz_collection *collection);

/* Where the files beside a file are to be found. Zeroed, that is the disk. */
typedef struct mz_surroundings {
    mz_opening opening;    /* for them */
    const json_t *members; /* has a key for each path of an archive, if that has been listed */
    int depth;             /* in archives */
} mz_surroundings;

/* A file that a folder or an archive offers. */
typedef struct mz_candidate {
    const char *path;
    size_t folder_length; /* of the part of the path that is left out of the key */
    int64_t size;
    mz_suspicion suspicion;
    mz_input *archive; /* that has come to it; or null */
    mz_surroundings surroundings;
    bool is_entered; /* it is an archive that stands for one file */
} mz_candidate;

/* These make a collection, which stays null if memory is short. It borrows its arguments. */
mz_collection *mz_collect_file(mz_source_context *context, const mz_candidate *file);
mz_collection *mz_collect_members(mz_source_context *context, const mz_candidate *archive);
mz_collection *mz_collect_lines(mz_source_context *context, mz_input *input);
mz_collection *mz_collect_listed_graphs(mz_source_context *context, mz_input *input);
mz_code mz_collect_paths(mz_source_context *context, const char *const *paths, int64_t count,
                         mz_collection **collection);

static inline mz_code mz_check_collection(const mz_collection *made, mz_error *error) {
    return made ? MZ_OK : mz_out_of_memory(error);
}
