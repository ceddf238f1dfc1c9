/* mz_bench: the throughput of the engines, beside what a plain method allows. */
#include "backend/gpus.h"
#include "base/blas.h"
#include "base/run.h"
#include "base/threads.h"
#include "cpu/cpu.h"
#include "cpu/kernels.h"
#include "measure/measure.h"
#include "schedule/schedule.h"

/* Above this order, a core takes seconds for one graph's starts. */
enum { LARGEST_IN_BULK = 2048 };

typedef struct bench {
    mz_options options;
    mz_measurement_sink *sink;
    void *sink_data;
    int threads;
    mz_gpus gpus;
    mz_task graph, matrix, program;
    mz_measurement cpu_descents, cpu_walk,
        cpu_factor; /* on all threads: what a GPU is set beside */
    mz_error *error;
} bench;

/* Engines on some threads, all working on the same kind of request for a set time. */
typedef struct trial {
    const mz_task *task;
    mz_gpus *gpus; /* null for the CPU */
    int gpu;
    mz_engine_settings settings;
    mz_request request;
    double duration;
    bool whole_requests; /* for descents on a GPU, so that the thin end of a batch is counted */
    mz_measurement *bare_product; /* to measure as well, or null */
    pthread_mutex_t lock;
    mz_measurement row;
} trial;

static mz_measurement empty_row(const char *kernel, const char *device, int n, int threads) {
    return (mz_measurement){.kernel = kernel,
                            .device = device,
                            .n = n,
                            .threads = threads,
                            .descents = NAN,
                            .evaluations = NAN,
                            .moves = NAN,
                            .ratio = NAN,
                            .graphs = NAN,
                            .lane_use = NAN};
}

static mz_code submit(const trial *self, mz_engine *engine, mz_request *request, mz_error *error) {
    int starts = request->moves && engine->saturation ? engine->saturation(engine, self->task)
                                                      : engine->capacity;
    for (; starts > 0; starts -= request->count, request->first += request->count) {
        request->count = MZ_MIN(starts, engine->capacity);
        MZ_TRY(engine->submit(engine, request, error));
    }
    return MZ_OK;
}

static mz_code keep_busy(trial *self, mz_engine *engine, int index, mz_error *error) {
    mz_request request = self->request;
    request.first = (uint64_t)index << 32;
    mz_progress progress = {.idle = true}, total = {0};
    if (self->whole_requests) { /* the first one loads the kernels */
        MZ_TRY(submit(self, engine, &request, error));
        do
            MZ_TRY(engine->advance(engine, &progress, error));
        while (!progress.idle);
    }
    double seconds = 0;
    for (const double began = mz_now();
         seconds < self->duration || (self->whole_requests && !progress.idle);
         seconds = mz_now() - began) {
        if (progress.idle)
            MZ_TRY(submit(self, engine, &request, error));
        MZ_TRY(engine->advance(engine, &progress, error));
        total.descents +=
            self->task->factor && progress.count ? progress.outcomes->finished : progress.descents;
        total.evaluations += progress.evaluations;
        total.moves += progress.moves;
        total.lane_steps += progress.lane_steps;
        total.busy_lane_steps += progress.busy_lane_steps;
    }
    pthread_mutex_lock(&self->lock);
    self->row.descents += (double)total.descents / seconds;
    self->row.evaluations += (double)total.evaluations / seconds;
    self->row.moves += (double)total.moves / seconds;
    self->row.batch = engine->batch;
    if (total.lane_steps && request.moves)
        self->row.lane_use = (double)total.busy_lane_steps / (double)total.lane_steps;
    pthread_mutex_unlock(&self->lock);
    return MZ_OK;
}

static mz_code run_engine(void *shared, int index, mz_error *error) {
    trial *self = shared;
    mz_engine *engine;
    MZ_TRY(self->gpus ? mz_open_gpu_engine(self->gpus, self->gpu, self->task, self->settings,
                                           &engine, error)
                      : mz_cpu_open(self->task, &self->settings, &engine, error));
    const mz_code code = keep_busy(self, engine, index, error);
    engine->close(engine);
    if (code != MZ_OK || !self->bare_product)
        return code;
    self->settings.gpu = self->gpus->opened[self->gpu];
    return self->gpus->module->time_product(self->task, &self->settings, self->duration,
                                            &self->bare_product->evaluations,
                                            &self->bare_product->batch, error);
}

