/* One job on the whole machine: a thread for each core, and one for each GPU. */
#include "backend/gpus.h"
#include "base/threads.h"
#include "cpu/cpu.h"
#include "schedule/feed.h"

/* In seconds, as a context and cuBLAS take. With less time left, `auto` does without a GPU. */
static const double GPU_START_UP = 1;

typedef struct machine {
    mz_job *job;
    mz_turn *first_turn; /* which was chosen before the threads began; or null */
    mz_gpus *gpus;
    atomic_bool a_gpu_worked; /* on the present stage */
} machine;

mz_code mz_check_devices(const mz_options *options, mz_error *error) {
    if (options->device.kind == MZ_DEVICE_CUDA && !options->open_gpus)
        MZ_TRY(mz_find_gpus(options, &(mz_gpus){0}, error));
    return mz_cpu_check_kernel(options->kernel, error);
}

static bool insists_on_gpus(const mz_job *job) {
    return job->run->options->device.kind == MZ_DEVICE_CUDA;
}

/* `auto` does without a GPU that will not start. */
static void fall_back(mz_job *job, const mz_error *cause) {
    if (insists_on_gpus(job))
        mz_job_fail(job, cause);
    else
        mz_run_remark(job->run, MZ_NOTE, "running on the CPU: %s", cause->message);
}

static mz_code run_feed(machine *self, mz_feed *feed, int index, mz_error *error) {
    const mz_engine_settings settings = {.batch = (int)self->job->run->options->batch};
    mz_engine *engine;
    mz_error cause;
    if (mz_open_gpu_engine(self->gpus, index, feed->task, settings, &engine, &cause) != MZ_OK) {
        fall_back(self->job, &cause);
        return MZ_OK;
    }
    self->a_gpu_worked = true;
    feed->gpu = self->gpus->ordinals.items[index];
    const mz_code code = mz_feed_run(feed, engine, error);
    engine->close(engine);
    return code;
}

static mz_code drive_gpu(void *shared, int index, mz_error *error) {
    (void)error;
    machine *self = shared;
    mz_feed feed;
    mz_error cause;
    mz_code code = mz_feed_open(&feed, self->job, &cause);
    if (code == MZ_OK && feed.task)
        code = run_feed(self, &feed, index, &cause);
    if (code != MZ_OK)
        mz_job_fail(self->job, &cause);
    mz_feed_close(&feed);
    return MZ_OK;
}

static bool finishes_within(mz_job *job, double seconds) {
    const struct timespec deadline = mz_moment_after(seconds);
    int late = 0;
    pthread_mutex_lock(&job->lock);
    while (!job->finished && !late)
        late = pthread_cond_clockwait(&job->changed, &job->lock, CLOCK_MONOTONIC, &deadline);
    const bool finished = job->finished;
    pthread_mutex_unlock(&job->lock);
    return finished;
}

static bool wants_gpus(void *job) {
    return mz_job_wants_gpus(job);
}

static mz_code drive_gpus_on_stage(machine *self, mz_error *error) {
    mz_run *run = self->job->run;
    mz_gpus *gpus = self->gpus;
    const bool started = gpus->ordinals.count || gpus->start_up;
    if (!started && !insists_on_gpus(self->job) && mz_run_seconds_left(run) < GPU_START_UP)
        return mz_fail(error, MZ_ERROR_DEVICE, "the time limit is too short to start a GPU");
    MZ_TRY(mz_start_gpus(run->options, gpus, wants_gpus, self->job, error));
    return gpus->start_up ? MZ_OK : mz_run_threads(gpus->ordinals.count, drive_gpu, self, error);
}

static void *drive_gpus(void *shared) {
    machine *self = shared;
    if (!insists_on_gpus(self->job) && finishes_within(self->job, MZ_WORTH_A_GPU))
        return NULL;
    while (mz_job_hold(self->job, /*wait=*/true)) {
        mz_error cause;
        self->a_gpu_worked = false;
        if (drive_gpus_on_stage(self, &cause) != MZ_OK)
            fall_back(self->job, &cause);
        mz_job_let_go(self->job);
        if (!self->a_gpu_worked && !self->gpus->start_up && !insists_on_gpus(self->job))
            break;
    }
    return NULL;
}

static mz_code drive_core(void *shared, int index, mz_error *error) {
    (void)error;
    const machine *self = shared;
    mz_turn turn;
    if (index == 0 && self->first_turn)
        mz_job_take_turn(self->job, self->first_turn);
    while (mz_job_next_turn(self->job, /*wait=*/true, &turn) == MZ_JOB_HAS_TURN)
        mz_job_take_turn(self->job, &turn);
    return MZ_OK;
}

/* A GPU rounds differently from a core, so under `auto` a budget of starts stays on the cores. */
static void work_in_threads(mz_job *job, mz_turn *first_turn) {
    const mz_options *options = job->run->options;
    mz_gpus own_gpus = {0};
    machine self = {job, first_turn, options->open_gpus ? options->open_gpus : &own_gpus};
    const bool calls_gpus =
        insists_on_gpus(job) || (options->device.kind == MZ_DEVICE_AUTO && !options->starts &&
                                 job->stage->order >= MZ_SMALL_ORDER);
    pthread_t driver;
    const bool driven = calls_gpus && pthread_create(&driver, NULL, drive_gpus, &self) == 0;
    if (calls_gpus && !driven)
        fall_back(job, &(mz_error){MZ_ERROR_MEMORY, MZ_NO_GPU_THREAD});
    if (mz_run_threads(job->run->threads, drive_core, &self, NULL) != MZ_OK)
        drive_core(&self, 0, NULL);
    if (driven)
        pthread_join(driver, NULL);
    mz_close_gpus(&own_gpus);
}

static bool needs_no_threads(const mz_turn *turn) {
    const mz_method *method = turn->method;
    return method->aim == MZ_STEP &&
           (method->width != MZ_EACH_CORE || mz_cost_of(turn->stage, method) < MZ_SHORTEST_TURN);
}

mz_job_state mz_job_take_brief_steps(mz_job *job, mz_turn *turn) {
    mz_job_state state = mz_job_next_turn(job, /*wait=*/false, turn);
    while (state == MZ_JOB_HAS_TURN && needs_no_threads(turn)) {
        mz_job_take_turn(job, turn);
        state = mz_job_next_turn(job, /*wait=*/false, turn);
    }
    return state;
}

mz_code mz_job_complete(mz_job *job, mz_result **result, mz_error *error) {
    mz_turn turn;
    const mz_job_state state = mz_job_take_brief_steps(job, &turn);
    if (state != MZ_JOB_FINISHED)
        work_in_threads(job, state == MZ_JOB_HAS_TURN ? &turn : NULL);
    return mz_job_end(job, result, error);
}
