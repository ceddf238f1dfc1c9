#include "stqp/search/face_factor.h"

#include "base/dense.h"

#include <math.h>
#include <string.h>

/* A taller block of rows runs faster, and keeps the run waiting longer. */
enum { BLOCK_ROWS = 256 };

static double *factor_row(const mz_face_factor *face, int k) {
    return face->triangle + (size_t)k * face->program->n;
}

void mz_face_factor_init(mz_face_factor *face, const mz_simplex_program *program, mz_pool *pool) {
    const size_t n = program->n;
    *face = (mz_face_factor){.program = program};
    MZ_ALLOC(pool, face->vertices, n);
    face->triangle = mz_pool_alloc_raw(pool, n * n, sizeof *face->triangle);
    MZ_ALLOC(pool, face->row, n);
}

void mz_face_forward(const mz_face_factor *face, double *b) {
    for (int k = 0; k < face->size - 1; k++) {
        const double *row = factor_row(face, k);
        b[k] = (b[k] - mz_dot(row, b, k)) / row[k];
    }
}

void mz_face_backward(const mz_face_factor *face, double *b) {
    for (int k = face->size - 2; k >= 0; k--) {
        const double *row = factor_row(face, k);
        b[k] /= row[k];
        mz_add_multiple(b, -b[k], row, k);
    }
}

/* The entries of G between v and the face's vertices 1 to `count`. */
static void form_row(const mz_face_factor *face, int v, int count, double *row) {
    const int t = face->vertices[0], *others = face->vertices + 1;
    const double *of_t = mz_program_row(face->program, t), *of_v = mz_program_row(face->program, v);
    for (int k = 0; k < count; k++)
        row[k] = (of_v[others[k]] - of_v[t]) - (of_t[others[k]] - of_t[t]);
}

double mz_face_pivot(mz_face_factor *face, int v) {
    form_row(face, v, face->size - 1, face->row);
    mz_face_forward(face, face->row);
    return mz_edge_curvature(face->program, face->vertices[0], v) -
           mz_dot(face->row, face->row, face->size - 1);
}

void mz_face_push(mz_face_factor *face, int v, double pivot) {
    const int k = face->size - 1;
    if (k >= 0) {
        memcpy(factor_row(face, k), face->row, k * sizeof *face->row);
        factor_row(face, k)[k] = sqrt(pivot);
    }
    face->vertices[face->size++] = v;
}

static bool is_curved(const mz_face_factor *face, int v, double pivot, double flat) {
    return pivot > flat * fabs(mz_edge_curvature(face->program, face->vertices[0], v));
}

static int add_row(mz_face_factor *face, const double *lifts, double flat) {
    const int v = face->vertices[face->size];
    const double pivot = mz_face_pivot(face, v) + (lifts ? lifts[v] : 0);
    if (!is_curved(face, v, pivot, flat))
        return 0;
    mz_face_push(face, v, pivot);
    return 1;
}

/* To BLAS, the rows of L are the columns of an upper triangle. */
static int add_block(mz_face_factor *face, int count, const double *lifts, double flat) {
    const int n = face->program->n, known = face->size - 1, *entering = face->vertices + face->size;
    for (int k = 0; k < count; k++) {
        double *row = factor_row(face, known + k);
        form_row(face, entering[k], known + k + 1, row);
        row[known + k] += lifts ? lifts[entering[k]] : 0;
    }
    double *rows = factor_row(face, known), *corner = rows + known;
    int failed_row, added = 0;
    MZ_BLAS(&face->blas, cblas_dtrsm, CblasColMajor, CblasLeft, CblasUpper, CblasTrans,
            CblasNonUnit, known, count, 1, face->triangle, n, rows, n);
    MZ_BLAS(&face->blas, cblas_dsyrk, CblasColMajor, CblasUpper, CblasTrans, count, known, -1, rows,
            n, 1, corner, n);
    MZ_BLAS(&face->blas, dpotrf_, "U", &count, corner, &n, &failed_row, 1);
    for (; added < (failed_row ? failed_row - 1 : count); added++) {
        const double root = corner[(size_t)added * n + added];
        if (!is_curved(face, entering[added], root * root, flat))
            break;
    }
    face->size += added;
    return added;
}

const mz_blas *mz_face_blas(mz_face_factor *face) {
    if (face->blas_threads && !face->blas.library &&
        mz_blas_open(&face->blas, 1, face->blas_threads, face->fork_guard, NULL) != MZ_OK)
        face->blas_threads = 0;
    return face->blas.library ? &face->blas : NULL;
}

/* Blocks grow with the rows that have gone well, so that a bad pivot wastes little. */
int mz_face_extend(mz_face_factor *face, int count, const double *lifts, double flat, mz_run *run) {
    int added = 0;
    while (added < count && !(face->size >= 32 && mz_run_over(run))) {
        const int block = MZ_MIN(MZ_MIN(count - added, 4 * added), BLOCK_ROWS);
        const bool blocked = face->size >= MZ_LARGE_FACE && block >= 8 && mz_face_blas(face);
        const int taken =
            blocked ? add_block(face, block, lifts, flat) : add_row(face, lifts, flat);
        added += taken;
        if (taken < (blocked ? block : 1))
            break;
    }
    return added;
}

/* Each later row moves up, and is then one entry too long. Rotations of neighbouring columns clear
 * that entry; their cosines and sines wait in face->row and past the last row. */
void mz_face_remove(mz_face_factor *face, int position) {
    const int first = position - 1, last = face->size - 2;
    double *cosines = face->row, *sines = factor_row(face, last + 1);
    for (int k = first; k < last; k++) {
        double *row = factor_row(face, k + 1);
        for (int c = first; c < k; c++) {
            const double left = row[c], right = row[c + 1];
            row[c] = cosines[c] * left + sines[c] * right;
            row[c + 1] = cosines[c] * right - sines[c] * left;
        }
        const double length = hypot(row[k], row[k + 1]);
        cosines[k] = row[k] / length;
        sines[k] = row[k + 1] / length;
        row[k] = length;
        memcpy(factor_row(face, k), row, (k + 1) * sizeof *row);
        face->vertices[k + 1] = face->vertices[k + 2];
    }
    face->size--;
}