static double rate(const mz_measurement *row) {
    return !isnan(row->graphs) ? row->graphs : isnan(row->moves) ? row->evaluations : row->moves;
}

static trial cpu_trial(const bench *self, const char *kernel, const mz_task *task, mz_form form,
                       int threads) {
    return (trial){
        .task = task,

        .settings = {.kernel = self->options.kernel},
        .request = {.seed = self->options.seed,
                    .form = form,
                    .styles = task->graph.rows ? 1U << MZ_STYLE_DROP : 0,
                    .moves = form == MZ_NO_DESCENT ? 64 * task->n : 0,
                    .goal = INT64_MAX},
        .duration = self->options.duration,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .row = empty_row(kernel, mz_kernels_for(self->options.kernel)->name, task->n, threads),
    };
}

static void report(const bench *self, mz_measurement *row, const mz_measurement *baseline) {
    row->ratio = baseline ? rate(row) / rate(baseline) : NAN;
    row->baseline = baseline ? baseline->kernel : NULL;
    self->sink(row, self->sink_data);
}

static mz_code measure(const bench *self, trial *run, const mz_measurement *baseline) {
    mz_measurement *row = &run->row;
    row->descents = row->evaluations = row->moves = 0;
    MZ_TRY(run->gpus ? mz_run_aside(run_engine, run, self->error)
                     : mz_run_threads(row->threads, run_engine, run, self->error));
    if (run->bare_product)
        report(self, run->bare_product, NULL);
    if (run->request.moves)
        row->descents = row->evaluations = NAN;
    else
        row->moves = NAN;
    report(self, row, baseline);
    return MZ_OK;
}

/* An evaluation is one column of a product, so this is what the product alone would allow, at
 * the width that suits OpenBLAS best. */
static mz_code measure_sgemm(const bench *self, const mz_blas *blas, mz_measurement *best) {
    enum { WIDEST = 1024 };
    const int n = self->graph.n;
    mz_pool pool = {0};
    float *q = mz_pool_alloc(&pool, (size_t)n * (n + 2 * WIDEST), sizeof *q);
    if (!q)
        return mz_out_of_memory(self->error);
    float *y = q + (size_t)n * n, *z = y + (size_t)n * WIDEST;
    for (size_t k = 0; k < (size_t)n * (n + WIDEST); k++)
        q[k] = (float)(k % 7) / 8;
    *best = empty_row("sgemm", blas->openblas_get_corename(), n, 1);
    best->evaluations = 0;
    for (int width = 64; width <= WIDEST; width *= 4) {
        double columns = 0, seconds = 0;
        for (const double began = mz_now(); seconds < self->options.duration / 2;
             seconds = mz_now() - began, columns += width)
            MZ_BLAS(blas, cblas_sgemm, CblasColMajor, CblasNoTrans, CblasNoTrans, n, width, n, 1, q,
                    n, y, n, 0, z, n);
        if (columns / seconds > best->evaluations) {
            best->evaluations = columns / seconds;
            best->batch = width;
        }
    }
    self->sink(best, self->sink_data);
    mz_pool_free(&pool);
    return MZ_OK;
}

static mz_code measure_descents(bench *self, const mz_blas *blas) {
    static const char *const NAMES[] = {"graph-quotient", "graph-quartic", "graph-penalty"};
    mz_measurement sgemm;
    MZ_TRY(measure_sgemm(self, blas, &sgemm));
    for (mz_form form = MZ_QUOTIENT; form < MZ_NO_DESCENT; form++) {
        trial run = cpu_trial(self, NAMES[form], &self->graph, form, 1);
        run.settings.batch = MZ_GRAPH_TILE;
        MZ_TRY(measure(self, &run, &sgemm));
        if (form == MZ_QUOTIENT)
            self->cpu_descents = run.row;
    }
    trial parallel = cpu_trial(self, NAMES[MZ_QUOTIENT], &self->graph, MZ_QUOTIENT, self->threads);
    if (self->threads > 1) {
        parallel.settings.batch = MZ_GRAPH_TILE;
        MZ_TRY(measure(self, &parallel, &sgemm));
        self->cpu_descents = parallel.row;
    }
    self->cpu_descents.kernel = "cpu";
    const mz_list batches = self->options.batches.count && !self->gpus.ordinals.count
                                ? self->options.batches
                                : (mz_list){3, {1, 8, 32}};
    for (int i = 0; i < batches.count; i++) {
        trial run = cpu_trial(self, "matrix-quotient", &self->matrix, MZ_QUOTIENT, 1);
        run.settings.batch = batches.items[i];
        MZ_TRY(measure(self, &run, &sgemm));
    }
    return MZ_OK;
}

