/* mz_selftest: every device and set of kernels against the portable kernels. */
#include "backend/gpus.h"
#include "base/threads.h"
#include "cpu/cpu.h"
#include "cpu/kernels.h"
#include "measure/measure.h"

#include <inttypes.h>
#include <string.h>

enum { ALL_STYLES = (1 << MZ_STYLES) - 1, BATCH = 8, FACTOR_COLUMNS = 5 };

typedef struct test_case {
    const char *subject;
    int n;
    double density; /* of a graph; 0 for a matrix */
    mz_request request;
    double tolerance; /* on the relative distance between points; cliques must be equal */
    int constraints;  /* of a program to factorize, with FACTOR_COLUMNS columns */
    int planted;      /* the size of a clique in the graph */
    bool weighted;
    bool in_bulk; /* on a GPU, the request is made twice of a bulk engine */
    int batch;    /* on a GPU, if not BATCH */
} test_case;

/* The sizes lie off every tile. Each subject ends with the GPU kernels that it is there for. */
// clang-format off
static const test_case CASES[] = {
    {"walks (begin_walks, walk<2,7>)", 65, 0.5, {.count = 9, MZ_NO_DESCENT, ALL_STYLES, 400}},
    {"walks (walk<4,7>)", 250, 0.9, {.count = 33, MZ_NO_DESCENT, ALL_STYLES, 300}},
    {"walks, large cliques (walk<4,7>)", 517, 0.995, {.count = 4, MZ_NO_DESCENT, ALL_STYLES, 700}},
    {"walks (walk<4,7>)", 2113, 0.7, {.count = 4, MZ_NO_DESCENT, ALL_STYLES, 1500}},
    {"walks (walk<4,7>)", 4161, 0.1, {.count = 4, MZ_NO_DESCENT, ALL_STYLES, 300}},
    {"walks, many conflicts (walk<4,13>)", 601, 0.5, {.count = 4, MZ_NO_DESCENT, ALL_STYLES, 500}, .planted = 400},
    {"walks (walk<0,7>, walk<0,16>)", 8257, 0.02, {.count = 4, MZ_NO_DESCENT, ALL_STYLES, 300}, .planted = 3000},
    {"weighted walks", 333, 0.8, {.count = 8, MZ_NO_DESCENT, ALL_STYLES, 300}, .weighted = true},
    {"walks in bulk", 333, 0.8, {.count = 8, MZ_NO_DESCENT, ALL_STYLES, 300}, .in_bulk = true},
    {"random starts (select_points)", 1001, 0, {.count = 1, MZ_QUOTIENT, .evaluations = 1}, 1e-5},
    {"rounding (begin_walks)", 333, 0.8, {.count = 20, MZ_QUOTIENT, 1, .evaluations = 1}},
    {"quotient steps on a graph (expand_conflicts<half>, step_descents<half>)", 1001, 0.5, {.count = 1, MZ_QUOTIENT, .evaluations = 4}, 1e-2},
    {"quartic steps on a graph", 1001, 0.5, {.count = 1, MZ_QUARTIC, .evaluations = 4}, 1e-2},
    {"penalty steps on a graph", 1001, 0.5, {.count = 1, MZ_PENALTY, .evaluations = 4}, 1e-2},
    {"steps on a weighted graph (expand_conflicts<float>, step_descents<float>)", 333, 0.5, {.count = 1, MZ_QUOTIENT, .evaluations = 4}, 1e-2, .weighted = true},
    {"batched products on graphs", 333, 0.5, {.count = 1, MZ_QUOTIENT, .evaluations = 4}, 1e-2, .in_bulk = true},
    {"batched products on matrices", 129, 0, {.count = 4, MZ_QUOTIENT}, 1e-2, .in_bulk = true},
    {"whole descents on a convex matrix (pack_columns<float>)", 129, 0, {.count = 33, MZ_QUOTIENT}, 1e-2, .batch = 32},
    {"whole descents to a planted clique (pack_columns<half>)", 129, 0.2, {.count = 33, MZ_QUOTIENT, 1}, .planted = 60, .batch = 32},
    {"factorization, one constraint (begin_factors, prepare_factors, project_factors)", 65, 0, {.count = 1}, 1e-6, 1},
    {"factorization, many constraints (decompose_grams)", 35, 0, {.count = 1}, 1e-6, 9},
};
// clang-format on

static const char *const SPECIALTIES[] = {[MZ_CLASS_WALK] =
                                              "walks over classes (advance_walkers<classes>)",
                                          [MZ_PUSH_WALK] = "pushing walks (advance_walkers<push>)"};

typedef struct tested_device {
    mz_gpus *gpus; /* null for the CPU */
    int gpu;
    mz_engine_settings settings;
} tested_device;

