/* The ways to a maximum clique, by the shape of the graph. Each works on an incumbent until that
 * is satisfied or the budget is spent, and names in `devices` those that took part. */
#ifndef MZ_API_CLIQUE_H
#define MZ_API_CLIQUE_H

#include "exact/clique_proof.h"
#include "search/clique_search.h"

/* Starts that a GPU has already done. */
typedef struct mz_head_start {
    const struct mz_small_graph *walked;
    int ordinal;
} mz_head_start;

/* mz_clique, but for those starts. `begun` may be null. */
mz_code mz_clique_from(const mz_graph *graph, const mz_options *options, const mz_head_start *begun,
                       mz_result **result, mz_error *error);

/* Chooses among the three below. */
mz_code mz_solve_cliques(mz_incumbent *incumbent, char devices[static MZ_NAME_SIZE],
                         mz_error *error);

/* A graph that fits a conflict matrix. */
mz_code mz_solve_dense(mz_incumbent *incumbent, char devices[static MZ_NAME_SIZE], mz_error *error);

/* Cliques of a large sparse graph. */
mz_code mz_solve_sparse(mz_incumbent *incumbent, char devices[static MZ_NAME_SIZE],
                        mz_error *error);

/* Independent sets of a large sparse graph. */
mz_code mz_solve_independent(mz_incumbent *incumbent, char devices[static MZ_NAME_SIZE],
                             mz_error *error);

/* Whether the options let methods help each other. One that is asked for by name gets no help, so
 * that it can be measured. */
bool mz_uses_portfolio(const mz_options *options);
bool mz_must_prove(const mz_options *options);

/* The method that the options name, on `field`, with `proof` and `others` beside it as they allow.
 * `others` has room for one more. */
mz_code mz_search_and_prove(const mz_clique_field *field, mz_clique_proof *proof,
                            mz_strategy *others, int count, char devices[static MZ_NAME_SIZE],
                            mz_error *error);

#endif
