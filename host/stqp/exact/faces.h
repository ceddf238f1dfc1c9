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

#include "problem/best_point.h"
#include "schedule/method.h"

typedef struct mz_face_search {
    mz_best_point *best;
    double least_pivot;
    double ceiling; /* only values below this are looked for, so it is all that can be proved */
    double *diagonal;
    int *roots;                /* in the order of search; a root's candidates are those after it */
    struct mz_face_root *work; /* by place in that order */

    /* A pass goes through the roots that are open, on any number of threads. */
    int64_t most_nodes;
    _Atomic int64_t nodes;
    atomic_int next_root;
    atomic_bool halted;
    pthread_mutex_t lock; /* guards the next two */
    int lanes;            /* that are in the pass */
    bool joinable;
    atomic_bool finished; /* no further pass would be of use */
} mz_face_search;

/* Of a zeroed search. A pass begins with it. */
mz_code mz_face_search_init(mz_face_search *search, mz_best_point *best, mz_pool *pool,
                            mz_error *error);

/* Tightens the bound by what the last pass has searched. It may be zeroed. */
void mz_face_search_end(mz_face_search *search);

/* Searches alone for about `nodes`, and tightens the bound. A root that it leaves unfinished is
 * begun anew by whatever goes on. */
mz_code mz_face_search_run(mz_face_search *search, int64_t nodes, mz_error *error);

/* Goes on to the end, in the turns of a row whose body is the next function. */
mz_code mz_face_search_take_turn(mz_face_search *search, mz_turn *turn, mz_error *error);

/* One thread's part in a pass: depth first below the roots that it takes. Its data is the search.
 */
mz_coroutine_body mz_search_face_trees;

/* A turn in the present pass. The lane that is the last to leave it must end it. */
mz_code mz_face_search_join(mz_face_search *search, mz_turn *turn, bool *is_last, mz_error *error);

/* Tightens the bound, and says whether all roots are closed. */
bool mz_face_search_end_pass(mz_face_search *search);
void mz_face_search_begin_pass(mz_face_search *search, int64_t nodes);

/* Opens all roots again, with another ceiling. At first it is infinite. */
void mz_face_search_restart(mz_face_search *search, double ceiling);

/* A guess at the part of the work that is done. */
double mz_face_search_progress(const mz_face_search *search);
