/* OpenBLAS and its LAPACK, loaded by the methods that need them. Linking them outright would
 * start a thread for each core in every process, and most runs never multiply two matrices. */
#pragma once

#include "base/dynamic.h"
#include "base/error.h"
#include "base/fork_guard.h"

#include <cblas.h>
#include <lapack.h>

/* Steps of LAPACK's eigensolvers that it exports, and that lapack.h leaves out. */
void dlatrd_(const char *triangle, const int *n, const int *columns, double *a, const int *lda,
             double *off_diagonal, double *tau, double *w, const int *ldw, size_t triangle_length);
void dlaed2_(int *kept, const int *n, const int *cut, double *values, double *q, const int *ldq,
             int *order, double *rho, double *z, double *poles, double *weights, double *packed,
             int *scratch, int *places, int *more_scratch, int *counts, int *failure);
void dlaed4_(const int *n, const int *root, const double *poles, const double *weights,
             double *distances, const double *rho, double *value, int *failure);

#define MZ_BLAS_FUNCTIONS(F)    \
    F(openblas_get_corename)    \
    F(openblas_get_num_threads) \
    F(openblas_set_num_threads) \
    F(cblas_sgemm)              \
    F(cblas_dgemm)              \
    F(cblas_dsymv)              \
    F(cblas_dsyrk)              \
    F(cblas_dsyr2k)             \
    F(cblas_dtrsm)              \
    F(dlatrd_)                  \
    F(dlaed2_)                  \
    F(dlaed4_)                  \
    F(dormqr_)                  \
    F(dstebz_)                  \
    F(dstedc_)                  \
    F(dpotrf_)                  \
    F(ssyevd_)                  \
    F(dsyevd_)                  \
    F(dsyevr_)

typedef struct mz_blas {
    MZ_BLAS_FUNCTIONS(MZ_FUNCTION_FIELD)
    void *library;
    int threads_before;
    mz_fork_guard *guard; /* or null */
} mz_blas;

/* Calls one of those functions. */
#define MZ_BLAS(blas, function, ...)                                    \
    (mz_fork_guard_enter((blas)->guard), (blas)->function(__VA_ARGS__), \
     mz_fork_guard_leave((blas)->guard))

/* For `callers` threads, whose calls each run on `threads`. OpenBLAS has one such count for the
 * process; closing puts the old one back. */
mz_code mz_blas_open(mz_blas *blas, int callers, int threads, mz_fork_guard *guard,
                     mz_error *error);
void mz_blas_close(mz_blas *blas);