typedef struct trial_result {
    char device[MZ_NAME_SIZE];
    int64_t value, moves;
    uint64_t start;
    uint64_t *clique;
    float *point;
} trial_result;

static void keep(trial_result *found, const mz_outcome *outcome, int n) {
    if (outcome->point)
        memcpy(found->point, outcome->point, n * sizeof *found->point);
    for (int e = 0; e < FACTOR_COLUMNS * n && outcome->factor; e++)
        found->point[e % n] += (float)outcome->factor[e];
    if (outcome->clique && (outcome->value > found->value ||
                            (outcome->value == found->value && outcome->start < found->start))) {
        found->value = outcome->value;
        found->start = outcome->start;
        memcpy(found->clique, outcome->clique, mz_words_for(n) * sizeof *found->clique);
    }
}

typedef struct trial {
    const tested_device *device;
    const test_case *test;
    mz_request request;
    trial_result *found;
} trial;

static mz_code open_engine(const trial *self, mz_engine **engine, mz_error *error) {
    const tested_device *device = self->device;
    mz_engine_settings settings = device->settings;
    if (!device->gpus)
        return mz_cpu_open(self->request.task, &settings, engine, error);
    settings.batch = self->test->batch ? self->test->batch : self->test->in_bulk ? 0 : BATCH;
    MZ_TRY(mz_open_gpu_engine(device->gpus, device->gpu,
                              self->test->in_bulk ? NULL : self->request.task, settings, engine,
                              error));
    snprintf(self->found->device, sizeof self->found->device, "%s", (*engine)->name);
    return MZ_OK;
}

static mz_code run_trial(void *shared, int index, mz_error *error) {
    (void)index;
    const trial *self = shared;
    const int copies = self->device->gpus && self->test->in_bulk ? 2 : 1;
    mz_engine *engine;
    MZ_TRY(open_engine(self, &engine, error));
    mz_code code = MZ_OK;
    for (int k = 0; k < copies && code == MZ_OK; k++)
        code = engine->submit(engine, &self->request, error);
    for (mz_progress progress = {0}; code == MZ_OK && !progress.idle;) {
        code = engine->advance(engine, &progress, error);
        self->found->moves += progress.moves;
        for (int k = 0; k < progress.count && code == MZ_OK; k++)
            keep(self->found, progress.outcomes + k, self->request.task->n);
    }
    self->found->moves /= copies;
    engine->close(engine);
    return code;
}

