/* mz_clique: the way that suits the graph, and the verified result. */
#include "api/clique.h"

#include "backend/cuda_module.h"
#include "base/number.h"
#include "problem/result.h"
#include "problem/weights.h"
#include "search/crew.h"

#include <math.h>

static mz_code check_options(const mz_options *options, mz_error *error) {
    MZ_TRY(mz_check_choice(options, "method", "clique", error));
    if (options->no_polish && (options->method >= MZ_METHOD_WALK || options->prove))
        return mz_fail(error, MZ_ERROR_USAGE, "--no-polish forbids walks and exact searches");
    if (options->prove && options->method == MZ_METHOD_FACTOR)
        return mz_fail(error, MZ_ERROR_USAGE, "--prove does not combine with --method factor");
    return mz_check_devices(options, error);
}

/* A sparse graph that a named method must search whole still gets a matrix, if it is not large. */
mz_code mz_solve_cliques(mz_incumbent *incumbent, char devices[static MZ_NAME_SIZE],
                         mz_error *error) {
    const mz_graph *graph = incumbent->graph;
    const bool named = !mz_uses_portfolio(incumbent->run->options);
    if (graph->rows || (named && (incumbent->complement || graph->n <= 8192)))
        return mz_solve_dense(incumbent, devices, error);
    return (incumbent->complement ? mz_solve_independent : mz_solve_sparse)(incumbent, devices,
                                                                            error);
}

/* From the target's text, which may have more digits than a double holds. */
static int64_t target_in_units(const mz_options *options, int decimals) {
    const char *text = mz_options_get(options, "target");
    long double target;
    int written;
    if (isnan(options->target) || !text || !mz_parse_decimal(text, &target, &written))
        return INT64_MAX;
    target *= mz_weight_unit(decimals);
    target = written <= decimals ? roundl(target) : ceill(target);
    return target < (long double)INT64_MAX ? (int64_t)fmaxl(target, 1) : INT64_MAX;
}

static mz_code describe(mz_result *result, mz_incumbent *incumbent, mz_error *error) {
    const mz_graph *graph = incumbent->graph;
    result->n = graph->n;
    result->edges = graph->edges;
    result->exact_value = incumbent->value;
    result->exact_bound = incumbent->bound;
    result->value = (double)(result->exact_value / mz_weight_unit(result->decimals));
    result->bound = (double)(result->exact_bound / mz_weight_unit(result->decimals));
    result->found_by = incumbent->found_by;
    result->seconds_to_best = incumbent->seconds;
    result->status = incumbent->value == incumbent->bound    ? MZ_STATUS_OPTIMAL
                     : incumbent->value >= incumbent->target ? MZ_STATUS_TARGET
                                                             : mz_run_reason(incumbent->run);
    return mz_result_set_clique(result, graph, incumbent->vertices, incumbent->size, error);
}

static mz_code finish_head_start(mz_incumbent *incumbent, const mz_head_start *begun,
                                 char devices[static MZ_NAME_SIZE], mz_error *error) {
    const mz_small_graph *walked = begun->walked;
    int vertices[64 * MZ_SMALL_WORDS];
    mz_error cause;
    snprintf(devices, MZ_NAME_SIZE, "cuda:%d", begun->ordinal);
    incumbent->run->starts = walked->starts;
    incumbent->starts_spent = true;
    if (mz_incumbent_offer(incumbent, vertices,
                           mz_list_bits(walked->clique, MZ_SMALL_WORDS, vertices),
                           walked->best_start, "walk", &cause) != MZ_OK)
        return mz_fail(error, MZ_ERROR_DEVICE, "%s gave a wrong answer: %.800s", devices,
                       cause.message);
    const mz_code code = mz_solve_dense(incumbent, devices, error);
    if (walked->starts < incumbent->run->options->starts && !mz_run_over(incumbent->run))
        mz_run_stop(incumbent->run, MZ_STATUS_TIME_LIMIT);
    return code;
}

static mz_code solve_and_describe(const mz_graph *graph, const mz_head_start *begun, mz_run *run,
                                  mz_pool *pool, mz_result **answer, mz_error *error) {
    mz_incumbent incumbent;
    const mz_options *options = run->options;
    const int64_t *weights = options->weighted ? graph->weights : NULL;
    const int decimals = weights ? graph->weight_decimals : 0;
    if (options->weighted && !weights)
        mz_note(options, "the graph has no vertex weights, so each is 1");
    MZ_TRY(mz_incumbent_init(&incumbent, run, graph, options->complement, weights, pool, error));
    incumbent.target = target_in_units(options, decimals);
    run->report_scale = (double)(1 / mz_weight_unit(decimals));
    mz_result *result = mz_result_create(MZ_PROBLEM_CLIQUE, graph->source, run);
    if (!result)
        return mz_out_of_memory(error);
    result->weighted = options->weighted;
    result->decimals = decimals;
    const mz_code code =
        begun ? finish_head_start(&incumbent, begun, result->device, &result->failure)
              : mz_solve_cliques(&incumbent, result->device, &result->failure);
    if (describe(result, &incumbent, error) != MZ_OK) {
        mz_result_free(result);
        return MZ_ERROR_MEMORY;
    }
    return mz_result_deliver(result, run, code, incumbent.size > 0, answer, error);
}

mz_code mz_clique_from(const mz_graph *graph, const mz_options *options, const mz_head_start *begun,
                       mz_result **result, mz_error *error) {
    *result = NULL;
    MZ_TRY(check_options(options, error));
    mz_run run;
    mz_pool pool = {0};
    mz_run_begin(&run, options, mz_must_prove(options));
    const mz_code code = solve_and_describe(graph, begun, &run, &pool, result, error);
    mz_run_end(&run);
    mz_pool_free(&pool);
    return code;
}

mz_code mz_clique(const mz_graph *graph, const mz_options *given, mz_result **result,
                  mz_error *error) {
    const mz_options options = mz_options_or_defaults(given);
    return mz_clique_from(graph, &options, NULL, result, error);
}
