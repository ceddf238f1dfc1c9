/* Eigenvalue work on symmetric matrices of one order. */
#pragma once

#include "base/run.h"
#include "relax/krylov.h"
#include "relax/pieces.h"

enum { MZ_LARGEST_SPECTRAL_ORDER = 20000 };

typedef struct mz_spectral {
    mz_blas blas;
    int n, work_size, integer_size;
    double *copy, *values;
    double *work; /* lent by the caller; see mz_spectral_work_size */
    int *integers;
    mz_krylov krylov;
    mz_pieces pieces;   /* at large orders, so that the work ends when the run does */
    int wait, patience; /* full decompositions until the next try at Lanczos, and after a failure */
    /* How far from the true one the last positive part may be; 0 if it is exact. */
    double inexactness;
} mz_spectral;

/* At least 2n². */
size_t mz_spectral_work_size(int n);

/* Its memory comes from `pool`, but for `work`, which the caller sets. Close it even if opening
 * fails. */
mz_code mz_spectral_open(mz_spectral *spectral, int n, mz_run *run, mz_pool *pool, mz_error *error);
void mz_spectral_close(mz_spectral *spectral);

/* The nearest semidefinite matrix; `positive` may lie at the start of the work space. `*rank`
 * brings a guess at its rank, and takes the rank; -1 if LAPACK failed or the run ended. A positive
 * `tolerance` says that the matrix is near the last one, and that an error of that norm will do. */
void mz_positive_part(mz_spectral *spectral, const double *matrix, double tolerance,
                      double *positive, int *rank);

/* A number that is certainly not above the least eigenvalue. `estimate` is a guess at that
 * eigenvalue, or NaN to have it computed. It leaves the work space alone. */
double mz_eigenvalue_floor(mz_spectral *spectral, const double *matrix, double estimate);
