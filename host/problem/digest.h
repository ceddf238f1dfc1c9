/* A hash of an instance as it was read: the same on every machine, and whatever its format. Stored
 * results hold it, so it must never change. It tells accidents apart, and is no cryptography. */
#pragma once

#include "problem/cp_program.h"
#include "problem/graph.h"
#include "problem/matrix.h"

/* Of the entries of Q. A matrix keeps it, so that no run spends its time on that. */
uint64_t mz_digest_entries(const double *q, int n);

uint64_t mz_cp_digest(const mz_cp_program *program);

/* Of any text. */
uint64_t mz_digest_text(uint64_t digest, const char *text);

typedef struct mz_digest_digits {
    char text[17];
} mz_digest_digits;

/* As results write it. */
mz_digest_digits mz_digest_in_digits(uint64_t digest);
