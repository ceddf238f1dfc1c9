/* Cuppen's divide and conquer for the eigenpairs of a tridiagonal matrix. LAPACK deflates, and
 * solves the secular equation. The rest is here, so that it can stop. */
#include "base/dense.h"
#include "relax/pieces.h"

#include <math.h>
#include <string.h>

/* The rows and columns from `first`, as two halves that are solved and a term rho zz' of rank one.
 */
typedef struct block {
    int first, n, cut;
    double rho;
    double *q, *values;
    int *order;

    /* After deflation. */
    int kept;
    double *poles, *weights;
    double *packed; /* the halves' kept vectors, without their zeros */
    int *places;    /* of those in `packed`, among the poles, from 1 */
    int *counts;    /* of those with entries in the upper half, in both, and in the lower */
} block;

static void sort_values(mz_pieces *self, const block *part) {
    for (int k = 0; k < part->n; k++)
        self->ranked[k] = (mz_ranked){part->values[k], k};
    mz_sort_ranked(self->ranked, part->n);
    for (int k = 0; k < part->n; k++)
        part->order[k] = self->ranked[k].index + 1;
}

static bool solve_leaf(mz_pieces *self, const block *part) {
    const int reals = MZ_STRIP * self->n;
    const int integers = 5 * self->n + 4;
    int failure;
    MZ_BLAS(self->blas, dstedc_, "I", &part->n, part->values, self->off_diagonal + part->first,
            part->q, &self->n, self->strip, &reals, self->integers, &integers, &failure, 1);
    return !failure;
}

static bool deflate(mz_pieces *self, block *part) {
    const size_t n = self->n;
    double *z = self->vectors;
    int failure;
    for (int k = 0; k < part->n; k++)
        z[k] = part->q[k * n + (k < part->cut ? part->cut - 1 : part->cut)];
    part->poles = z + n;
    part->weights = z + 2 * n;
    part->places = self->integers;
    part->counts = self->integers + n;
    MZ_BLAS(self->blas, dlaed2_, &part->kept, &part->n, &part->cut, part->values, part->q, &self->n,
            part->order, &part->rho, z, part->poles, part->weights, part->packed,
            self->integers + 2 * n, part->places, self->integers + 3 * n, part->counts, &failure);
    return !failure;
}

/* Column j of q takes the distances of root j from the poles; of two roots, its vector. */
static bool find_roots(mz_pieces *self, const block *part) {
    for (int root = 1; root <= part->kept; root++) {
        int failure;
        MZ_BLAS(self->blas, dlaed4_, &part->kept, &root, part->poles, part->weights,
                part->q + (size_t)(root - 1) * self->n, &part->rho, part->values + root - 1,
                &failure);
        if (failure || mz_run_over(self->run))
            return false;
    }
    return true;
}

/* The weights of which the computed roots are the exact ones. With them the vectors are orthogonal
 * (Gu and Eisenstat, "A divide-and-conquer algorithm for the symmetric tridiagonal eigenproblem").
 */
static bool correct_weights(mz_pieces *self, const block *part) {
    double *squares = self->vectors;
    for (int i = 0; i < part->kept; i++)
        squares[i] = -1;
    for (int j = 0; j < part->kept; j++) {
        const double *distances = part->q + (size_t)j * self->n;
        for (int i = 0; i < part->kept; i++)
            squares[i] *= i == j ? distances[i] : distances[i] / (part->poles[i] - part->poles[j]);
        if (mz_run_over(self->run))
            return false;
    }
    for (int i = 0; i < part->kept; i++)
        part->weights[i] = copysign(sqrt(squares[i]), part->weights[i]);
    return true;
}

/* The vector of a root, as a combination of the packed ones. */
static void combine(const block *part, const double *distances, double *combination) {
    for (int i = 0; i < part->kept; i++) {
        const int pole = part->places[i] - 1;
        combination[i] = part->kept > 2 ? part->weights[pole] / distances[pole] : distances[pole];
    }
    mz_scale(combination, 1 / sqrt(mz_dot(combination, combination, part->kept)), part->kept);
}

/* Sets `width` columns of `rows` rows to the packed vectors times their combinations. */
static bool expand(mz_pieces *self, const double *packed, int rows, int count,
                   const double *combinations, int width, double *q) {
    const int n = self->n;
    for (int k = 0; k < width; k++)
        memset(q + (size_t)k * n, 0, rows * sizeof *q);
    for (int done = 0; done < count; done += MZ_STRIP) {
        if (mz_run_over(self->run))
            return false;
        MZ_BLAS(self->blas, cblas_dgemm, CblasColMajor, CblasNoTrans, CblasNoTrans, rows, width,
                MZ_MIN(MZ_STRIP, count - done), 1, packed + (size_t)done * rows, rows,
                combinations + done, n, 1, q, n);
    }
    return true;
}

static bool merge(mz_pieces *self, block *part) {
    const size_t n = self->n;
    if (!deflate(self, part) || !find_roots(self, part))
        return false;
    if (part->kept > 2 && !correct_weights(self, part))
        return false;
    for (int first = 0; first < part->kept; first += MZ_STRIP) {
        const int width = MZ_MIN(MZ_STRIP, part->kept - first);
        const int upper = part->counts[0] + part->counts[1];
        const int lower = part->counts[1] + part->counts[2];
        double *q = part->q + first * n;
        for (int k = 0; k < width; k++)
            combine(part, q + k * n, self->strip + k * n);
        if (!expand(self, part->packed, part->cut, upper, self->strip, width, q) ||
            !expand(self, part->packed + (size_t)part->cut * upper, part->n - part->cut, lower,
                    self->strip + part->counts[0], width, q + part->cut))
            return false;
    }
    return true;
}

static bool solve(mz_pieces *self, int first, int n, double *q, double *work) {
    block part = {.first = first,
                  .n = n,
                  .cut = n / 2,
                  .q = q + (size_t)first * self->n + first,
                  .values = self->diagonal + first,
                  .order = self->order + first};
    part.packed = work;
    if (mz_run_over(self->run))
        return false;
    if (n > MZ_LEAF_ORDER) {
        part.rho = self->off_diagonal[first + part.cut - 1];
        part.values[part.cut - 1] -= fabs(part.rho);
        part.values[part.cut] -= fabs(part.rho);
        if (!solve(self, first, part.cut, q, work) ||
            !solve(self, first + part.cut, n - part.cut, q, work) || !merge(self, &part))
            return false;
    } else if (!solve_leaf(self, &part)) {
        return false;
    }
    sort_values(self, &part);
    return true;
}

/* Deflation takes the matrix to have a norm of about 1. */
bool mz_decompose_tridiagonal(mz_pieces *self, double *q, double *work) {
    const size_t n = self->n;
    double size = 0x1p-500;
    self->off_diagonal[n - 1] = 0;
    for (size_t k = 0; k < n; k++) {
        size = fmax(size, fmax(fabs(self->diagonal[k]), fabs(self->off_diagonal[k])));
        memset(q + k * n, 0, n * sizeof *q);
        if (mz_run_over(self->run))
            return false;
    }
    mz_scale(self->diagonal, 1 / size, n);
    mz_scale(self->off_diagonal, 1 / size, n);
    const bool solved = solve(self, 0, self->n, q, work);
    mz_scale(self->diagonal, size, n);
    return solved;
}
