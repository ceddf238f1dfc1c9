/* `bench` (bench.c) and `selftest` (selftest.c), which may use the back ends and all below. This
 * header has the random tasks that they run on, keyed by the option "seed". */
#pragma once

#include "backend/backend.h"
#include "backend/factor_task.h"
#include "base/blas.h"

mz_code mz_sample_graph(int n, double density, const mz_options *options, mz_task *task,
                        mz_pool *pool, mz_error *error);

typedef struct mz_graph_sample {
    int n;
    double density;
    int planted; /* the first so many vertices are a clique */
    bool weighted;
} mz_graph_sample;

mz_code mz_sample_graph_with(mz_graph_sample sample, const mz_options *options, mz_task *task,
                             mz_pool *pool, mz_error *error);

/* A graph, and the task of that kind of walk on it. */
mz_code mz_sample_specialty(mz_specialty kind, const mz_options *options, mz_task *task,
                            mz_specialist_task *special, mz_pool *pool, mz_error *error);

/* specialists.c: whether the best of a GPU's first launch of those walkers is what a core finds. */
mz_code mz_compare_specialists(mz_engine *gpu, const mz_specialist_task *task, bool *same,
                               mz_pool *pool, mz_error *error);

/* Symmetric, with entries uniform on [0, 1) and `lift` added to the diagonal. */
mz_code mz_sample_matrix(int n, double lift, const mz_options *options, mz_task *task,
                         mz_pool *pool, mz_error *error);

/* A generated completely positive program, for one outer iteration of four inner ones on k columns.
 */
mz_code mz_sample_program(int n, int m, int k, const mz_options *options,
                          const struct mz_blas *blas, mz_task *task, mz_pool *pool,
                          mz_error *error);

/* Streams graphs G(n, 0.9) for the option "duration", gives each MZ_BULK_STARTS starts on the
 * devices that the options name, and counts the verified results a second. */
mz_code mz_bulk_rate(int n, mz_options options, double *graphs_a_second, mz_error *error);
