/* Cliques of a graph that fits a conflict matrix, and how heuristics and the proof share the time.
 */
#include "api/clique.h"
#include "bound/colouring.h"
#include "search/factor_simplex.h"
#include "search/sparse_set.h"

/* Shares of the time for the proof. */
static const double SIDE_SHARE = 0.08, MAIN_SHARE = 0.9;

/* In the units of mz_proof_attempt, each about a nanosecond. */
enum { FIRST_ATTEMPT = 300000, ATTEMPT_A_START = 30000 };

/* The mean numbers of conflicts a vertex up to which the searches on lists take part. */
enum { ITERATED_CONFLICTS = 32, WEIGHTING_CONFLICTS = 96 };

bool mz_uses_portfolio(const mz_options *options) {
    return !options->no_polish &&
           (options->method == MZ_METHOD_AUTO || options->method == MZ_METHOD_EXACT);
}

bool mz_must_prove(const mz_options *options) {
    return options->prove || options->method == MZ_METHOD_EXACT;
}

/* Under a budget of work the proof follows the starts, on one thread, so that there is one answer.
 */
mz_code mz_search_and_prove(const mz_clique_field *field, mz_clique_proof *proof,
                            mz_strategy *others, int count, char devices[static MZ_NAME_SIZE],
                            mz_error *error) {
    const mz_options *options = field->incumbent->run->options;
    const bool proves = mz_uses_portfolio(options) || mz_must_prove(options),
               factors = options->method == MZ_METHOD_FACTOR;
    if (mz_incumbent_satisfied(field->incumbent))
        return MZ_OK;
    if (factors)
        return mz_factor_cliques(field, devices, error);
    if (!options->starts) {
        others[count] = mz_proof_strategy(proof, options->method == MZ_METHOD_EXACT ? 1
                                                 : options->prove                   ? MAIN_SHARE
                                                                                    : SIDE_SHARE);
        return mz_search_cliques(field, others, count + proves, devices, error);
    }
    if (!field->incumbent->starts_spent)
        MZ_TRY(mz_search_cliques(field, NULL, 0, devices, error));
    const int64_t work = mz_must_prove(options)
                             ? INT64_MAX
                             : FIRST_ATTEMPT + MZ_MIN(options->starts, INT32_MAX) * ATTEMPT_A_START;
    return proves ? mz_proof_attempt(proof, work, error) : MZ_OK;
}

static mz_code search(const mz_clique_field *field, mz_clique_proof *proof, mz_pool *pool,
                      char devices[static MZ_NAME_SIZE], mz_error *error) {
    mz_incumbent *incumbent = field->incumbent;
    const mz_options *options = incumbent->run->options;
    const int64_t n = field->graph->n, edges = incumbent->graph->edges;
    const int64_t arcs = incumbent->complement ? 2 * edges : n * (n - 1) - 2 * edges;
    mz_sparse_problem sparse = {incumbent};
    mz_strategy others[3];
    int count = 0;
    if (mz_uses_portfolio(options)) {
        MZ_TRY(mz_complete_incumbent(field, error));
        if (n <= 128) /* most such graphs are proved before a thread could start */
            MZ_TRY(mz_proof_attempt(proof, FIRST_ATTEMPT, error));
    }
    const bool on_lists = mz_uses_portfolio(options) || options->strategy >= MZ_STRATEGY_ITERATED;
    if (on_lists && !options->starts && !mz_incumbent_satisfied(incumbent) &&
        arcs <= WEIGHTING_CONFLICTS * n && 10 * arcs < n * n) {
        MZ_TRY(
            mz_lists_of(incumbent->graph, !incumbent->complement, &sparse.conflicts, pool, error));
        if (arcs <= ITERATED_CONFLICTS * n && mz_strategy_allowed(options, MZ_STRATEGY_ITERATED))
            others[count++] = mz_iterated_search(&sparse);
        if (!incumbent->weights && mz_strategy_allowed(options, MZ_STRATEGY_WEIGHTING))
            others[count++] = mz_edge_weighting(&sparse);
    }
    return mz_search_and_prove(field, proof, others, count, devices, error);
}

static mz_code solve(mz_incumbent *incumbent, mz_pool *pool, char devices[static MZ_NAME_SIZE],
                     mz_error *error) {
    mz_conflicts graph;
    int64_t bound;
    MZ_TRY(mz_conflicts_of(incumbent->graph, incumbent->complement, &graph, pool, error));
    graph.weights = incumbent->weights;
    MZ_TRY(mz_colouring_bound(&graph, &bound, error));
    mz_incumbent_tighten(incumbent, bound);
    const mz_clique_field field = {incumbent, &graph, NULL};
    mz_clique_proof proof;
    mz_proof_on_matrix(&proof, incumbent, &graph);
    const mz_code code = search(&field, &proof, pool, devices, error);
    mz_proof_end(&proof);
    const mz_code completion = mz_complete_incumbent(&field, code ? NULL : error);
    return code ? code : completion;
}

mz_code mz_solve_dense(mz_incumbent *incumbent, char devices[static MZ_NAME_SIZE],
                       mz_error *error) {
    mz_pool pool = {0};
    const mz_code code = solve(incumbent, &pool, devices, error);
    mz_pool_free(&pool);
    return code;
}
