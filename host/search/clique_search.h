/* The multistart search for cliques in a graph that fits a conflict matrix. */
#ifndef MZ_SEARCH_CLIQUE_SEARCH_H
#define MZ_SEARCH_CLIQUE_SEARCH_H

#include "problem/conflicts.h"
#include "search/incumbent.h"

/* Searches until the incumbent is satisfied or the budget is spent. Names in `devices` those
 * that took part. */
mz_code mz_search_cliques(mz_incumbent *incumbent, const mz_conflicts *graph,
                          char devices[static 96], mz_error *error);

/* Extends the incumbent to a maximal clique. From the empty one, that is the greedy method. */
mz_code mz_complete_incumbent(mz_incumbent *incumbent, const mz_conflicts *graph, mz_error *error);

#endif
