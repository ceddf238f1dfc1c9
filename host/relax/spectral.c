#include "relax/spectral.h"

#include "base/dense.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Below this order OpenBLAS's threads cost more than they bring. */
enum { ORDER_FOR_THREADS = 400 };

/* What dsyevr needs, in vectors. They follow the eigenvalues. */
enum { SMALL_WORK = 128 };

/* Up to this order a whole decomposition takes a quarter of a second at most. */
enum { LARGEST_WHOLE = 1100 };

size_t mz_spectral_work_size(int n) {
    return 2 * (size_t)n * n + 128 * (size_t)n + 1;
}

mz_code mz_spectral_open(mz_spectral *self, int n, mz_run *run, mz_pool *pool, mz_error *error) {
    /* OpenBLAS rounds differently on other numbers of threads. */
    const int threads = run->options->starts || n < ORDER_FOR_THREADS ? 1 : run->threads;
    *self = (mz_spectral){.n = n};
    if (n > MZ_LARGEST_SPECTRAL_ORDER)
        return mz_fail(error, MZ_ERROR_INPUT,
                       "semidefinite bounds take an order of at most %d, not %d",
                       MZ_LARGEST_SPECTRAL_ORDER, n);
    self->work_size = (int)mz_spectral_work_size(n);
    self->integer_size = 12 * n + 3;
    MZ_ALLOC(pool, self->copy, (size_t)n * n);
    MZ_ALLOC(pool, self->values, (size_t)n * (1 + SMALL_WORK));
    MZ_ALLOC(pool, self->integers, self->integer_size + 2 * n);
    mz_krylov_init(&self->krylov, &self->blas, n, pool);
    if (n > LARGEST_WHOLE) {
        mz_pieces_init(&self->pieces, &self->blas, run, n, pool);
        self->krylov.run = run;
    }
    if (pool->failed)
        return mz_out_of_memory(error);
    return mz_blas_open(&self->blas, 1, threads, run->options->fork_guard, error);
}

void mz_spectral_close(mz_spectral *self) {
    mz_blas_close(&self->blas);
}

static bool is_in_pieces(const mz_spectral *self) {
    return self->pieces.run;
}

/* False if an entry is not finite, or if the work is in pieces and the run is over. */
static bool take_copy(mz_spectral *self, const double *matrix) {
    const size_t n = self->n;
    for (size_t i = 0; i < n; i++) {
        memcpy(self->copy + i * n, matrix + i * n, n * sizeof *matrix);
        if (!isfinite(mz_dot(matrix + i * n, matrix + i * n, n)) ||
            (is_in_pieces(self) && mz_run_over(self->pieces.run)))
            return false;
    }
    return true;
}

/* The eigenpairs `first` to `last`, counted upwards from 1; without vectors if `vectors` is null.
 */
static bool some_eigenpairs(mz_spectral *self, const double *matrix, int first, int last,
                            double *vectors) {
    const int n = self->n, work_size = SMALL_WORK * n;
    const double zero = 0;
    int found = 0, failure = !take_copy(self, matrix);
    if (!failure)
        MZ_BLAS(&self->blas, dsyevr_, vectors ? "V" : "N", "I", "L", &n, self->copy, &n, &zero,
                &zero, &first, &last, &zero, &found, self->values, vectors ? vectors : self->copy,
                &n, self->integers + self->integer_size, self->values + n, &work_size,
                self->integers, &self->integer_size, &failure, 1, 1, 1);
    return !failure && found == last - first + 1;
}

/* These three leave the leading eigenvectors in `copy`, with all the positive ones among them, and
 * return their number, or -1. A few cost a third of them all. */
static int few_eigenpairs(mz_spectral *self, const double *matrix, int rank) {
    const int n = self->n, few = rank + rank / 4 + 4;
    if (few >= n / 10 || !some_eigenpairs(self, matrix, n - few + 1, n, self->work) ||
        self->values[0] > 0)
        return -1;
    memcpy(self->copy, self->work, (size_t)few * n * sizeof *self->work);
    return few;
}

/* In floats, if their error is within the tolerance. */
static int all_eigenpairs(mz_spectral *self, const double *matrix, double tolerance) {
    const int n = self->n;
    const size_t square = (size_t)n * n;
    const double size = sqrt(mz_dot(matrix, matrix, square)), float_error = 2 * FLT_EPSILON * size;
    int failure = !isfinite(size);
    if (failure)
        return -1;
    if (!(n >= 32 && float_error < tolerance && float_error > 1e-20 && size < 1e20)) {
        memcpy(self->copy, matrix, square * sizeof *matrix);
        MZ_BLAS(&self->blas, dsyevd_, "V", "L", &n, self->copy, &n, self->values, self->work,
                &self->work_size, self->integers, &self->integer_size, &failure, 1, 1);
        return failure ? -1 : n;
    }
    float *vectors = (float *)self->work, *values = vectors + square;
    for (size_t k = 0; k < square; k++)
        vectors[k] = (float)matrix[k];
    MZ_BLAS(&self->blas, ssyevd_, "V", "L", &n, vectors, &n, values, values + n, &self->work_size,
            self->integers, &self->integer_size, &failure, 1, 1);
    for (size_t k = 0; k < square; k++)
        self->copy[k] = vectors[k];
    for (int k = 0; k < n; k++)
        self->values[k] = values[k];
    self->inexactness = float_error / 4;
    return failure ? -1 : n;
}

