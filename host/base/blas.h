/* OpenBLAS and its LAPACK, loaded by the methods that need them. Linking them outright would
 * start a thread for each core in every process, and most runs never multiply two matrices. */
#pragma once

#include "base/dynamic.h"
#include "base/error.h"

#include <cblas.h>
#include <lapack.h>

#define MZ_BLAS_FUNCTIONS(F)    \
    F(openblas_get_corename)    \
    F(openblas_get_num_threads) \
    F(openblas_set_num_threads) \
    F(cblas_sgemm)              \
    F(cblas_dgemm)              \
    F(cblas_dsymv)              \
    F(cblas_dsyrk)              \
    F(cblas_dtrsm)              \
    F(dpotrf_)                  \
    F(ssyevd_)                  \
    F(dsyevd_)                  \
    F(dsyevr_)

typedef struct mz_blas {
    MZ_BLAS_FUNCTIONS(MZ_FUNCTION_FIELD)
    void *library;
    int threads_before;
} mz_blas;

/* For `callers` threads, whose calls each run on `threads`. OpenBLAS has one such count for the
 * process; closing puts the old one back. */
mz_code mz_blas_open(mz_blas *blas, int callers, int threads, mz_error *error);
void mz_blas_close(mz_blas *blas);
