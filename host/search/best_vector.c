#include "search/best_vector.h"

#include <math.h>
#include <string.h>

mz_best_vector mz_best_vector_in(double *x, size_t length, double goal, mz_run *run) {
    return (mz_best_vector){
        run, x, length, goal, -INFINITY, INT64_MAX, NULL, 0, PTHREAD_MUTEX_INITIALIZER};
}

void mz_best_vector_offer(mz_best_vector *best, const double *x, double value, int64_t rank,
                          const char *found_by) {
    pthread_mutex_lock(&best->lock);
    const bool tied =
        fmin(value, best->goal) == fmin(best->value, best->goal) && rank != best->rank;
    if (tied ? rank < best->rank : value > best->value) {
        if (!(value - best->value <= 1e-12 * fabs(value)))
            best->seconds = mz_run_seconds(best->run);
        memcpy(best->x, x, best->length * sizeof *x);
        best->value = value;
        best->rank = rank;
        best->found_by = found_by;
        mz_run_show_value(best->run, value, found_by);
    }
    pthread_mutex_unlock(&best->lock);
}

bool mz_best_vector_settled(mz_best_vector *best, int64_t rank) {
    pthread_mutex_lock(&best->lock);
    const bool settled =
        best->value >= best->goal && (!best->run->options->starts || rank >= best->rank);
    pthread_mutex_unlock(&best->lock);
    return settled;
}

void mz_best_vector_count_starts(mz_best_vector *best) {
    mz_run *run = best->run;
    if (run->options->starts && best->value >= best->goal && !run->stopped)
        run->starts = best->rank + 1;
}