static mz_code measure_walks(bench *self) {
    trial portable = cpu_trial(self, "portable-walk", &self->graph, MZ_NO_DESCENT, 1);
    trial single = cpu_trial(self, "walk", &self->graph, MZ_NO_DESCENT, 1);
    trial parallel = cpu_trial(self, "walk", &self->graph, MZ_NO_DESCENT, self->threads);
    portable.settings.kernel = MZ_ISA_PORTABLE;
    portable.row.device = "portable";
    MZ_TRY(measure(self, &portable, NULL));
    MZ_TRY(measure(self, &single, &portable.row));
    if (self->threads > 1)
        MZ_TRY(measure(self, &parallel, &portable.row));
    self->cpu_walk = self->threads > 1 ? parallel.row : single.row;
    self->cpu_walk.kernel = "cpu";
    return MZ_OK;
}

/* `bare` names the row of the product alone; `on_cpu` is the row to set the GPU beside. */
static mz_code measure_on_gpu(bench *self, trial run, int gpu, int batch, const char *bare,
                              const mz_measurement *on_cpu) {
    char device[16];
    snprintf(device, sizeof device, "cuda:%d", self->gpus.ordinals.items[gpu]);
    mz_measurement product = empty_row(bare, device, run.task->n, 1);
    run.gpus = &self->gpus;
    run.gpu = gpu;
    run.settings.batch = batch;
    run.row.device = device;
    run.whole_requests = bare;
    run.bare_product = bare ? &product : NULL;
    MZ_TRY(measure(self, &run, bare ? &product : on_cpu));
    if (bare && on_cpu)
        report(self, &run.row, on_cpu);
    return MZ_OK;
}

typedef struct prediction {
    const bench *bench;
    int gpu;
    mz_measurement walk, descents;
} prediction;

static mz_code predict(void *shared, int index, mz_error *error) {
    (void)index;
    prediction *self = shared;
    const mz_gpus *gpus = &self->bench->gpus;
    return gpus->module->predict(gpus->opened[self->gpu], &self->bench->graph, &self->walk.moves,
                                 &self->descents.evaluations, error);
}

/* Of a GPU that has been opened. These rows are no measurements, so their device is the model. */
static mz_code report_model(const bench *self, int gpu) {
    char device[32];
    snprintf(device, sizeof device, "model:%d", self->gpus.ordinals.items[gpu]);
    prediction expected = {self, gpu, empty_row("walk", device, self->graph.n, 1),
                           empty_row("graph-quotient", device, self->graph.n, 1)};
    MZ_TRY(mz_run_aside(predict, &expected, self->error));
    report(self, &expected.descents, &self->cpu_descents);
    report(self, &expected.walk, &self->cpu_walk);
    return MZ_OK;
}

static mz_code measure_gpu(bench *self, int gpu, int batch) {
    MZ_TRY(measure_on_gpu(self, cpu_trial(self, "graph-quotient", &self->graph, MZ_QUOTIENT, 1),
                          gpu, batch, "cublas-fp16", &self->cpu_descents));
    MZ_TRY(measure_on_gpu(self, cpu_trial(self, "matrix-quotient", &self->matrix, MZ_QUOTIENT, 1),
                          gpu, batch, "cublas-fp32", NULL));
    MZ_TRY(measure_on_gpu(self, cpu_trial(self, "walk", &self->graph, MZ_NO_DESCENT, 1), gpu, batch,
                          NULL, &self->cpu_walk));
    return measure_on_gpu(self, cpu_trial(self, "factor", &self->program, MZ_QUOTIENT, 1), gpu,
                          batch, "cublas-fp64", &self->cpu_factor);
}

