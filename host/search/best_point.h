/* The best point of a simplex program so far, and the best bound. Thread-safe. Values and bounds
 * are those of x'Wx. */
#ifndef MZ_SEARCH_BEST_POINT_H
#define MZ_SEARCH_BEST_POINT_H

#include "base/run.h"
#include "problem/simplex_program.h"

typedef struct mz_best_point {
    mz_run *run;
    const mz_simplex_program *program;
    double target; /* -inf if there is none */
    _Atomic double value, bound;

    pthread_mutex_t lock; /* guards the writing of the two above, and what follows */
    double *x;
    int64_t rank; /* among equal values, and among those that end the search, the lowest wins */
    const char *found_by;
    double seconds;
} mz_best_point;

/* Begins at the best vertex, with the bound 0. Its memory comes from `pool`. */
mz_code mz_best_point_init(mz_best_point *best, mz_run *run, const mz_simplex_program *program,
                           mz_pool *pool, mz_error *error);

/* x is on the simplex. Its value is computed here. */
void mz_best_point_offer(mz_best_point *best, const double *x, int64_t rank, const char *found_by);
void mz_best_point_tighten(mz_best_point *best, double bound);

/* An exact search may ignore whatever is not below this. */
double mz_best_point_cutoff(const mz_best_point *best);

/* Proved, or at the target. */
bool mz_best_point_satisfied(const mz_best_point *best);

/* As their namesakes in incumbent.h. */
bool mz_best_point_settled(mz_best_point *best, int64_t start);
void mz_best_point_count_starts(mz_best_point *best);

/* Satisfied, or out of time. */
bool mz_best_point_done(const mz_best_point *best);
int mz_best_point_support(const mz_best_point *best);

#endif
