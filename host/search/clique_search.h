/* The multistart search for cliques: descents and walks on the engines, and strategies beside them.
 */
#ifndef MZ_SEARCH_CLIQUE_SEARCH_H
#define MZ_SEARCH_CLIQUE_SEARCH_H

#include "problem/conflicts.h"
#include "search/strategy.h"

/* The matrix that engines search, which may be only a part of the incumbent's graph. */
typedef struct mz_clique_field {
    mz_incumbent *incumbent;
    const mz_conflicts *graph; /* null: there are strategies alone */
    const int *original;       /* by vertex of the matrix; null if it is the whole graph */
} mz_clique_field;

/* Offers a clique of the matrix. `vertices` is scratch, with room for its rows' bits. */
mz_code mz_field_offer(const mz_clique_field *field, const uint64_t *clique, int *vertices,
                       int64_t rank, const char *found_by, mz_error *error);

/* Searches until the incumbent is satisfied or the budget is spent. Strategies take part only if
 * the budget is one of time. Names in `devices` those that took part. */
mz_code mz_search_cliques(const mz_clique_field *field, const mz_strategy *strategies, int count,
                          char devices[static MZ_NAME_SIZE], mz_error *error);

/* Extends the incumbent to a maximal clique of a whole graph. From the empty clique, that is the
 * greedy method. */
mz_code mz_complete_incumbent(const mz_clique_field *field, mz_error *error);

/* Under a budget of work, the moves of a walk for each vertex. */
enum { MZ_BUDGETED_WALK = 64 };

/* The set of styles that the option "strategy" leaves in. */
unsigned mz_allowed_styles(const mz_options *options);

/* Whether the option "strategy" leaves this one in. */
bool mz_strategy_allowed(const mz_options *options, mz_strategy_choice choice);

#endif
