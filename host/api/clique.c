/* mz_clique: a cheap bound, then the search, then the verified result. */
#include "bound/colouring.h"
#include "problem/result.h"
#include "search/clique_search.h"
#include "search/crew.h"
#include "search/factor_simplex.h"

static mz_code check_options(const mz_options *options, mz_error *error) {
    MZ_TRY(mz_check_choice(options, "method", "clique", error));
    if (options->no_polish && options->method == MZ_METHOD_WALK)
        return mz_fail(error, MZ_ERROR_USAGE, "--no-polish forbids what --method walk asks for");
    return mz_check_devices(options, error);
}

static mz_code solve(mz_incumbent *incumbent, mz_result *result, mz_pool *pool, mz_error *error) {
    const mz_options *options = incumbent->run->options;
    mz_conflicts graph;
    uint64_t *scratch;
    MZ_TRY(mz_conflicts_of(incumbent->graph, options->complement, &graph, pool, error));
    if (!MZ_ALLOC(pool, scratch, 2 * graph.words))
        return mz_out_of_memory(error);
    mz_incumbent_tighten(incumbent, mz_colouring_bound(&graph, scratch));
    /* A method that is asked for by name gets no help, so that it can be measured. */
    if (options->method == MZ_METHOD_AUTO && !options->no_polish)
        MZ_TRY(mz_complete_incumbent(incumbent, &graph, error));
    mz_code code = MZ_OK;
    if (!mz_incumbent_satisfied(incumbent))
        code = (options->method == MZ_METHOD_FACTOR ? mz_factor_cliques : mz_search_cliques)(
            incumbent, &graph, result->device, error);
    const mz_code completion = mz_complete_incumbent(incumbent, &graph, code ? NULL : error);
    return code ? code : completion;
}

static mz_code describe(mz_result *result, mz_incumbent *incumbent, mz_error *error) {
    const mz_graph *graph = incumbent->graph;
    result->n = graph->n;
    result->edges = graph->edges;
    result->exact_value = incumbent->value;
    result->exact_bound = incumbent->bound;
    result->value = (double)result->exact_value;
    result->bound = (double)result->exact_bound;
    result->found_by = incumbent->found_by;
    result->seconds_to_best = incumbent->seconds;
    result->status = incumbent->value == incumbent->bound    ? MZ_STATUS_OPTIMAL
                     : incumbent->value >= incumbent->target ? MZ_STATUS_TARGET
                                                             : mz_run_reason(incumbent->run);
    return mz_result_set_clique(result, graph, incumbent->vertices, incumbent->size, error);
}

static mz_code solve_and_describe(const mz_graph *graph, mz_run *run, mz_pool *pool,
                                  mz_result **answer, mz_error *error) {
    mz_incumbent incumbent;
    MZ_TRY(mz_incumbent_init(&incumbent, run, graph, pool, error));
    mz_result *result = mz_result_create(MZ_PROBLEM_CLIQUE, graph->source, run);
    if (!result)
        return mz_out_of_memory(error);
    const mz_code code = solve(&incumbent, result, pool, &result->failure);
    if (describe(result, &incumbent, error) != MZ_OK) {
        mz_result_free(result);
        return MZ_ERROR_MEMORY;
    }
    return mz_result_deliver(result, run, code, incumbent.size > 0, answer, error);
}

mz_code mz_clique(const mz_graph *graph, const mz_options *given, mz_result **result,
                  mz_error *error) {
    const mz_options options = mz_options_or_defaults(given);
    *result = NULL;
    MZ_TRY(check_options(&options, error));
    mz_run run;
    mz_pool pool = {0};
    mz_run_begin(&run, &options, false);
    const mz_code code = solve_and_describe(graph, &run, &pool, result, error);
    mz_run_end(&run);
    mz_pool_free(&pool);
    return code;
}
