#include "search/crew.h"

#include "backend/cuda_module.h"
#include "base/threads.h"
#include "cpu/engine.h"

#include <time.h>

/* A GPU takes about a second to start, and a run cannot end before it has. So `auto` calls on it
 * only for a problem of some size that the cores have not settled in a moment. */
enum { SMALLEST_FOR_GPU = 128 };
static const double HEAD_START = 0.25, GPU_START_UP = 1;

typedef struct shift {
    mz_crew *crew;
    int cores;
    mz_gpus gpus;
    bool joined[MZ_MAX_LIST];
    pthread_mutex_t lock;
    pthread_cond_t cores_done_signal;
    bool cores_done;
} shift;

mz_code mz_check_devices(const mz_options *options, mz_error *error) {
    mz_gpus gpus;
    if (options->device.kind == MZ_DEVICE_CUDA)
        MZ_TRY(mz_find_gpus(options, &gpus, error));
    return mz_cpu_check_kernel(options->kernel, error);
}

static mz_code work_and_close(mz_crew *crew, const mz_seat *seat, mz_error *error) {
    const mz_code code = crew->work(crew->shared, seat, error);
    seat->engine->close(seat->engine);
    return code;
}

static mz_code stop_on_failure(mz_run *run, mz_code code) {
    if (code != MZ_OK)
        mz_run_stop(run, MZ_STATUS_ERROR);
    return code;
}

/* `auto` does without a GPU that will not start. */
static mz_code excuse(mz_run *run, const mz_error *cause, mz_error *error) {
    if (run->options->device.kind != MZ_DEVICE_AUTO)
        return stop_on_failure(run, mz_fail(error, cause->code, "%s", cause->message));
    mz_run_note(run, "running on the CPU: %s", cause->message);
    return MZ_OK;
}

static mz_code drive_gpu(void *shared, int index, mz_error *error) {
    shift *self = shared;
    mz_run *run = self->crew->run;
    const mz_engine_settings settings = {.ordinal = self->gpus.ordinals.items[index],
                                         .batch = (int)run->options->batch};
    mz_seat seat = {.on_gpu = true, .index = self->cores + index};
    mz_error cause;
    if (self->gpus.module->open(self->crew->task, &settings, &seat.engine, &cause) != MZ_OK)
        return excuse(run, &cause, error);
    self->joined[index] = true;
    return stop_on_failure(run, work_and_close(self->crew, &seat, error));
}

static bool cores_finish_first(shift *self) {
    struct timespec deadline;
    clock_gettime(CLOCK_MONOTONIC, &deadline);
    const long nanoseconds = deadline.tv_nsec + (long)(HEAD_START * 1e9);
    deadline =
        (struct timespec){deadline.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
    pthread_mutex_lock(&self->lock);
    while (!self->cores_done && pthread_cond_clockwait(&self->cores_done_signal, &self->lock,
                                                       CLOCK_MONOTONIC, &deadline) == 0) {
    }
    const bool done = self->cores_done;
    pthread_mutex_unlock(&self->lock);
    return done;
}

static mz_code drive_gpus(shift *self, mz_error *error) {
    mz_run *run = self->crew->run;
    mz_error cause = {MZ_ERROR_DEVICE, "the time limit is too short to start a GPU"};
    const bool optional = run->options->device.kind == MZ_DEVICE_AUTO;
    if (optional && cores_finish_first(self))
        return MZ_OK;
    if ((optional && mz_run_seconds_left(run) < GPU_START_UP) ||
        mz_find_gpus(run->options, &self->gpus, &cause) != MZ_OK)
        return excuse(run, &cause, error);
    return mz_run_workers(self->gpus.ordinals.count, drive_gpu, self, error);
}

static mz_code take_seat(void *shared, int index, mz_error *error) {
    shift *self = shared;
    if (index == self->cores)
        return stop_on_failure(self->crew->run, drive_gpus(self, error));
    const mz_options *options = self->crew->run->options;
    /* Beside a GPU, a batch size is meant for the GPU. */
    const mz_engine_settings settings = {
        .kernel = options->kernel,
        .batch = options->device.kind == MZ_DEVICE_CUDA ? 0 : (int)options->batch};
    mz_seat seat = {.index = index};
    mz_code code = mz_cpu_open(self->crew->task, &settings, &seat.engine, error);
    if (code == MZ_OK)
        code = work_and_close(self->crew, &seat, error);
    pthread_mutex_lock(&self->lock);
    self->cores_done = true;
    pthread_cond_signal(&self->cores_done_signal);
    pthread_mutex_unlock(&self->lock);
    return stop_on_failure(self->crew->run, code);
}

static void name_devices(const shift *self, char *text, size_t room) {
    size_t used = 0;
    for (int i = 0; i < self->gpus.ordinals.count; i++)
        if (self->joined[i])
            used += (size_t)snprintf(text + used, room - used, "%s%d",
                                     used          ? ","
                                     : self->cores ? "cpu+cuda:"
                                                   : "cuda:",
                                     self->gpus.ordinals.items[i]);
}

/* A GPU rounds differently from a core, so a budget of starts runs on one kind of device alone. */
mz_code mz_crew_run(mz_crew *crew, char devices[static MZ_NAME_SIZE], mz_error *error) {
    const mz_options *options = crew->run->options;
    const bool insists = options->device.kind == MZ_DEVICE_CUDA;
    const bool calls_gpus =
        insists || (options->device.kind == MZ_DEVICE_AUTO && !options->starts && !crew->brief &&
                    crew->task->n >= SMALLEST_FOR_GPU);
    shift self = {.crew = crew,
                  .cores = insists && options->starts ? 0
                           : crew->one_core           ? 1
                                                      : crew->run->threads,
                  .lock = PTHREAD_MUTEX_INITIALIZER,
                  .cores_done_signal = PTHREAD_COND_INITIALIZER};
    const mz_code code = mz_run_workers(self.cores + calls_gpus, take_seat, &self, error);
    name_devices(&self, devices, MZ_NAME_SIZE);
    return code;
}

mz_form mz_form_for(const mz_options *options) {
    switch (options->method) {
    case MZ_METHOD_QUARTIC:
        return MZ_QUARTIC;
    case MZ_METHOD_PENALTY:
        return MZ_PENALTY;
    case MZ_METHOD_WALK:
        return MZ_NO_DESCENT;
    default:
        return MZ_QUOTIENT;
    }
}

const char *mz_form_name(mz_form form) {
    static const char *const NAMES[] = {"quotient", "quartic", "penalty", "walk"};
    return NAMES[form];
}
