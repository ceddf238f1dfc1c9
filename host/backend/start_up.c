/* Opening the GPUs on a thread that a run need not wait for; see mz_start_gpus. */
#include "backend/gpus.h"
#include "base/run.h"
#include "base/threads.h"

#include <stdlib.h>
#include <string.h>

/* In seconds: how often a caller is asked whether it still waits. */
static const double PATIENCE = 0.001;

/* It holds nothing of the caller's, who may be gone before it ends. */
typedef struct mz_start_up {
    mz_options options;
    char *module_path;
    mz_gpus gpus;
    mz_code code;
    mz_error error;

    pthread_mutex_t lock; /* guards what follows, and the failures of `gpus` */
    pthread_cond_t changed;
    bool ended, abandoned;
} start_up;

static void free_start_up(start_up *self) {
    mz_close_gpus(&self->gpus);
    free(self->module_path);
    free(self);
}

static mz_code open_one(void *shared, int index, mz_error *error) {
    (void)error;
    start_up *self = shared;
    mz_gpus *gpus = &self->gpus;
    mz_error cause;
    if (gpus->module->open_gpu(gpus->ordinals.items[index], gpus->opened + index, &cause) == MZ_OK)
        return MZ_OK;
    pthread_mutex_lock(&self->lock);
    if (!gpus->failed)
        gpus->failure = cause;
    gpus->failed |= UINT64_C(1) << index;
    pthread_mutex_unlock(&self->lock);
    return MZ_OK;
}

static void *open_all(void *shared) {
    start_up *self = shared;
    self->code = mz_find_gpus(&self->options, &self->gpus, &self->error);
    if (self->code == MZ_OK)
        self->code = mz_run_threads(self->gpus.ordinals.count, open_one, self, &self->error);
    pthread_mutex_lock(&self->lock);
    const bool abandoned = self->abandoned;
    self->ended = true;
    pthread_cond_signal(&self->changed);
    pthread_mutex_unlock(&self->lock);
    if (abandoned)
        free_start_up(self);
    return NULL;
}

static mz_code begin(const mz_options *options, start_up **begun, mz_error *error) {
    start_up *self = malloc(sizeof *self);
    char *path = options->cuda_module ? strdup(options->cuda_module) : NULL;
    if (!self || (options->cuda_module && !path)) {
        free(self);
        free(path);
        return mz_out_of_memory(error);
    }
    *self = (start_up){
        .options = {.device = options->device, .gpu_slot = options->gpu_slot, .cuda_module = path},
        .module_path = path,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER};
    pthread_t thread;
    if (pthread_create(&thread, NULL, open_all, self) != 0) {
        free_start_up(self);
        return mz_fail(error, MZ_ERROR_MEMORY, MZ_NO_GPU_THREAD);
    }
    pthread_setname_np(thread, MZ_START_UP_THREAD);
    pthread_detach(thread);
    *begun = self;
    return MZ_OK;
}

static bool ends_soon(start_up *self) {
    const struct timespec deadline = mz_moment_after(PATIENCE);
    pthread_mutex_lock(&self->lock);
    if (!self->ended)
        pthread_cond_clockwait(&self->changed, &self->lock, CLOCK_MONOTONIC, &deadline);
    const bool ended = self->ended;
    pthread_mutex_unlock(&self->lock);
    return ended;
}

mz_code mz_start_gpus(const mz_options *options, mz_gpus *gpus, mz_patience *is_patient, void *data,
                      mz_error *error) {
    if (gpus->ordinals.count)
        return MZ_OK;
    if (!gpus->start_up)
        MZ_TRY(begin(options, &gpus->start_up, error));
    start_up *self = gpus->start_up;
    while (!ends_soon(self))
        if (!is_patient(data))
            return MZ_OK;
    const mz_code code = self->code ? mz_fail(error, self->code, "%s", self->error.message) : MZ_OK;
    *gpus = self->gpus;
    self->gpus = (mz_gpus){0};
    free_start_up(self);
    return code;
}

void mz_abandon_start_up(mz_gpus *gpus) {
    start_up *self = gpus->start_up;
    if (!self)
        return;
    gpus->start_up = NULL;
    pthread_mutex_lock(&self->lock);
    const bool ended = self->ended;
    self->abandoned = true;
    pthread_mutex_unlock(&self->lock);
    if (ended)
        free_start_up(self);
}
