/* Cliques and simplex programs by factorization. Both have an optimum of rank one, so each column
 * of each outer iterate is tried as an answer. */
#ifndef MZ_SEARCH_FACTOR_SIMPLEX_H
#define MZ_SEARCH_FACTOR_SIMPLEX_H

#include "search/best_point.h"
#include "search/clique_search.h"

/* max <J, X> with <I + conflicts, X> = 1, where weights make entry (i, j) the mean of 1/w_i and
 * 1/w_j. Columns are rounded to maximal cliques, no more. */
mz_code mz_factor_cliques(const mz_clique_field *field, char devices[static MZ_NAME_SIZE],
                          mz_error *error);

/* min <W, X> with <J, X> = 1. */
mz_code mz_factor_points(mz_best_point *best, char devices[static MZ_NAME_SIZE], mz_error *error);

#endif
