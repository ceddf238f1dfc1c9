/* The multistart of the factorization heuristic, for whatever problem can be put as one. */
#ifndef MZ_SEARCH_FACTOR_SEARCH_H
#define MZ_SEARCH_FACTOR_SEARCH_H

#include "backend/factor_task.h"
#include "base/run.h"

typedef struct mz_factor_search {
    mz_run *run;
    mz_factor_task task;
    double until; /* on the run's clock */
    /* Takes the factor that an outer iteration ended with: n x k by columns, finite and not
     * negative. Called on several threads at once; `scratch` lasts for this call. */
    mz_code (*take)(struct mz_factor_search *search, const double *v, int64_t start,
                    mz_pool *scratch, mz_error *error);
    /* Whether nothing that `start` could find would be taken. */
    bool (*settled)(struct mz_factor_search *search, int64_t start);
    void *problem;
} mz_factor_search;

/* Runs the budget of starts, if there is one. Names in `devices` those that took part. */
mz_code mz_search_factors(mz_factor_search *search, char devices[static MZ_NAME_SIZE],
                          mz_error *error);

#endif
