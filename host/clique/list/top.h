/* The best distinct maximal cliques so far. Thread-safe. */
#pragma once

#include "clique/incumbent.h"

typedef struct mz_top_entry {
    int64_t value;
    uint64_t fingerprint;
    int size, *vertices; /* ascending, and malloc'ed */
    bool expanded;       /* its neighbours have been offered */
} mz_top_entry;

typedef struct mz_top {
    mz_incumbent *incumbent;
    int wanted;
    _Atomic int64_t least_value; /* that could still get in */

    pthread_mutex_t lock;  /* guards what follows */
    mz_top_entry *entries; /* a heap, with the worst first; or after mz_top_finish, best first */
    int count;
    uint64_t *seen; /* an open hash table of fingerprints, which is rebuilt when it is half full */
    size_t seen_count, seen_room;
    int *clique, *scratch;
    bool failed;
} mz_top;

/* Free it even if this fails. */
mz_code mz_top_init(mz_top *top, mz_incumbent *incumbent, int wanted, mz_pool *pool,
                    mz_error *error);
void mz_top_free(mz_top *top);

/* Takes a clique in any order, which is first made maximal unless it is said to be. */
void mz_top_offer(mz_top *top, const int *vertices, int size, bool maximal);

/* After the search for the best clique: tries those near the ones that it has, and then lists all
 * that could get in, as far as the run allows. The first entry then becomes the incumbent. */
mz_code mz_top_finish(mz_top *top, bool *proved, mz_error *error);
