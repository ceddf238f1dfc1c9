/* The face search: an exact method for simplex programs that needs no LP.
 *
 * Some optimum x, of value λ, has a support S on whose face the form is strictly convex, and
 * (Wx)_i = λ on S. Take T inside S, and let y minimise the form on T's affine hull, with value v.
 * Then x'Wy = λ is an average of the (Wy)_j over S, and those on T equal v. So unless S = T, some j
 * in S beyond T has (Wy)_j below both v and the best value so far. A node is a set T; it branches
 * on those j alone, and drops each after its child. It costs one step of Cholesky, and a candidate
 * leaves when its pivot is no longer positive.
 *
 * Rounding. Candidates leave already at a pivot of δ. Such a pivot is a direction along which some
 * vertex can be removed at a cost of at most δ, so the search loses at most nδ, which is taken off
 * the bound. Cholesky is backward stable, and the faces that remain curve by at least δ, which
 * keeps |y| below 2/√δ and the error in (Wy)_j within the margin that the branching test allows. */
#pragma once

#include "multistart/best_point.h"

typedef struct mz_face_search {
    mz_best_point *best;
    double least_pivot;
    double ceiling; /* only values below this are looked for, so it is all that can be proved */
    double *diagonal;
    int *roots;                /* in the order of search; a root's candidates are those after it */
    struct mz_face_root *work; /* by place in that order */
} mz_face_search;

mz_code mz_face_search_init(mz_face_search *search, mz_best_point *best, mz_pool *pool,
                            mz_error *error);

/* Searches until the run's clock shows `until`, or for about `nodes` more nodes, and tightens the
 * bound. A later call takes up the roots that are left. */
mz_code mz_face_search_run(mz_face_search *search, double until, int64_t nodes, mz_error *error);

/* Begins again, with another ceiling. At first it is infinite. */
void mz_face_search_restart(mz_face_search *search, double ceiling);

/* A guess at the part of the work that is done. It is 1 only when all is. */
double mz_face_search_progress(const mz_face_search *search);
