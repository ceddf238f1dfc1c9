/* A descent for points of large support, at the cost of products with W and no factorization.
 *
 * Conjugate gradients minimise the form on the affine hull of a face. Then all the vertices whose
 * weights came out negative leave the face at once, and all whose multipliers have the wrong sign
 * enter. That is quick on a convex program, but need not converge; the best point is kept. */
#pragma once

#include "base/blas.h"
#include "problem/best_point.h"

typedef struct mz_conjugate {
    const mz_simplex_program *program;
    mz_run *run;
    mz_best_point *best; /* is offered each better point on the way; or null */
    const mz_blas *blas; /* or null */
    bool *in_face;
    double *y, *z, *residual, *direction, *product;
    int face_size, products_left;
} mz_conjugate;

/* A lack of memory shows in the pool. */
void mz_conjugate_init(mz_conjugate *self, const mz_simplex_program *program, mz_run *run,
                       mz_pool *pool);

/* Moves x to a point of the simplex that is no worse. Returns whether that is a KKT point, to
 * `tolerance` times its value. */
bool mz_conjugate_descent(mz_conjugate *self, double *x, double tolerance);
