/* The lines of a batch, sorted by where their instances lie. They come in any order, while a list,
 * an archive or a data set can only be read from its beginning. */
#pragma once

#include "io/text/spool.h"
#include "verify/claim.h"

typedef struct mz_indexed_line {
    int32_t group;
    bool is_checked;
    uint64_t input; /* the digest of its path */
    int64_t index, number;
    size_t offset, length; /* in the spool */
} mz_indexed_line;

/* The lines of one file that were made with the same settings. */
enum { MZ_GROUP_FILE, MZ_GROUP_SETTINGS, MZ_GROUP_PROBLEM };

typedef struct mz_batch_index {
    json_t
        *groups; /* each is an array of those three texts; the settings are null outside a batch */
    mz_indexed_line *lines; /* by group, input and index */
    size_t count, capacity;
    int64_t unanswered; /* lines that are left out, as they claim nothing */
    mz_spool spool;
} mz_batch_index;

/* Free it even if this fails. */
mz_code mz_index_batch(mz_batch_index *index, mz_input *results);
void mz_batch_index_free(mz_batch_index *index);

/* The first of some sorted lines that is not before `wanted`, or their end. */
mz_indexed_line *mz_first_line_from(mz_indexed_line *first, mz_indexed_line *end,
                                    const mz_indexed_line *wanted);
int mz_compare_instances(const mz_indexed_line *a, const mz_indexed_line *b);
