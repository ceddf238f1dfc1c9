/* Dense linear algebra in pieces of a tenth of a second or so, with a look at the run between them.
 * One call of LAPACK cannot be stopped, and takes minutes at the largest orders. Matrices are
 * stored by columns. Each function returns false if it fails or the run is over. */
#pragma once

#include "base/blas.h"
#include "base/pool.h"
#include "base/ranked.h"
#include "base/run.h"

enum {
    MZ_STRIP = 256,           /* rows or columns of a piece */
    MZ_LEAF_ORDER = 128,      /* of a tridiagonal matrix that LAPACK takes whole */
    MZ_SPARE_EIGENPAIRS = 16, /* below zero, for Lanczos to begin from */
};

typedef struct mz_pieces {
    const mz_blas *blas;
    mz_run *run;
    int n;
    double *diagonal, *off_diagonal, *tau; /* of the tridiagonal form */
    double *strip;                         /* MZ_STRIP columns */
    double *vectors;                       /* scratch: 4n */
    int *order;                            /* of the eigenvalues, ascending, from 1 */
    int *integers;                         /* scratch: 5n and a few */
    mz_ranked *ranked;
} mz_pieces;

/* For an order of at least MZ_STRIP. A lack of memory shows in the pool. */
void mz_pieces_init(mz_pieces *self, const mz_blas *blas, mz_run *run, int n, mz_pool *pool);

/* Overwrites the lower triangle by its Cholesky factor, if it has one. */
bool mz_cholesky_in_pieces(mz_pieces *self, double *matrix);

/* The upper triangle of VV', where V has `rank` columns. */
bool mz_gram_in_pieces(mz_pieces *self, const double *v, int rank, double *gram);

/* These two destroy the matrix. */
bool mz_least_eigenvalue_in_pieces(mz_pieces *self, double *matrix, double *least);

/* Leaves the `*count` leading eigenvalues in `values`, ascending, and their vectors in `matrix`.
 * They are all the positive ones, and some spare. `work` has room for 2n² numbers. */
bool mz_leading_eigenpairs_in_pieces(mz_pieces *self, double *matrix, double *values, int *count,
                                     double *work);

/* tridiagonal.c: replaces the diagonal by the eigenvalues, in the order `order`, with their vectors
 * in `q`. `work` has room for n² numbers. */
bool mz_decompose_tridiagonal(mz_pieces *self, double *q, double *work);
