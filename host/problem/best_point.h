/* The best point so far of a problem to minimise, and the best bound. Thread-safe. On a simplex
 * program, values and bounds are those of x'Wx. */
#pragma once

#include "base/run.h"
#include "problem/simplex_program.h"

typedef struct mz_best_point {
    mz_run *run;
    const mz_simplex_program *program; /* null for another kind of problem */
    size_t length;
    double target; /* -inf if there is none */
    _Atomic double value, bound;
    atomic_bool resolved; /* the bound is as near as doubles can bring it */

    pthread_mutex_t lock; /* guards the writing of the two above, and what follows */
    double *x;
    int64_t rank; /* among equal values, and among those that end the search, the lowest wins */
    const char *found_by, *bound_by;
    double seconds;
} mz_best_point;

/* Has no point yet. Points are kept in `x`. */
mz_best_point mz_best_point_in(double *x, size_t length, double target, mz_run *run);

/* Begins at the best vertex, with the bound 0. Its memory comes from `pool`. */
mz_code mz_best_point_init(mz_best_point *best, mz_run *run, const mz_simplex_program *program,
                           mz_pool *pool, mz_error *error);

/* The caller has checked the point and its value. */
void mz_best_point_offer_value(mz_best_point *best, const double *x, double value, int64_t rank,
                               const char *found_by);

/* x is on the simplex. Its value is computed here. */
void mz_best_point_offer(mz_best_point *best, const double *x, int64_t rank, const char *found_by);
void mz_best_point_tighten(mz_best_point *best, double bound, const char *bound_by);

/* Values that are this near are as good as equal. */
double mz_best_point_slack(const mz_best_point *best, double value);

/* An exact search may ignore whatever is not below this. */
double mz_best_point_cutoff(const mz_best_point *best);

/* Proved, resolved, or at the target. */
bool mz_best_point_satisfied(const mz_best_point *best);

/* Whether the search is over for this start: under a budget, it goes on while it could win a tie.
 */
bool mz_best_point_settled(mz_best_point *best, int64_t start);

/* If a budgeted search ended early, counts the starts up to the winner, as one thread would. */
void mz_best_point_count_starts(mz_best_point *best);

/* Satisfied, or out of time. */
bool mz_best_point_done(const mz_best_point *best);
int mz_best_point_support(const mz_best_point *best);
