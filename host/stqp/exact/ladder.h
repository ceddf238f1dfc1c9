/* Bounds from the face search where a proof is out of reach.
 *
 * A search that looks only for values below a ceiling has a far smaller tree, and proves that
 * ceiling. The ceiling rises in steps, each chosen from the growth of the last so that it takes a
 * few times longer, and ends before the run does. */
#pragma once

#include "stqp/exact/faces.h"

typedef struct mz_ladder {
    mz_face_search faces;
    double step;                  /* from the bound to the ceiling; 0 before the first */
    double seconds, last_seconds; /* spent on this ceiling, and on the last that was proved */
    double proved;                /* that last ceiling */
    bool exhausted;               /* no further step fits into the run */
} mz_ladder;

mz_code mz_ladder_init(mz_ladder *ladder, mz_best_point *best, mz_pool *pool, mz_error *error);

/* Works until the run's clock shows `until`. `share` is the part of the time left that it may hope
 * for. */
mz_code mz_ladder_climb(mz_ladder *ladder, double until, double share, mz_error *error);