/* By Lanczos, which waits longer after each failure. */
static int refined_eigenpairs(mz_spectral *self, const double *matrix, double tolerance) {
    mz_krylov *krylov = &self->krylov;
    if (!(tolerance > 0) || !krylov->known || self->wait-- > 0)
        return -1;
    if (mz_krylov_refine(krylov, matrix, tolerance) < 0) {
        self->wait = self->patience = MZ_MIN(2 * self->patience + 1, 32);
        return -1;
    }
    self->patience /= 2;
    self->inexactness = krylov->residual;
    memcpy(self->copy, krylov->vectors, (size_t)krylov->known * self->n * sizeof *self->copy);
    memcpy(self->values, krylov->values, krylov->known * sizeof *self->values);
    return krylov->known;
}

static int leading_eigenpairs(mz_spectral *self, const double *matrix, int rank, double tolerance) {
    int count = -1;
    if (!is_in_pieces(self)) {
        count = few_eigenpairs(self, matrix, rank);
        return count < 0 ? all_eigenpairs(self, matrix, tolerance) : count;
    }
    const bool found = take_copy(self, matrix) &&
                       mz_leading_eigenpairs_in_pieces(&self->pieces, self->copy, self->values,
                                                       &count, self->work);
    return found ? count : -1;
}

void mz_positive_part(mz_spectral *self, const double *matrix, double tolerance, double *positive,
                      int *rank) {
    const size_t n = self->n;
    self->inexactness = 0;
    const int refined = refined_eigenpairs(self, matrix, tolerance);
    const int count = refined < 0 ? leading_eigenpairs(self, matrix, *rank, tolerance) : refined;
    int first = 0;
    while (first < count && self->values[first] <= 0)
        first++;
    *rank = count - first;
    if (count < 0)
        return;
    if (refined < 0)
        mz_krylov_seed(&self->krylov, self->copy, count, *rank);
    for (int k = first; k < count; k++)
        mz_scale(self->copy + k * n, sqrt(self->values[k]), n);
    const double *factor = self->copy + first * n;
    if (!is_in_pieces(self))
        MZ_BLAS(&self->blas, cblas_dsyrk, CblasColMajor, CblasUpper, CblasNoTrans, self->n, *rank,
                1, factor, self->n, 0, positive, self->n);
    else if (!mz_gram_in_pieces(&self->pieces, factor, *rank, positive))
        *rank = -1;
    if (*rank >= 0)
        mz_mirror_lower(positive, n);
}

/* NaN if it was not found. */
static double least_eigenvalue(mz_spectral *self, const double *matrix) {
    double least;
    if (!is_in_pieces(self))
        return some_eigenpairs(self, matrix, 1, 1, NULL) ? self->values[0] : NAN;
    const bool found =
        take_copy(self, matrix) && mz_least_eigenvalue_in_pieces(&self->pieces, self->copy, &least);
    return found ? least : NAN;
}

static bool copy_is_definite(mz_spectral *self) {
    int failure;
    if (is_in_pieces(self))
        return mz_cholesky_in_pieces(&self->pieces, self->copy);
    MZ_BLAS(&self->blas, dpotrf_, "L", &self->n, self->copy, &self->n, &failure, 1);
    return !failure;
}

/* If Cholesky goes through on A - μI, then A - μI is within (n + 2) eps times its trace of a
 * semidefinite matrix (Rump, "Verification of positive definiteness"). */
double mz_eigenvalue_floor(mz_spectral *self, const double *matrix, double estimate) {
    const int n = self->n;
    const double guess = isnan(estimate) ? 0 : estimate;
    if (isnan(estimate))
        estimate = least_eigenvalue(self, matrix);
    if (isnan(estimate))
        return -INFINITY;
    double step =
        DBL_EPSILON * (n + 2) * (sqrt(mz_dot(matrix, matrix, (size_t)n * n)) + fabs(estimate)) +
        DBL_MIN;
    for (int attempt = 0; attempt < 15 && isfinite(step);
         attempt++, step = fmax(16 * step, fabs(guess))) {
        double trace = 0;
        if (!take_copy(self, matrix))
            break;
        for (size_t i = 0; i < (size_t)n; i++)
            trace += self->copy[i * n + i] -= estimate - step;
        if (copy_is_definite(self))
            return estimate - step - DBL_EPSILON * ((n + 4) * trace + 2 * fabs(estimate));
    }
    return -INFINITY;
}
