#include "measure/measure.h"

#include "base/options.h"
#include "problem/recipe.h"

#include <stdlib.h>
#include <string.h>

static void plant_clique(mz_conflicts *graph, int size) {
    for (int v = 0; v < size; v++)
        for (int u = 0; u < size; u++)
            mz_clear_bit((uint64_t *)mz_conflict_row(graph, v), u);
}

mz_code mz_sample_graph_with(mz_graph_sample sample, const mz_options *options, mz_task *task,
                             mz_pool *pool, mz_error *error) {
    mz_recipe recipe = {
        MZ_FAMILY_GNP, {sample.n, sample.density}, mz_random_stream(options->seed, UINT64_MAX)};
    mz_graph *graph;
    mz_conflicts conflicts;
    int64_t *weights;
    if (!MZ_ALLOC(pool, weights, sample.n))
        return mz_out_of_memory(error);
    MZ_TRY(mz_recipe_graph(&recipe, &graph, error));
    const mz_code code = mz_conflicts_of(graph, /*complement=*/false, &conflicts, pool, error);
    mz_graph_free(graph);
    MZ_TRY(code);
    plant_clique(&conflicts, sample.planted);
    for (int v = 0; v < sample.n; v++)
        weights[v] = 1 + v % 5;
    conflicts.weights = sample.weighted ? weights : NULL;
    return mz_task_for_graph(task, conflicts, pool, error);
}

mz_code mz_sample_graph(int n, double density, const mz_options *options, mz_task *task,
                        mz_pool *pool, mz_error *error) {
    return mz_sample_graph_with((mz_graph_sample){n, density}, options, task, pool, error);
}

mz_code mz_sample_specialty(mz_specialty kind, const mz_options *options, mz_task *task,
                            mz_specialist_task *special, mz_pool *pool, mz_error *error) {
    enum { CLASSES = 7, WIDTH = 32, N = CLASSES * WIDTH, WEIGHT_SCALE = 512 };
    const mz_graph_sample sample = {N, 0.4, .weighted = kind == MZ_PUSH_WALK};
    MZ_TRY(mz_sample_graph_with(sample, options, task, pool, error));
    const size_t words = task->graph.words;
    uint64_t *members, *between;
    int32_t *scaled;
    MZ_ALLOC(pool, members, CLASSES);
    MZ_ALLOC(pool, between, (N + 1) * words);
    MZ_ALLOC(pool, scaled, N);
    if (pool->failed)
        return mz_out_of_memory(error);
    for (int v = 0; v < N; v++) {
        scaled[v] = WEIGHT_SCALE * (sample.weighted ? (int32_t)task->graph.weights[v] : 1);
        members[v / WIDTH] = (uint64_t)UINT32_MAX << v / WIDTH % 2 * WIDTH;
        memcpy(between + v * words, mz_conflict_row(&task->graph, v), words * sizeof *between);
        between[v * words + v / 64] &= ~members[v / WIDTH];
    }
    *special = (mz_specialist_task){kind, task->graph, CLASSES, WIDTH, members, scaled};
    if (kind == MZ_CLASS_WALK)
        special->graph.rows = between;
    return MZ_OK;
}

mz_code mz_sample_matrix(int n, double lift, const mz_options *options, mz_task *task,
                         mz_pool *pool, mz_error *error) {
    double *q = malloc((size_t)n * n * sizeof *q);
    if (!q)
        return mz_out_of_memory(error);
    mz_random random = mz_random_stream(options->seed, UINT64_MAX);
    for (size_t i = 0; i < (size_t)n; i++)
        for (size_t j = 0; j <= i; j++)
            q[i * n + j] = q[j * n + i] = mz_random_real(&random) + (i == j ? lift : 0);
    *task = (mz_task){0};
    const mz_code code = mz_task_set_matrix(task, n, q, pool, error);
    free(q);
    return code;
}

mz_code mz_sample_program(int n, int m, int k, const mz_options *options,
                          const struct mz_blas *blas, mz_task *task, mz_pool *pool,
                          mz_error *error) {
    mz_recipe recipe = {MZ_FAMILY_CP, {n, m}, mz_random_stream(options->seed, UINT64_MAX)};
    mz_cp_program *program;
    mz_factor_task *factor;
    if (!MZ_ALLOC(pool, factor, 1))
        return mz_out_of_memory(error);
    MZ_TRY(mz_recipe_cp(&recipe, &program, error));
    const mz_code code = mz_factor_task_of(program, -1, factor, pool, error);
    mz_cp_free(program);
    factor->k = k;
    factor->plan = (mz_factor_plan){.adaptive = true, .outer = 1, .inner = 4};
    factor->blas = blas;
    *task = (mz_task){.n = n, .factor = factor};
    return code;
}
