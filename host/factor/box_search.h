/* Heuristics for max x'Qx/2 + c'x on the unit box. The best point holds the negated value. */
#pragma once

#include "multistart/best_point.h"
#include "problem/matrix.h"

/* Takes x, which has room for 2n, up to where no one coordinate gains, and offers it. */
void mz_box_ascend(const mz_matrix *box, mz_best_point *best, double *x, int64_t rank,
                   const char *found_by);

/* Coordinate ascent with random kicks, until the run has used `starts` or its clock shows `until`.
 */
mz_code mz_box_local_search(const mz_matrix *box, mz_best_point *best, int64_t starts, double until,
                            mz_error *error);

/* The factorization of Burer's completely positive form. With `polish`, coordinate ascent goes on
 * from each column. */
mz_code mz_box_factor_search(const mz_matrix *box, mz_best_point *best, bool polish, double until,
                             char devices[static MZ_NAME_SIZE], mz_error *error);
