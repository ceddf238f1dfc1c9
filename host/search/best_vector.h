/* The best answer so far to a problem that has no proofs: a vector, and a value to maximise.
 * Thread-safe. The caller has checked what it offers. */
#ifndef MZ_SEARCH_BEST_VECTOR_H
#define MZ_SEARCH_BEST_VECTOR_H

#include "base/run.h"

typedef struct mz_best_vector {
    mz_run *run;
    double *x;
    size_t length;
    double goal;  /* a value that ends the search */
    double value; /* -inf until there is one */
    int64_t rank; /* among equal values, and among those at the goal, the lowest wins */
    const char *found_by;
    double seconds;
    pthread_mutex_t lock;
} mz_best_vector;

mz_best_vector mz_best_vector_in(double *x, size_t length, double goal, mz_run *run);
void mz_best_vector_offer(mz_best_vector *best, const double *x, double value, int64_t rank,
                          const char *found_by);

/* Whether nothing of this rank would be taken any more. */
bool mz_best_vector_settled(mz_best_vector *best, int64_t rank);

/* If a budgeted search ended early, counts the starts up to the winner, as one thread would. */
void mz_best_vector_count_starts(mz_best_vector *best);

#endif
