/* Multistart descents on a simplex program, each finished at a KKT point. */
#ifndef MZ_SEARCH_POINT_SEARCH_H
#define MZ_SEARCH_POINT_SEARCH_H

#include "search/best_point.h"

typedef struct mz_effort {
    int64_t starts; /* INT64_MAX for no limit */
    double until;   /* on the run's clock */
} mz_effort;

/* Goes on from the starts that the run has used. Names in `devices` those that took part. */
mz_code mz_search_points(mz_best_point *best, mz_effort effort, char devices[static MZ_NAME_SIZE],
                         mz_error *error);

/* The few starts that give an exact method its first incumbent; or the budget, if there is one. */
mz_code mz_seed_points(mz_best_point *best, char devices[static MZ_NAME_SIZE], mz_error *error);

#endif
