/* Takes a point of the simplex down to a KKT point, in double precision.
 *
 * It is an active-set method that stays on faces where the form is strictly convex. A vertex that
 * would spoil that gives a direction of no upward curvature, which is followed to the boundary. On
 * a convex program it ends at the optimum. Once the face is large, conjugate gradients get a try.
 */
#pragma once

#include "base/ranked.h"
#include "base/run.h"
#include "stqp/search/conjugate.h"
#include "stqp/search/face_factor.h"

typedef struct mz_finisher {
    mz_face_factor face;
    mz_conjugate conjugate;
    mz_run *run;
    double *x; /* the caller puts the start here: weights that are not negative, nor all zero */
    double *z; /* Wx at the end */
    double *direction;
    mz_ranked *waiting; /* vertices with weight that are not yet in the face */
    int waiting_count;
} mz_finisher;

/* A lack of memory shows in the pool. */
void mz_finisher_init(mz_finisher *finisher, const mz_simplex_program *program, mz_run *run,
                      mz_pool *pool);

/* Returns x'Wx. If the run is over it may stop short, with x still on the simplex. */
double mz_finish(mz_finisher *finisher);
