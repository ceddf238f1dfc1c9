/* mz_selftest: every device and set of kernels against the portable kernels. */
#include "backend/cuda_module.h"
#include "cpu/engine.h"
#include "cpu/kernels.h"
#include "measure/samples.h"

#include <inttypes.h>
#include <string.h>

enum { ALL_STYLES = (1 << MZ_STYLES) - 1, BATCH = 8, FACTOR_COLUMNS = 5 };

typedef struct probe {
    const char *subject;
    int n;
    double density; /* of a graph; 0 for a matrix */
    mz_order order;
    double tolerance; /* on the relative distance between points; cliques must be equal */
    int constraints;  /* of a program to factorize, with FACTOR_COLUMNS columns */
} probe;

/* The sizes lie off every tile, and reach each variant of the GPU's walk kernel. */
static const probe PROBES[] = {
    {"walks", 65, 0.5, {.count = 9, MZ_NO_DESCENT, ALL_STYLES, 400}},
    {"walks, large cliques", 517, 0.995, {.count = 4, MZ_NO_DESCENT, ALL_STYLES, 700}},
    {"walks", 2113, 0.7, {.count = 4, MZ_NO_DESCENT, ALL_STYLES, 1500}},
    {"walks", 4161, 0.1, {.count = 4, MZ_NO_DESCENT, ALL_STYLES, 300}},
    {"walks", 8257, 0.02, {.count = 4, MZ_NO_DESCENT, ALL_STYLES, 200}},
    {"random starts", 1001, 0, {.count = 1, MZ_QUOTIENT, .evaluations = 1}, 1e-5},
    {"rounding", 333, 0.8, {.count = 20, MZ_QUOTIENT, 1, .evaluations = 1}},
    {"quotient steps on a graph", 1001, 0.5, {.count = 1, MZ_QUOTIENT, .evaluations = 4}, 1e-2},
    {"quartic steps on a graph", 1001, 0.5, {.count = 1, MZ_QUARTIC, .evaluations = 4}, 1e-2},
    {"penalty steps on a graph", 1001, 0.5, {.count = 1, MZ_PENALTY, .evaluations = 4}, 1e-2},
    {"whole descents on a convex matrix", 129, 0, {.count = 20, MZ_QUOTIENT}, 1e-2},
    {"factorization, one constraint", 65, 0, {.count = 1}, 1e-6, 1},
    {"factorization, many constraints", 35, 0, {.count = 1}, 1e-6, 9},
};

typedef struct candidate {
    mz_engine_opener *open;
    mz_engine_settings settings;
} candidate;

typedef struct finding {
    char device[MZ_NAME_SIZE];
    int64_t value, moves;
    uint64_t start;
    uint64_t *clique;
    float *point;
} finding;

static void keep(finding *found, const mz_harvest *harvest, int n) {
    found->moves += harvest->moves;
    if (harvest->point)
        memcpy(found->point, harvest->point, n * sizeof *found->point);
    for (int e = 0; e < FACTOR_COLUMNS * n && harvest->factor; e++)
        found->point[e % n] += (float)harvest->factor[e];
    if (harvest->clique && (harvest->value > found->value ||
                            (harvest->value == found->value && harvest->start < found->start))) {
        found->value = harvest->value;
        found->start = harvest->start;
        memcpy(found->clique, harvest->clique, mz_words_for(n) * sizeof *found->clique);
    }
}

static mz_code examine(const candidate *who, const mz_task *task, const mz_order *order,
                       finding *found, mz_pool *pool, mz_error *error) {
    MZ_ALLOC(pool, found->clique, mz_words_for(task->n));
    MZ_ALLOC(pool, found->point, task->n);
    if (pool->failed)
        return mz_out_of_memory(error);
    mz_engine *engine;
    MZ_TRY(who->open(task, &who->settings, &engine, error));
    if (who->open != mz_cpu_open)
        snprintf(found->device, sizeof found->device, "%s", engine->name);
    engine->submit(engine, order);
    mz_code code = MZ_OK;
    for (mz_harvest harvest = {0}; code == MZ_OK && !harvest.filled;)
        if ((code = engine->advance(engine, 0, &harvest, error)) == MZ_OK)
            keep(found, &harvest, task->n);
    engine->close(engine);
    return code;
}

/* In the 1-norm, between the points scaled to sum 1. */
static double distance(const float *a, const float *b, int n) {
    double sum_a = 0, sum_b = 0, total = 0;
    for (int i = 0; i < n; i++) {
        sum_a += a[i];
        sum_b += b[i];
    }
    for (int i = 0; i < n; i++)
        total += fabs(a[i] / sum_a - b[i] / sum_b);
    return total;
}

