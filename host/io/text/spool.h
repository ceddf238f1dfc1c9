/* Bytes that are written once and then read at will, in a temporary file and not in memory. */
#pragma once

#include "io/io.h"

/* Zeroed, it is empty and ready. */
typedef struct mz_spool {
    FILE *file;
    size_t length;
    mz_span bytes; /* once it is mapped */
} mz_spool;

mz_code mz_spool_add(mz_spool *spool, mz_span bytes, mz_error *error);

/* Nothing may be added after either of these. */
mz_code mz_spool_map(mz_spool *spool, mz_error *error);
mz_code mz_spool_read(mz_spool *spool, size_t offset, size_t length, char *to, mz_error *error);

void mz_spool_free(mz_spool *spool);
