/* Checksums, logs, readmes and tables of values lie beside instances, and almost any text reads as
 * some list of edges. Such a file is passed over with a note if that is plain, and otherwise its
 * result carries a warning. Nothing is doubted that the user has named, or matched. */
#pragma once

#include "io/source/source.h"

/* Hidden files and files of results, which are left out without a word. */
bool mz_is_invisible(const char *name);

/* By the option "match". An archive need not fit, since its members may. */
typedef enum mz_fit { MZ_NO_PATTERN, MZ_FITS, MZ_MAY_HOLD_FIT, MZ_DOES_NOT_FIT } mz_fit;
mz_fit mz_fit_of(const mz_options *options, const char *path);

/* Finds the suffix that most files have, if there is one, in two passes over them (Boyer and Moore,
 * "MJRTY: a fast majority vote algorithm"). Zeroed, it is ready. */
typedef struct mz_suffix_vote {
    char suffix[32];
    int64_t lead, holders, files;
} mz_suffix_vote;
void mz_nominate_suffix(mz_suffix_vote *vote, const char *path);
void mz_count_suffix(mz_suffix_vote *vote, const char *path);

/* Of a file that was found. */
mz_suspicion mz_suspicion_of(const mz_suffix_vote *vote, const char *path);

/* What such a file plainly is, by its name and its start; or null. */
const char *mz_kind_of_stray(const char *path, mz_span start);

/* Makes the entry one that is passed over. Only the first few get a note each. */
void mz_pass_over(mz_source_context *context, mz_entry *entry, const char *kind);
void mz_note_further_strays(mz_source_context *context);
