/* mz_cliques: the starts of many small graphs share GPU launches, and the host finishes each. */
#include "api/clique.h"
#include "backend/cuda_module.h"
#include "base/threads.h"

typedef struct fleet {
    mz_gpus gpus;
    mz_many_walks job;
} fleet;

static bool is_over(void *run) {
    return mz_run_over(run);
}

/* Each GPU takes an equal stretch of the graphs. */
static int first_of(const fleet *self, int gpu) {
    return (int)((int64_t)self->job.count * gpu / MZ_MAX(self->gpus.ordinals.count, 1));
}

static mz_code drive_gpu(void *shared, int index, mz_error *error) {
    const fleet *self = shared;
    mz_many_walks part = self->job;
    part.graphs += first_of(self, index);
    part.count = first_of(self, index + 1) - first_of(self, index);
    return part.count ? self->gpus.module->walk_many(self->gpus.ordinals.items[index], &part, error)
                      : MZ_OK;
}

static bool shares_launches(const mz_graph *graph, const mz_options *options) {
    return options->device.kind == MZ_DEVICE_CUDA && options->starts && !options->no_polish &&
           (options->method == MZ_METHOD_AUTO || options->method == MZ_METHOD_WALK) &&
           graph->n > 0 && graph->n <= MZ_SMALL_ORDER;
}

static mz_code launch(fleet *self, const mz_options *options, mz_error *error) {
    MZ_TRY(mz_find_gpus(options, &self->gpus, error));
    mz_options quiet = *options;
    mz_run run;
    quiet.listener = NULL;
    mz_run_begin(&run, &quiet, true);
    self->job.stop = is_over;
    self->job.stop_data = &run;
    const mz_code code = mz_run_workers(self->gpus.ordinals.count, drive_gpu, self, error);
    mz_run_end(&run);
    return code;
}

static mz_code solve_all(const mz_graph *const *graphs, int count, const mz_options *options,
                         mz_result **results, mz_pool *pool, mz_error *error) {
    fleet self = {.job = {.order = {(uint64_t)options->seed, (uint64_t)options->first_start,
                                    .styles = mz_allowed_styles(options), .goal = INT64_MAX},
                          .starts = options->starts}};
    mz_small_graph *small = MZ_ALLOC(pool, self.job.graphs, count);
    if (!small)
        return mz_out_of_memory(error);
    for (int k = 0; k < count; k++) {
        if (!shares_launches(graphs[k], options))
            continue;
        mz_small_graph *next = small + self.job.count++;
        *next = (mz_small_graph){.moves = (int)(options->walk_moves
                                                    ? options->walk_moves
                                                    : (int64_t)MZ_BUDGETED_WALK * graphs[k]->n),
                                 .value = -1};
        MZ_TRY(mz_conflicts_of(graphs[k], options->complement, &next->graph, pool, error));
        next->graph.weights = options->weighted ? graphs[k]->weights : NULL;
    }
    if (self.job.count)
        MZ_TRY(launch(&self, options, error));
    for (int k = 0, gpu = 0; k < count; k++) {
        mz_head_start begun = {shares_launches(graphs[k], options) ? small++ : NULL};
        while (begun.walked && small - self.job.graphs > first_of(&self, gpu + 1))
            gpu++;
        begun.ordinal = self.gpus.ordinals.items[gpu];
        MZ_TRY(
            mz_clique_from(graphs[k], options, begun.walked ? &begun : NULL, results + k, error));
    }
    return MZ_OK;
}

mz_code mz_cliques(const mz_graph *const *graphs, int count, const mz_options *given,
                   mz_result **results, mz_error *error) {
    const mz_options options = mz_options_or_defaults(given);
    mz_pool pool = {0};
    for (int k = 0; k < count; k++)
        results[k] = NULL;
    const mz_code code = solve_all(graphs, count, &options, results, &pool, error);
    mz_pool_free(&pool);
    return code;
}
