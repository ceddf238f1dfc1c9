#include "relax/pieces.h"

#include <string.h>

/* A panel of the reduction reads the rest of the matrix once for each of its columns. */
enum { WIDEST_PANEL = 32, ENTRIES_A_PANEL = 1 << 28 };

enum { REFLECTORS_A_PIECE = 128 };

void mz_pieces_init(mz_pieces *self, const mz_blas *blas, mz_run *run, int n, mz_pool *pool) {
    *self = (mz_pieces){.blas = blas, .run = run, .n = n};
    MZ_ALLOC(pool, self->diagonal, n);
    MZ_ALLOC(pool, self->off_diagonal, n);
    MZ_ALLOC(pool, self->tau, n);
    MZ_ALLOC(pool, self->strip, (size_t)MZ_STRIP * n);
    MZ_ALLOC(pool, self->vectors, 4 * (size_t)n);
    MZ_ALLOC(pool, self->order, n);
    MZ_ALLOC(pool, self->integers, 5 * (size_t)n + 4);
    MZ_ALLOC(pool, self->ranked, n);
}

/* Looking left: a strip of columns loses the part of each earlier strip, and is then factorized. */
bool mz_cholesky_in_pieces(mz_pieces *self, double *matrix) {
    const int n = self->n;
    for (int first = 0; first < n; first += MZ_STRIP) {
        const int width = MZ_MIN(MZ_STRIP, n - first);
        double *corner = matrix + (size_t)first * n + first;
        int failure;
        for (int earlier = 0; earlier < first; earlier += MZ_STRIP) {
            const double *strip = matrix + (size_t)earlier * n + first;
            if (mz_run_over(self->run))
                return false;
            MZ_BLAS(self->blas, cblas_dgemm, CblasColMajor, CblasNoTrans, CblasTrans, n - first,
                    width, MZ_STRIP, -1, strip, n, strip, n, 1, corner, n);
        }
        MZ_BLAS(self->blas, dpotrf_, "L", &width, corner, &n, &failure, 1);
        if (failure)
            return false;
        MZ_BLAS(self->blas, cblas_dtrsm, CblasColMajor, CblasRight, CblasLower, CblasTrans,
                CblasNonUnit, n - first - width, width, 1, corner, n, corner + width, n);
    }
    return true;
}

bool mz_gram_in_pieces(mz_pieces *self, const double *v, int rank, double *gram) {
    const int n = self->n;
    for (int first = 0; first < n; first += MZ_STRIP) {
        const int width = MZ_MIN(MZ_STRIP, n - first);
        double *strip = gram + (size_t)first * n;
        memset(strip, 0, (size_t)width * n * sizeof *strip);
        for (int done = 0; done < rank; done += MZ_STRIP) {
            const double *part = v + (size_t)done * n;
            if (mz_run_over(self->run))
                return false;
            MZ_BLAS(self->blas, cblas_dgemm, CblasColMajor, CblasNoTrans, CblasTrans, first + width,
                    width, MZ_MIN(MZ_STRIP, rank - done), 1, part, n, part + first, n, 1, strip, n);
        }
    }
    return true;
}

/* Householder's reduction, by panels. The reflectors stay below the subdiagonal. */
static bool tridiagonalise(mz_pieces *self, double *matrix) {
    const int n = self->n;
    for (int first = 0; first < n;) {
        const int rest = n - first;
        const int affordable = MZ_MAX(1, ENTRIES_A_PANEL / rest / rest);
        const int width = MZ_MIN(rest, MZ_MIN(affordable, WIDEST_PANEL));
        double *panel = matrix + (size_t)first * n + first;
        if (mz_run_over(self->run))
            return false;
        MZ_BLAS(self->blas, dlatrd_, "L", &rest, &width, panel, &n, self->off_diagonal + first,
                self->tau + first, self->strip, &n, 1);
        if (width < rest)
            MZ_BLAS(self->blas, cblas_dsyr2k, CblasColMajor, CblasLower, CblasNoTrans, rest - width,
                    width, -1, panel + width, n, self->strip + width, n, 1,
                    panel + (size_t)width * n + width, n);
        for (int k = 0; k < width; k++)
            self->diagonal[first + k] = panel[(size_t)k * n + k];
        first += width;
    }
    return true;
}

/* Turns eigenvectors of the tridiagonal form into those of the matrix. */
static bool reflect_back(mz_pieces *self, const double *matrix, double *vectors, int count) {
    const int n = self->n;
    const int room = MZ_STRIP * n;
    const int last = (n - 2) / REFLECTORS_A_PIECE * REFLECTORS_A_PIECE;
    for (int first = last; first >= 0; first -= REFLECTORS_A_PIECE) {
        const int rows = n - 1 - first;
        const int reflectors = MZ_MIN(REFLECTORS_A_PIECE, rows);
        for (int done = 0; done < count; done += MZ_STRIP) {
            const int width = MZ_MIN(MZ_STRIP, count - done);
            int failure;
            MZ_BLAS(self->blas, dormqr_, "L", "N", &rows, &width, &reflectors,
                    matrix + (size_t)first * n + first + 1, &n, self->tau + first,
                    vectors + (size_t)done * n + first + 1, &n, self->strip, &room, &failure, 1, 1);
            if (failure || mz_run_over(self->run))
                return false;
        }
    }
    return true;
}

bool mz_least_eigenvalue_in_pieces(mz_pieces *self, double *matrix, double *least) {
    const int n = self->n;
    const int first = 1;
    const double unused = 0;
    int found;
    int blocks;
    int failure;
    if (!tridiagonalise(self, matrix))
        return false;
    MZ_BLAS(self->blas, dstebz_, "I", "E", &n, &unused, &unused, &first, &first, &unused,
            self->diagonal, self->off_diagonal, &found, &blocks, self->strip, self->integers,
            self->integers + n, self->vectors, self->integers + 2 * (size_t)n, &failure, 1, 1);
    *least = self->strip[0];
    return !failure && found > 0;
}

bool mz_leading_eigenpairs_in_pieces(mz_pieces *self, double *matrix, double *values, int *count,
                                     double *work) {
    const size_t n = self->n;
    double *all = work;
    double *leading = work + n * n;
    *count = 0;
    if (!tridiagonalise(self, matrix) || !mz_decompose_tridiagonal(self, all, leading))
        return false;
    size_t first = n;
    while (first > 0 && self->diagonal[self->order[first - 1] - 1] > 0)
        first--;
    for (size_t k = first - MZ_MIN(first, MZ_SPARE_EIGENPAIRS); k < n; k++) {
        const size_t place = self->order[k] - 1;
        values[*count] = self->diagonal[place];
        memcpy(leading + *count * n, all + place * n, n * sizeof *all);
        ++*count;
    }
    if (!reflect_back(self, matrix, leading, *count))
        return false;
    memcpy(matrix, leading, *count * n * sizeof *matrix);
    return true;
}
