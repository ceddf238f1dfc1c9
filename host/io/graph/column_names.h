/* What the words of a header say about the columns of a table of edges. */
#pragma once

#include "io/text/field.h"

typedef enum mz_column_role {
    MZ_ROLE_UNKNOWN,
    MZ_ROLE_VERTEX, /* "node" */
    MZ_ROLE_INDEX,  /* "Unnamed: 0", or no name */
    MZ_ROLE_ID,     /* of the row, if no value of it recurs */
    MZ_ROLE_VALUE,  /* "weight" */
    MZ_ROLE_REMARK, /* "relation", "year" */
} mz_column_role;

mz_column_role mz_role_of_name(mz_span name);

/* Finds two names that can only mean the ends, such as "source" and "target". */
bool mz_find_standard_ends(const mz_span *names, int width, int ends[2]);

/* Whether two names are alike but for opposite words, as "gene_a" and "gene_b", or "from_id" and
 * "to_id" are. */
bool mz_are_twin_names(mz_span first, mz_span second);

/* Whether `next` continues a series, as "n3" does after "n2". */
bool mz_is_next_name(mz_span name, mz_span next);

/* Whether a row of words is more like a header than like an edge. "BRCA1,BRCA2" is not. */
bool mz_sounds_like_header(const mz_span *names, int width);

/* Whether two labels differ in nothing but their last word or number. */
bool mz_share_stem(mz_span first, mz_span second);
