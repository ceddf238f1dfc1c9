/* The factorization on one core: one start at a time, with its products by OpenBLAS. */
#include "base/blas.h"
#include "cpu/cpu.h"
#include "cpu/kernels.h"

#include <stdlib.h>

typedef struct factor_engine {
    mz_engine base;
    const mz_factor_task *task;
    const mz_kernels *kernels;
    mz_request request;
    int finished;
    bool running;
    mz_factor_state state;
    mz_factor_arrays arrays;
    mz_outcome outcome;
    mz_pool pool;
} factor_engine;

static mz_code submit(mz_engine *base, const mz_request *request, mz_error *error) {
    (void)error;
    factor_engine *engine = (factor_engine *)base;
    engine->request = *request;
    engine->finished = 0;
    engine->running = false;
    return MZ_OK;
}

static void multiply(const mz_factor_task *task, const mz_operator *matrix, const double *u,
                     double *product) {
    if (matrix->kind == MZ_DENSE)
        MZ_BLAS(task->blas, cblas_dgemm, CblasColMajor, CblasNoTrans, CblasNoTrans, matrix->rows,
                task->k, task->n, 1, matrix->values, matrix->rows, u, task->n, 0, product,
                matrix->rows);
}

/* Most of a factor is soon zero, so the entries that count are moved together first. */
static void multiply_gram(const mz_factor_task *task, const mz_factor_arrays *at) {
    const size_t factor = (size_t)task->n * task->k;
    int *positive = (int *)at->change, count = 0;
    for (size_t e = 0; e < factor; e++) {
        positive[count] = (int)e;
        count += at->z[e] > 0;
    }
    for (size_t i = 0; i < (size_t)task->m; i++)
        for (int e = 0; e < count; e++)
            at->masked[i * count + e] = at->masked[i * factor + positive[e]];
    MZ_BLAS(task->blas, cblas_dsyrk, CblasColMajor, CblasUpper, CblasTrans, task->m, count, 1,
            at->masked, MZ_MAX(count, 1), 0, at->gram, task->m);
}

/* One inner iteration. */
static mz_code advance(mz_engine *base, mz_progress *progress, mz_error *error) {
    (void)error;
    factor_engine *engine = (factor_engine *)base;
    const mz_factor_task *task = engine->task;
    const mz_factor_arrays *at = &engine->arrays;
    mz_outcome *outcome = &engine->outcome;
    *outcome =
        (mz_outcome){engine->request.owner, .start = engine->request.first + engine->finished};
    if (!engine->running)
        engine->kernels->factor_begin(task, at, engine->request.seed, outcome->start);
    multiply(task, &task->objective, at->u, at->cu);
    multiply(task, &task->constraints, at->u, at->jacobian);
    engine->kernels->factor_prepare(task, at);
    const int iteration = engine->state.iteration, period = mz_factor_period(task);
    if (iteration > 0 && iteration % period == 0)
        outcome->factor = at->v;
    engine->running = iteration < task->plan.outer * period && !engine->state.converged &&
                      isfinite(engine->state.objective);
    if (engine->running) {
        if (mz_needs_gram_product(task))
            multiply_gram(task, at);
        engine->kernels->factor_decompose(task, at, 0, task->m);
        engine->kernels->factor_project(task, at);
    }
    engine->finished += outcome->finished = !engine->running;
    *progress = (mz_progress){.outcomes = outcome,
                              .count = outcome->factor || outcome->finished,
                              .idle = engine->finished == engine->request.count,
                              .evaluations = 1};
    return MZ_OK;
}

static void close_engine(mz_engine *base) {
    mz_pool_free(&((factor_engine *)base)->pool);
    free(base);
}

mz_code mz_cpu_open_factor(const mz_factor_task *task, int kernel, mz_engine **opened,
                           mz_error *error) {
    factor_engine *engine = malloc(sizeof *engine);
    if (!engine)
        return mz_out_of_memory(error);
    *engine =
        (factor_engine){{submit, advance, close_engine, .batch = 1, .capacity = 1, .name = "cpu"},
                        task,
                        mz_kernels_for(kernel)};
    double *memory = mz_pool_alloc(&engine->pool, mz_factor_lay_out(task, 1, NULL, &engine->arrays),
                                   sizeof *memory);
    if (!memory) {
        close_engine(&engine->base);
        return mz_out_of_memory(error);
    }
    mz_factor_lay_out(task, 1, memory, &engine->arrays);
    engine->arrays.state = &engine->state;
    *opened = &engine->base;
    return MZ_OK;
}
