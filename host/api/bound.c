/* mz_bound_matrix and mz_bound_graph: one kind of bound, beside a quickly found answer. */
#include "stqp/stqp.h"

#include <math.h>

/* More starts find a better clique to end the bound early, but delay it. */
enum { QUICK_STARTS = 4, LARGEST_GRAPH = 20000 };

static mz_options options_for_bounds(const mz_options *given) {
    mz_options options = mz_options_or_defaults(given);
    options.method = MZ_METHOD_AUTO;
    options.milp_bound = MZ_BOUND_SIMPLE;
    options.export_path = NULL;
    options.target = NAN;
    options.repeats = options.top = 0;
    options.include = options.exclude = options.start_from = options.start_vertices = NULL;
    options.weighted = options.prove = options.cover = false;
    options.device.kind = MZ_DEVICE_CPU;
    return options;
}

mz_code mz_bound_matrix(const mz_matrix *matrix, const mz_options *given, mz_result **result,
                        mz_error *error) {
    const mz_options options = options_for_bounds(given);
    *result = NULL;
    if (mz_is_theta(options.kind) || options.complement)
        return mz_fail(error, MZ_ERROR_USAGE, "%s needs a graph, not a matrix",
                       options.complement ? "--complement" : "theta");
    mz_job *job;
    MZ_TRY(mz_begin_stqp_job(MZ_PROBLEM_BOUND, matrix, &options, &job, error));
    return mz_job_complete(job, result, error);
}

mz_code mz_bound_graph(const mz_graph *graph, const mz_options *given, mz_result **answer,
                       mz_error *error) {
    const mz_options options = options_for_bounds(given);
    *answer = NULL;
    if (options.maximize || options.linear)
        return mz_fail(error, MZ_ERROR_USAGE, "--maximize and --linear need a matrix, not a graph");
    if (graph->n > LARGEST_GRAPH)
        return mz_fail(error, MZ_ERROR_INPUT, "bounds take graphs of at most %d vertices, not %d",
                       LARGEST_GRAPH, graph->n);
    mz_options quick = options;
    quick.starts = QUICK_STARTS;
    quick.method = MZ_METHOD_QUOTIENT;
    mz_run run;
    mz_pool pool = {0};
    mz_result *result;
    mz_run_begin(&run, &options, /*endless=*/false);
    mz_code code = mz_clique(graph, &quick, &result, error);
    if (code == MZ_OK) {
        result->time_limit = run.time_limit;
        run.starts = result->starts;
        code = mz_result_deliver(
            result, &run, mz_bound_graph_by_kind(graph, &run, result, &pool, &result->failure),
            /*holds_answer=*/false, answer, error);
    } else {
        mz_result_free(result);
    }
    mz_run_end(&run);
    mz_pool_free(&pool);
    return code;
}
