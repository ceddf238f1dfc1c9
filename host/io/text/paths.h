/* What a path tells. */
#pragma once

#include "io/io.h"

/* The name without its folders. */
const char *mz_base_name(const char *path);

/* The length of that name without a suffix of compression, such as ".gz". */
size_t mz_unpacked_length(const char *name);

/* The last suffix but for such a one, with its dot; or nothing. */
mz_span mz_suffix_of(const char *path);

/* Whether a word is among those of a list between blanks, in any letter case. */
bool mz_is_among(mz_span word, const char *list);

/* Of a path that may go on into an archive, the length of the part that the disk knows. */
size_t mz_length_of_file(const char *path);

/* Whether the name is that of what lies beside published data: a readme, a licence, a script. */
bool mz_is_documentation(const char *path);

bool mz_is_named_as_archive(const char *path);