/* On the cores, and then on each GPU with the cores feeding it. */
static mz_code measure_bulk(const bench *self, int n) {
    mz_options options = self->options;
    mz_measurement cpu = empty_row("bulk", mz_kernels_for(options.kernel)->name, n, self->threads);
    cpu.batch = MZ_BULK_STARTS;
    options.device.kind = MZ_DEVICE_CPU;
    MZ_TRY(mz_bulk_rate(n, options, &cpu.graphs, self->error));
    report(self, &cpu, NULL);
    for (int gpu = 0; gpu < self->gpus.ordinals.count; gpu++) {
        char device[16];
        mz_measurement row = cpu;
        options.device = (mz_device_choice){MZ_DEVICE_CUDA, {1, {self->gpus.ordinals.items[gpu]}}};
        snprintf(device, sizeof device, "cuda:%d", self->gpus.ordinals.items[gpu]);
        row.kernel = "bulk";
        row.device = device;
        MZ_TRY(mz_bulk_rate(n, options, &row.graphs, self->error));
        cpu.kernel = "cpu";
        report(self, &row, &cpu);
    }
    return MZ_OK;
}

/* An evaluation is here one inner iteration of one start, with the sample matrix as objective. */
static mz_code measure_factorization(bench *self, const mz_blas *blas, mz_pool *pool) {
    static const double ONE = 1;
    const int n = self->matrix.n;
    mz_factor_task *task = mz_pool_alloc(pool, 1, sizeof *task);
    double *objective = mz_pool_alloc(pool, (size_t)n * n, sizeof *objective);
    if (pool->failed)
        return mz_out_of_memory(self->error);
    for (int k = 0; k < n * n; k++)
        objective[k] = self->matrix.panels[mz_panel_entry(n, k / n, k % n)];
    *task = (mz_factor_task){.n = n,
                             .m = 1,
                             .k = 20,
                             .objective = {MZ_DENSE, n, 0, objective},
                             .constraints = {MZ_CONSTANT, n, 1},
                             .b = &ONE,
                             .plan = {.adaptive = true, .outer = 1, .inner = 20},
                             .blas = blas};
    self->program = (mz_task){.n = n, .factor = task};
    trial run = cpu_trial(self, "factor", &self->program, MZ_QUOTIENT, self->threads);
    MZ_TRY(measure(self, &run, NULL));
    self->cpu_factor = run.row;
    self->cpu_factor.kernel = "cpu";
    return MZ_OK;
}

static mz_code measure_size(bench *self, int n, const mz_blas *blas, mz_pool *pool) {
    MZ_TRY(mz_sample_graph(n, 0.5, &self->options, &self->graph, pool, self->error));
    MZ_TRY(mz_sample_matrix(n, 0.5, &self->options, &self->matrix, pool, self->error));
    MZ_TRY(measure_descents(self, blas));
    MZ_TRY(measure_walks(self));
    MZ_TRY(measure_factorization(self, blas, pool));
    const mz_list batches = self->options.batches.count ? self->options.batches : (mz_list){1, {0}};
    for (int g = 0; g < self->gpus.ordinals.count; g++) {
        for (int b = 0; b < batches.count; b++)
            MZ_TRY(measure_gpu(self, g, batches.items[b]));
        MZ_TRY(report_model(self, g));
    }
    return n <= LARGEST_IN_BULK ? measure_bulk(self, n) : MZ_OK;
}

mz_code mz_bench(const mz_options *options, mz_measurement_sink *sink, void *data,
                 mz_error *error) {
    bench self = {mz_options_or_defaults(options), sink, data, .error = error};
    self.threads = self.options.threads ? (int)self.options.threads : mz_available_cores();
    mz_blas blas;
    MZ_TRY(mz_check_devices(&self.options, error));
    mz_error why_not;
    if (self.options.device.kind != MZ_DEVICE_CPU &&
        mz_find_gpus(&self.options, &self.gpus, &why_not) != MZ_OK)
        mz_note(options, "measuring the CPU alone: %s", why_not.message);
    MZ_TRY(mz_blas_open(&blas, self.threads, 1, self.options.fork_guard, error));
    mz_code code = MZ_OK;
    for (int i = 0; i < self.options.sizes.count && code == MZ_OK; i++) {
        mz_pool pool = {0};
        code = measure_size(&self, self.options.sizes.items[i], &blas, &pool);
        mz_pool_free(&pool);
    }
    mz_blas_close(&blas);
    mz_close_gpus(&self.gpus);
    return code;
}
