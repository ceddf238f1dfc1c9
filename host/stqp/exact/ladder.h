/* Bounds from the face search where a proof is out of reach.
 *
 * A search that looks only for values below a ceiling has a far smaller tree, and proves that
 * ceiling. The ceiling rises in steps, each chosen from the growth of the last so that it takes
 * about twice as many nodes. */
#pragma once

#include "stqp/exact/faces.h"

typedef struct mz_ladder {
    mz_face_search faces;
    double step;       /* from the bound to the ceiling */
    double last_nodes; /* of the last ceiling that was proved */
    double proved;     /* that ceiling */
} mz_ladder;

mz_code mz_ladder_init(mz_ladder *ladder, mz_best_point *best, mz_pool *pool, mz_error *error);

/* Ends the pass, and begins the next. False if the ceiling has come to the best value. */
bool mz_ladder_step(mz_ladder *ladder);

/* As mz_face_search_take_turn. */
mz_code mz_ladder_take_turn(mz_ladder *ladder, mz_turn *turn, mz_error *error);
