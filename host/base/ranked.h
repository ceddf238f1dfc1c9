/* Indices, sorted by a number each. */
#ifndef MZ_BASE_RANKED_H
#define MZ_BASE_RANKED_H

typedef struct mz_ranked {
    double key;
    int index;
} mz_ranked;

/* By ascending key, then index. */
void mz_sort_ranked(mz_ranked *items, int count);

#endif
