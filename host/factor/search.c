#include "factor/factor.h"

/* The paper has k = n. Past this many entries, speed matters more than columns. */
enum { FACTOR_ENTRIES = 200000 };

mz_factor_search mz_factor_search_for(const mz_factor_use *use, mz_run *run) {
    return (mz_factor_search){.use = use, .run = run, .lock = PTHREAD_MUTEX_INITIALIZER};
}

void mz_factor_search_end(mz_factor_search *self) {
    mz_blas_close(&self->blas);
    mz_pool_free(&self->pool);
}

double mz_named_factor_floor(const void *problem, int budgeted) {
    const mz_options *options = ((const mz_factor_search *)problem)->run->options;
    return options->method == MZ_METHOD_FACTOR && (options->starts != 0) == budgeted;
}

void mz_plan_rank_one(mz_factor_search *search) {
    const int n = search->task.n;
    const mz_factor_plan usual = {.outer = 20, .inner = 20, .identity = true};
    mz_factor_task_plan(&search->task, usual, MZ_MAX(1, MZ_MIN(n, FACTOR_ENTRIES / n)),
                        search->run->options);
}

mz_code mz_factor_search_need_blas(mz_factor_search *self, mz_error *error) {
    pthread_mutex_lock(&self->lock);
    const mz_code code = self->blas.library ? MZ_OK
                                            : mz_blas_open(&self->blas, self->run->threads, 1,
                                                           self->run->options->fork_guard, error);
    pthread_mutex_unlock(&self->lock);
    return code;
}

/* A run that is over stays so, and makes no start on an unfinished task. */
static mz_code prepare(mz_factor_search *self, mz_error *error) {
    mz_factor_task *task = &self->task;
    MZ_TRY(self->use->prepare(self, error));
    if ((double)task->constraints.rows * task->k > INT32_MAX ||
        (double)task->n * task->k > INT32_MAX)
        return mz_fail(error, MZ_ERROR_USAGE, "the factors are too large; lower --columns");
    task->blas = &self->blas;
    if (!self->run->stopped)
        self->for_engines = (mz_task){.n = task->n, .factor = task};
    return MZ_OK;
}

static mz_code make_task(void *problem, mz_order order, const mz_task **task, mz_error *error) {
    (void)order;
    mz_factor_search *self = problem;
    MZ_TRY(mz_factor_search_need_blas(self, error));
    pthread_mutex_lock(&self->lock);
    const mz_code code = self->for_engines.factor ? MZ_OK : prepare(self, error);
    *task = self->for_engines.factor ? &self->for_engines : NULL;
    pthread_mutex_unlock(&self->lock);
    return code;
}

static mz_request plan(void *problem, mz_order order) {
    mz_factor_search *self = problem;
    const mz_options *options = self->run->options;
    return mz_claim_starts(&self->next_start, order.count, options->starts, options);
}

/* A start that diverges is no fault of the device, and brings nothing. */
static mz_code take(void *problem, const mz_outcome *outcome, mz_scratch *unused, mz_report *report,
                    mz_error *error) {
    (void)unused;
    (void)report;
    mz_factor_search *self = problem;
    if (!outcome->factor)
        return MZ_OK;
    bool finite = true, negative = false;
    for (size_t e = 0; e < (size_t)self->task.n * self->task.k; e++) {
        finite &= outcome->factor[e] < 1e150;
        negative |= outcome->factor[e] < 0;
    }
    if (negative)
        return mz_fail(error, MZ_ERROR_REFUTED, "its factor has a negative entry");
    if (!finite)
        return MZ_OK;
    mz_pool scratch = {0};
    const int64_t start = (int64_t)outcome->start - self->run->options->first_start;
    const mz_code code = self->use->take(self, outcome->factor, start, &scratch, error);
    mz_pool_free(&scratch);
    return code;
}

static bool wants(void *problem, uint64_t start) {
    mz_factor_search *self = problem;
    return !self->use->settled(self, (int64_t)start - self->run->options->first_start);
}

const mz_starts MZ_FACTORIZATIONS = {make_task, plan, take, wants};