static mz_code run_on(const tested_device *device, const test_case *test, mz_request request,
                      trial_result *found, mz_pool *pool, mz_error *error) {
    MZ_ALLOC(pool, found->clique, mz_words_for(test->n));
    MZ_ALLOC(pool, found->point, test->n);
    if (pool->failed)
        return mz_out_of_memory(error);
    return mz_run_aside(run_trial, &(trial){device, test, request, found}, error);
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

static bool compare(const test_case *test, const trial_result *found, const trial_result *truth,
                    char *detail, size_t room) {
    if (!test->request.styles) {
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
    mz_gpus gpus;
    tested_device devices[2 + MZ_MAX_LIST];
    int count, failures;
    mz_check_sink *sink;
    void *data;
} selftest;

static void tell(selftest *self, const char *device, const char *subject, bool passed,
                 const char *detail) {
    self->failures += !passed;
    self->sink(
        &(mz_check){.device = device, .subject = subject, .passed = passed, .detail = detail},
        self->data);
}

static mz_code run_case(selftest *self, const test_case *test, mz_pool *pool, mz_error *error) {
    const tested_device portable = {.settings.kernel = MZ_ISA_PORTABLE};
    mz_request request = test->request;
    request.seed = (uint64_t)self->options.seed;
    request.goal = INT64_MAX;
    mz_task task;
    request.task = &task;
    if (test->constraints)
        MZ_TRY(mz_sample_program(test->n, test->constraints, FACTOR_COLUMNS, &self->options,
                                 &self->blas, &task, pool, error));
    else if (test->density > 0)
        MZ_TRY(mz_sample_graph_with(
            (mz_graph_sample){test->n, test->density, test->planted, test->weighted},
            &self->options, &task, pool, error));
    else /* the lift is beyond the least eigenvalue, so there is one minimum */
        MZ_TRY(mz_sample_matrix(test->n, sqrt(test->n), &self->options, &task, pool, error));
    trial_result truth = {0};
    MZ_TRY(run_on(&portable, test, request, &truth, pool, error));
    for (const tested_device *device = self->devices; device < self->devices + self->count;
         device++) {
        trial_result found = {0};
        mz_error failure;
        if (!device->gpus)
            snprintf(found.device, sizeof found.device, "cpu (%s)",
                     mz_kernels_for(device->settings.kernel)->name);
        else
            snprintf(found.device, sizeof found.device, "cuda:%d",
                     device->gpus->ordinals.items[device->gpu]);
        const bool passed = run_on(device, test, request, &found, pool, &failure) == MZ_OK &&
                            compare(test, &found, &truth, failure.message, sizeof failure.message);
        tell(self, found.device, test->subject, passed, failure.message);
    }
    return MZ_OK;
}

static mz_code compare_specialists(selftest *self, int gpu, mz_specialty kind, char *device,
                                   mz_pool *pool, mz_error *error) {
    mz_task task;
    mz_specialist_task special;
    mz_engine *engine;
    bool same = false;
    MZ_TRY(mz_sample_specialty(kind, &self->options, &task, &special, pool, error));
    MZ_TRY(mz_open_gpu_engine(&self->gpus, gpu, &task, (mz_engine_settings){.batch = BATCH},
                              &engine, error));
    snprintf(device, MZ_NAME_SIZE, "%s", engine->name);
    const mz_code code = mz_compare_specialists(engine, &special, &same, pool, error);
    engine->close(engine);
    MZ_TRY(code);
    return same ? MZ_OK : mz_fail(error, MZ_ERROR_DEVICE, "a different clique");
}

typedef struct specialist_check {
    selftest *test;
    int gpu;
    mz_specialty kind;
    char device[MZ_NAME_SIZE];
} specialist_check;

static mz_code run_specialist_check(void *shared, int index, mz_error *error) {
    (void)index;
    specialist_check *check = shared;
    mz_pool pool = {0};
    const mz_code code =
        compare_specialists(check->test, check->gpu, check->kind, check->device, &pool, error);
    mz_pool_free(&pool);
    return code;
}

static void check_specialists(selftest *self, int gpu) {
    for (mz_specialty kind = MZ_CLASS_WALK; kind <= MZ_PUSH_WALK; kind++) {
        specialist_check check = {self, gpu, kind};
        mz_error failure;
        snprintf(check.device, sizeof check.device, "cuda:%d", self->gpus.ordinals.items[gpu]);
        const bool passed = mz_run_aside(run_specialist_check, &check, &failure) == MZ_OK;
        tell(self, check.device, SPECIALTIES[kind], passed,
             passed ? "the same clique" : failure.message);
    }
}

static mz_code list_devices(selftest *self, mz_error *error) {
    const mz_device_kind kind = self->options.device.kind;
    for (int isa = MZ_FIRST_VECTOR_ISA; isa <= MZ_LAST_VECTOR_ISA && kind != MZ_DEVICE_CUDA; isa++)
        if (mz_kernels_for(isa))
            self->devices[self->count++] = (tested_device){.settings.kernel = isa};
        else
            self->sink(&(mz_check){.device = "cpu",
                                   .subject = mz_choice_name("kernel", isa),
                                   .skipped = true,
                                   .passed = false,
                                   .detail = "this processor lacks the instructions"},
                       self->data);

    mz_error cause;
    if (kind != MZ_DEVICE_CPU && mz_find_gpus(&self->options, &self->gpus, &cause) != MZ_OK) {
        if (kind == MZ_DEVICE_CUDA)
            return mz_fail(error, cause.code, "%s", cause.message);
        self->sink(&(mz_check){.device = "cuda",
                               .subject = "everything",
                               .skipped = true,
                               .passed = false,
                               .detail = cause.message},
                   self->data);
    }
    for (int i = 0; i < self->gpus.ordinals.count; i++)
        self->devices[self->count++] = (tested_device){.gpus = &self->gpus, .gpu = i};
    return MZ_OK;
}

mz_code mz_selftest(const mz_options *options, mz_check_sink *sink, void *data, mz_error *error) {
    selftest self = {.options = mz_options_or_defaults(options), .sink = sink, .data = data};
    MZ_TRY(list_devices(&self, error));
    MZ_TRY(mz_blas_open(&self.blas, 1, 1, options ? options->fork_guard : NULL, error));
    mz_code code = MZ_OK;
    for (size_t i = 0; i < MZ_COUNT(CASES) && code == MZ_OK; i++) {
        mz_pool pool = {0};
        code = run_case(&self, CASES + i, &pool, error);
        mz_pool_free(&pool);
    }
    for (int gpu = 0; gpu < self.gpus.ordinals.count && code == MZ_OK; gpu++)
        check_specialists(&self, gpu);
    mz_blas_close(&self.blas);
    mz_close_gpus(&self.gpus);
    MZ_TRY(code);
    if (self.failures)
        return mz_fail(error, MZ_ERROR_DEVICE, "%d of the checks failed", self.failures);
    return MZ_OK;
}