static bool compare(const probe *test, const finding *found, const finding *truth, char *detail,
                    size_t room) {
    if (!test->order.styles) {
        const double apart = distance(found->point, truth->point, test->n);
        snprintf(detail, room, "n = %d: %.1e apart, %.0e allowed", test->n, apart, test->tolerance);
        return apart <= test->tolerance;
    }
    const bool same =
        found->value == truth->value && found->start == truth->start &&
        found->moves == truth->moves &&
        !memcmp(found->clique, truth->clique, mz_words_for(test->n) * sizeof(uint64_t));
    snprintf(detail, room, "n = %d: %s clique, of %" PRId64, test->n,
             same ? "the same" : "a different", found->value);
    return same;
}

typedef struct selftest {
    mz_options options;
    mz_blas blas;
    candidate candidates[2 + MZ_MAX_LIST];
    int count, failures;
    mz_check_sink *sink;
    void *data;
} selftest;

static mz_code run_probe(selftest *self, const probe *test, mz_pool *pool, mz_error *error) {
    const candidate portable = {mz_cpu_open, {.kernel = MZ_ISA_PORTABLE}};
    mz_order order = test->order;
    order.seed = (uint64_t)self->options.seed;
    order.goal = INT64_MAX;
    mz_task task;
    if (test->constraints)
        MZ_TRY(mz_sample_program(test->n, test->constraints, FACTOR_COLUMNS, &self->options,
                                 &self->blas, &task, pool, error));
    else if (test->density > 0)
        MZ_TRY(mz_sample_graph(test->n, test->density, &self->options, &task, pool, error));
    else /* the lift is beyond the least eigenvalue, so there is one minimum */
        MZ_TRY(mz_sample_matrix(test->n, sqrt(test->n), &self->options, &task, pool, error));
    finding truth = {0};
    MZ_TRY(examine(&portable, &task, &order, &truth, pool, error));
    for (const candidate *who = self->candidates; who < self->candidates + self->count; who++) {
        finding found = {0};
        mz_error failure;
        if (who->open == mz_cpu_open)
            snprintf(found.device, sizeof found.device, "cpu (%s)",
                     mz_kernels_for(who->settings.kernel)->name);
        else
            snprintf(found.device, sizeof found.device, "cuda:%d", who->settings.ordinal);
        const bool passed = examine(who, &task, &order, &found, pool, &failure) == MZ_OK &&
                            compare(test, &found, &truth, failure.message, sizeof failure.message);
        self->failures += !passed;
        self->sink(&(mz_check){found.device, test->subject, false, passed, failure.message},
                   self->data);
    }
    return MZ_OK;
}

static mz_code gather_candidates(selftest *self, mz_error *error) {
    const mz_device_kind kind = self->options.device.kind;
    for (int isa = MZ_ISA_AVX2; isa <= MZ_ISA_AVX512 && kind != MZ_DEVICE_CUDA; isa++)
        if (mz_kernels_for(isa))
            self->candidates[self->count++] = (candidate){mz_cpu_open, {.kernel = isa}};
        else
            self->sink(&(mz_check){"cpu", mz_choice_name("kernel", isa), true, false,
                                   "this processor lacks the instructions"},
                       self->data);
    mz_gpus gpus = {0};
    mz_error cause;
    if (kind != MZ_DEVICE_CPU && mz_find_gpus(&self->options, &gpus, &cause) != MZ_OK) {
        if (kind == MZ_DEVICE_CUDA)
            return mz_fail(error, cause.code, "%s", cause.message);
        self->sink(&(mz_check){"cuda", "everything", true, false, cause.message}, self->data);
    }
    for (int i = 0; i < gpus.ordinals.count; i++)
        self->candidates[self->count++] =
            (candidate){gpus.module->open, {.ordinal = gpus.ordinals.items[i], .batch = BATCH}};
    return MZ_OK;
}

mz_code mz_selftest(const mz_options *options, mz_check_sink *sink, void *data, mz_error *error) {
    selftest self = {.options = mz_options_or_defaults(options), .sink = sink, .data = data};
    MZ_TRY(gather_candidates(&self, error));
    MZ_TRY(mz_blas_open(&self.blas, 1, 1, error));
    mz_code code = MZ_OK;
    for (size_t i = 0; i < MZ_COUNT(PROBES) && code == MZ_OK; i++) {
        mz_pool pool = {0};
        code = run_probe(&self, PROBES + i, &pool, error);
        mz_pool_free(&pool);
    }
    mz_blas_close(&self.blas);
    MZ_TRY(code);
    if (self.failures)
        return mz_fail(error, MZ_ERROR_DEVICE, "%d of the checks failed", self.failures);
    return MZ_OK;
}
