#include "relax/krylov.h"

#include "base/dense.h"

#include <math.h>
#include <string.h>

/* Below the first order LAPACK is as quick. The Ritz problem grows as the cube of the second. */
enum { SMALLEST_ORDER = 128, LARGEST_BASIS = 192, LEAST_DEPTH = 4 };

/* Negative pairs are followed too, since they are the ones that may turn positive. */
static int block_for(int rank) {
    return rank + 2 + rank / 4;
}

static int work_size(const mz_krylov *self) {
    return 2 * self->room * self->room + 64 * self->room + 1;
}

void mz_krylov_init(mz_krylov *self, const mz_blas *blas, int n, mz_pool *pool) {
    const size_t room = n < SMALLEST_ORDER ? 0 : MZ_MIN(n / 4, LARGEST_BASIS);
    *self = (mz_krylov){.blas = blas, .n = n, .room = (int)room, .depth = 2 * LEAST_DEPTH};
    MZ_ALLOC(pool, self->vectors, room * n);
    MZ_ALLOC(pool, self->basis, room * n);
    MZ_ALLOC(pool, self->images, room * n);
    MZ_ALLOC(pool, self->values, room);
    MZ_ALLOC(pool, self->projected, room * room);
    MZ_ALLOC(pool, self->work, work_size(self));
    MZ_ALLOC(pool, self->integers, 5 * room + 3);
}

void mz_krylov_seed(mz_krylov *self, const double *vectors, int count, int rank) {
    const size_t n = self->n;
    self->known =
        LEAST_DEPTH * (block_for(rank) + 1) > self->room ? 0 : MZ_MIN(count, block_for(rank));
    memcpy(self->vectors, vectors + (count - self->known) * n, self->known * n * sizeof *vectors);
}

/* c = alpha op(a) b + beta c, where c has `rows` rows and all are stored by columns. */
static void multiply(const mz_krylov *self, bool transposed, int rows, int columns, int inner,
                     double alpha, const double *a, const double *b, double beta, double *c) {
    MZ_BLAS(self->blas, cblas_dgemm, CblasColMajor, transposed ? CblasTrans : CblasNoTrans,
            CblasNoTrans, rows, columns, inner, alpha, a, transposed ? inner : rows, b, inner, beta,
            c, rows);
}

/* Makes `count` vectors that follow `size` of the basis orthonormal to those and to each other.
 * Twice is enough, even where the first pass leaves only rounding error. Returns how many remain.
 */
static int orthonormalise(mz_krylov *self, int size, int count) {
    const size_t n = self->n;
    double *block = self->basis + size * n;
    for (int pass = 0; pass < 2; pass++) {
        if (size && count) {
            multiply(self, true, size, count, self->n, 1, self->basis, block, 0, self->projected);
            multiply(self, false, self->n, count, size, -1, self->basis, self->projected, 1, block);
        }
        int kept = 0;
        for (int k = 0; k < count; k++) {
            double *vector = memmove(block + kept * n, block + k * n, n * sizeof *block);
            for (const double *other = block; other < vector; other += n)
                mz_add_multiple(vector, -mz_dot(other, vector, n), other, n);
            const double length = sqrt(mz_dot(vector, vector, n));
            if (length > (pass ? 0.1 : 1e-100)) {
                mz_scale(vector, 1 / length, n);
                kept++;
            }
        }
        count = kept;
    }
    return count;
}

/* From the known vectors and some random ones, which find directions that those lack. Returns the
 * size of the basis, or 0 if the run is over. */
static int build_basis(mz_krylov *self, const double *matrix, int count) {
    const size_t n = self->n;
    memcpy(self->basis, self->vectors, self->known * n * sizeof *self->basis);
    for (size_t e = self->known * n; e < count * n; e++)
        self->basis[e] = (double)(int64_t)mz_split_mix(&self->random) * 0x1p-63;
    for (int size = 0, level = 1;; level++) {
        if (self->run && mz_run_over(self->run))
            return 0;
        count = orthonormalise(self, size, count);
        double *images = self->images + size * n;
        multiply(self, false, self->n, count, self->n, 1, matrix, self->basis + size * n, 0,
                 images);
        size += count;
        if (!count || level == self->depth || size + count > self->room)
            return size;
        memcpy(self->basis + size * n, images, count * n * sizeof *images);
    }
}

/* Rayleigh-Ritz. Returns the number of positive values; or -1 if they are too many. */
static int extract_pairs(mz_krylov *self, int size) {
    const size_t n = self->n;
    const int reals = work_size(self), integers = 5 * self->room + 3;
    int failure, rank = 0;
    multiply(self, true, size, size, self->n, 1, self->basis, self->images, 0, self->projected);
    MZ_BLAS(self->blas, dsyevd_, "V", "L", &size, self->projected, &size, self->values, self->work,
            &reals, self->integers, &integers, &failure, 1, 1);
    while (rank < size && self->values[size - 1 - rank] > 0)
        rank++;
    const int kept = block_for(rank);
    if (failure || kept > size || LEAST_DEPTH * (kept + 1) > self->room)
        return -1;
    const double *leading = self->projected + (size_t)(size - kept) * size;
    multiply(self, false, self->n, kept, size, 1, self->basis, leading, 0, self->vectors);
    multiply(self, false, self->n, kept, size, 1, self->images, leading, 0, self->basis);
    memmove(self->values, self->values + size - kept, kept * sizeof *self->values);
    self->known = kept;

    /* A negative pair counts for as much as its residual could lift it above zero. */
    self->residual = 0;
    for (int k = kept - rank - 1; k < kept; k++) {
        double *miss = self->basis + k * n;
        mz_add_multiple(miss, -self->values[k], self->vectors + k * n, n);
        const double reach = sqrt(mz_dot(miss, miss, n)) + fmin(self->values[k], 0);
        self->residual = hypot(self->residual, fmax(reach, 0));
    }
    return rank;
}

/* Work is counted in products with one vector, of which n take about half as long as a full
 * decomposition. A narrow block waits for memory, as if it had 16 more vectors. */
int mz_krylov_refine(mz_krylov *self, const double *matrix, double tolerance) {
    for (int work = 0, rounds = 0; work < self->n; rounds++) {
        const int count = MZ_MAX(self->known + 1, 4), size = build_basis(self, matrix, count);
        const int rank = size ? extract_pairs(self, size) : -1;
        if (rank < 0)
            break;
        if (self->residual <= tolerance) {
            self->depth -= !rounds && self->residual < tolerance / 4 && self->depth > LEAST_DEPTH;
            return rank;
        }
        self->depth = MZ_MIN(self->depth + 2, self->room / count);
        work += 2 * size + 16 * size / count;
    }
    self->known = 0;
    return -1;
}
