/* The random tasks that benchmarks and self-tests run on, keyed by the option "seed". */
#ifndef MZ_MEASURE_SAMPLES_H
#define MZ_MEASURE_SAMPLES_H

#include "backend/factor_task.h"
#include "backend/task.h"
#include "base/blas.h"

mz_code mz_sample_graph(int n, double density, const mz_options *options, mz_task *task,
                        mz_pool *pool, mz_error *error);

/* Symmetric, with entries uniform on [0, 1) and `lift` added to the diagonal. */
mz_code mz_sample_matrix(int n, double lift, const mz_options *options, mz_task *task,
                         mz_pool *pool, mz_error *error);

/* A generated completely positive program, for one outer iteration of four inner ones on k columns.
 */
mz_code mz_sample_program(int n, int m, int k, const mz_options *options,
                          const struct mz_blas *blas, mz_task *task, mz_pool *pool,
                          mz_error *error);

#endif
