#include "clique/method.h"
#include "multistart/workers.h"

#include <stdlib.h>

/* Up to this order a brief proof costs less than a visit to the GPU, and often settles the graph.
 */
enum { EASY_ORDER = 512 };

/* With fewer conflicts a vertex, the host's searches on lists beat any number of walks. */
enum { FEWEST_CONFLICTS = 8 };

/* A longer turn proves more graphs at their first; a shorter one frees the core sooner. */
static const double PROOF_TURN = 0.002;

typedef struct clique_job {
    mz_job base;
    mz_clique_run solve;
    mz_dense_cliques dense;
    mz_clique_search search;
    mz_clique_worker gpu_worker, core_worker;
    mz_engine *core_engine; /* opened at its first use */
    double proof_seconds;
    bool searching;
} clique_job;

bool mz_suits_clique_job(const mz_graph *graph, const mz_options *options) {
    if (!mz_is_plain_question(options) || !graph->rows || graph->n < 1 ||
        graph->n > MZ_BULK_MAX_ORDER || options->method == MZ_METHOD_FACTOR ||
        options->method == MZ_METHOD_EXACT)
        return false;
    /* A budget must give the answer that the graph would have alone. */
    if (options->starts && mz_suits_reduction(graph, options))
        return false;
    if (options->device.kind != MZ_DEVICE_AUTO)
        return options->device.kind == MZ_DEVICE_CUDA;
    const bool few_conflicts =
        mz_conflict_count(graph, options->complement) < (int64_t)FEWEST_CONFLICTS * graph->n;
    return mz_leaves_time_for_gpu(options) && !options->starts && !options->prove &&
           !(mz_uses_portfolio(options) && few_conflicts);
}

static void end_search(clique_job *self) {
    if (self->core_engine)
        self->core_engine->close(self->core_engine);
    mz_clique_worker_close(&self->core_worker);
    mz_clique_worker_close(&self->gpu_worker);
    if (self->searching)
        mz_clique_search_end(&self->search);
    self->core_engine = NULL;
    self->searching = false;
}

static bool is_done(mz_job *job) {
    const clique_job *self = (clique_job *)job;
    return !self->searching || mz_incumbent_satisfied(&self->solve.incumbent) ||
           mz_run_over(job->run);
}

static mz_core_use core_use(const mz_job *job) {
    const clique_job *self = (const clique_job *)job;
    const mz_options *options = job->run->options;
    if (options->starts)
        return MZ_NO_USE;
    if (!mz_uses_portfolio(options) && !options->prove)
        return MZ_MORE_STARTS;
    if (self->proof_seconds == 0)
        return MZ_FIRST_PROOF;
    const bool within_share =
        options->prove || self->proof_seconds < MZ_PROOF_SHARE * job->run->time_limit;
    return within_share ? MZ_MORE_PROOF : MZ_MORE_STARTS;
}

static mz_code take_turn(mz_job *job, bool on_gpu) {
    clique_job *self = (clique_job *)job;
    mz_error *error = &job->result->failure;
    if (job->run->options->starts) { /* the GPU has spent them */
        end_search(self);
        return mz_prove_after_budget(&self->dense.instance, error);
    }
    if (on_gpu && core_use(job) >= MZ_MORE_PROOF) {
        self->proof_seconds += PROOF_TURN;
        return mz_provers_take_turn(&self->dense.provers, &self->core_worker.proving, PROOF_TURN,
                                    error);
    }
    if (!self->core_engine)
        MZ_TRY(
            mz_open_core_engine(&self->search.task, job->run->options, &self->core_engine, error));
    return on_gpu ? mz_take_clique_turn(&self->core_worker, self->core_engine, error)
                  : mz_search_and_prove_in_turn(&self->core_worker, self->core_engine, error);
}

static mz_code end(mz_job *job, mz_code code, mz_result **result, mz_error *error) {
    clique_job *self = (clique_job *)job;
    end_search(self);
    code = mz_dense_end(&self->dense, code, &job->result->failure);
    code = mz_clique_run_end(&self->solve, code, result, error);
    free(self);
    return code;
}

static mz_code begin_search(clique_job *self, mz_error *error) {
    mz_dense_cliques *dense = &self->dense;
    /* A budget must give the answer that the graph would have alone. */
    const int easy = self->base.run->options->starts ? MZ_EASY_ORDER : EASY_ORDER;
    MZ_TRY(mz_dense_begin(dense, &self->solve.incumbent, easy, error));
    if (mz_incumbent_satisfied(&self->solve.incumbent))
        return MZ_OK;
    if (!self->base.run->options->starts)
        mz_provers_stay_light(&dense->provers);
    self->searching = true;
    MZ_TRY(mz_clique_search_begin(&self->search, &dense->instance, dense->strategies,
                                  dense->strategy_count, error));
    MZ_TRY(mz_clique_worker_open(&self->core_worker, &self->search, /*on_gpu=*/false, 0, error));
    MZ_TRY(mz_clique_worker_open(&self->gpu_worker, &self->search, /*on_gpu=*/true, 1, error));
    self->base.gpu_starts = &self->gpu_worker.starts;
    return MZ_OK;
}

mz_code mz_begin_clique_job(const mz_graph *graph, const mz_options *options, mz_job **job,
                            mz_error *error) {
    MZ_TRY(mz_check_clique_options(options, error));
    clique_job *self = calloc(1, sizeof *self);
    const mz_code code =
        self ? mz_clique_run_begin(&self->solve, graph, options, error) : mz_out_of_memory(error);
    if (code != MZ_OK) {
        free(self);
        return code;
    }
    self->base = (mz_job){.run = &self->solve.run,
                          .result = self->solve.result,
                          .is_done = is_done,
                          .core_use = core_use,
                          .take_turn = take_turn,
                          .end = end};
    *job = &self->base;
    return begin_search(self, &self->base.result->failure);
}
