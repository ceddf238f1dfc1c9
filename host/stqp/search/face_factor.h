/* The Cholesky factor of the form on a face of the simplex, kept up as vertices come and go.
 * With t the first vertex, the form on the face's directions is G_ij = W_ij - W_it - W_tj + W_tt.
 */
#pragma once

#include "base/blas.h"
#include "base/run.h"
#include "problem/simplex_program.h"

/* From this many vertices on, a face is worth other methods than one row after another. */
enum { MZ_LARGE_FACE = 192 };

typedef struct mz_face_factor {
    const mz_simplex_program *program;
    int size;
    int *vertices;
    double *triangle; /* n doubles to a row; row k belongs to vertices[k + 1] */
    double *row;      /* of the vertex last tried */
    int blas_threads; /* for a large face; if this is set, end with mz_blas_close */
    mz_fork_guard *fork_guard;
    mz_blas blas; /* opened at its first use */
} mz_face_factor;

/* A lack of memory shows in the pool. */
void mz_face_factor_init(mz_face_factor *face, const mz_simplex_program *program, mz_pool *pool);

/* Opens OpenBLAS if the face may use it. Null if not, or if that fails: plain loops then do. */
const mz_blas *mz_face_blas(mz_face_factor *face);

/* The curvature that v would add to a face that is not empty. Leaves its row in face->row. */
double mz_face_pivot(mz_face_factor *face, int v);

/* Adds the vertex last tried, with a positive pivot; or the first vertex. */
void mz_face_push(mz_face_factor *face, int v, double pivot);

/* Adds the `count` vertices that stand in face->vertices after those of a face that is not empty,
 * each with its entry of `lifts` (by vertex; or null) added to G's diagonal. Stops before a pivot
 * that is not above `flat` times that diagonal entry, or when the run is over. Returns how many it
 * added. */
int mz_face_extend(mz_face_factor *face, int count, const double *lifts, double flat, mz_run *run);

/* Takes out the vertex at a position other than 0. */
void mz_face_remove(mz_face_factor *face, int position);

/* In place, on vectors of size - 1 entries: L^-1 b, and L'^-1 b. */
void mz_face_forward(const mz_face_factor *face, double *b);
void mz_face_backward(const mz_face_factor *face, double *b);
