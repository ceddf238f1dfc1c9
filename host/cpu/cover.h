/* What the exact clique search hands to the kernel that bounds a node. */
#pragma once

#include "base/base.h"

/* The colour classes that MaxSAT reasoning works on, and the rows of scratch that it takes. */
enum { MZ_COVER_CLASSES = 64, MZ_COVER_ROWS = 2 * MZ_COVER_CLASSES + 8 };

/* In words. Such rows get their working copies in registers. */
enum { MZ_SHORT_ROW = 8 };

/* Vertices are numbered so that the colouring takes the best connected first. */
typedef struct mz_cover {
    int words;
    int stride; /* from row to row; it may be more than the words only if those are not short */
    const uint64_t *conflicts;
    const int64_t *weights; /* or null */
    bool keeps_largest;     /* classes, rather than the first: it pays if the order is by classes */
    uint64_t *scratch;      /* on a 64-byte boundary */
    int *members;           /* these two have room for each vertex */
    int64_t *residues;
} mz_cover;

/* Rows have one of a few lengths, for which the kernel is compiled. */
static inline int mz_cover_words(int n) {
    const int words = (n + 63) / 64;
    return words <= 4 ? MZ_MAX(words, 1) : words <= 6 ? 6 : (int)mz_round_up(words, 4);
}
