/* The positive eigenpairs of a symmetric matrix that has few, from those of a nearby matrix: block
 * Lanczos with full orthogonalisation, restarted on the leading Ritz vectors. */
#pragma once

#include "base/blas.h"
#include "base/pool.h"
#include "base/run.h"

typedef struct mz_krylov {
    const mz_blas *blas;
    mz_run *run;     /* to look at between products; or null */
    int n, room;     /* the order, and the most vectors in a basis */
    int known;       /* Ritz vectors, or 0 for none */
    double *vectors; /* those, by ascending value */
    double *values;
    double residual; /* of the positive pairs and the next one, together */
    int depth;       /* of the last Krylov space that sufficed */
    uint64_t random;
    double *basis, *images, *projected, *work;
    int *integers;
} mz_krylov;

/* A lack of memory shows in the pool. */
void mz_krylov_init(mz_krylov *self, const mz_blas *blas, int n, mz_pool *pool);

/* Takes as the next start the last `rank` of `count` eigenvectors and a few more, unless that
 * would be too many to pay. */
void mz_krylov_seed(mz_krylov *self, const double *vectors, int count, int rank);

/* Needs a start. Returns the number of positive pairs, which are the last of those known; or -1 if
 * it did not come within `tolerance` in less work than a full decomposition. */
int mz_krylov_refine(mz_krylov *self, const double *matrix, double tolerance);
