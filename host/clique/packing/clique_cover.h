/* A cover of the conflicts by cliques, found from the edges alone. In an auction these are the bids
 * for one good. Here a clique is a set of mutual conflicts, of which an answer holds one at most.
 *
 * Each vertex in turn is a root, and gets new cliques until they hold all its conflicts. Those with
 * few conflicts go first, since they lie in few cliques, which are then easy to tell apart. */
#pragma once

#include "problem/sparse.h"

typedef enum mz_cover_state {
    MZ_COVER_SAMPLING, /* a few roots, to see whether the conflicts are a union of few cliques */
    MZ_COVER_GROWING,
    MZ_COVER_DONE, /* or as far as its memory allows: any set of cliques gives a bound */
    MZ_COVER_DECLINED,
} mz_cover_state;

typedef struct mz_clique_cover {
    mz_cover_state state;
    double work_left; /* as the sample suggests */
    int count;
    int *starts, *members; /* clique k is members[starts[k] .. starts[k + 1]) */
    size_t start_room, member_room;
    struct mz_coverer *builder; /* until it is done or declined */
} mz_clique_cover;

/* Without weights it takes larger cliques to be of use. Free the cover even if this fails. */
mz_code mz_clique_cover_begin(mz_clique_cover *cover, mz_lists conflicts, bool weighted,
                              mz_error *error);

/* Adds a clique or ends a root, and says about how many conflicts it read. */
mz_code mz_clique_cover_grow(mz_clique_cover *cover, int64_t *work, mz_error *error);
void mz_clique_cover_free(mz_clique_cover *cover);

#define MZ_FOR_MEMBERS(v, cover, k)                                        \
    for (const int *v = (cover)->members + (cover)->starts[k],             \
                   *v##_end = (cover)->members + (cover)->starts[(k) + 1]; \
         (v) < v##_end; (v)++)
