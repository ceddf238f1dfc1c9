/* A thread for each GPU, from its start-up to its end. */
#include "bulk/bulk.h"

#include <inttypes.h>

mz_bulk_gpu *mz_bulk_emptiest_gpu(mz_bulk *bulk) {
    mz_bulk_gpu *emptiest = NULL;
    for (mz_bulk_gpu *gpu = bulk->gpu; gpu < bulk->gpu + bulk->gpu_count; gpu++)
        if (gpu->engine && (!emptiest || gpu->load < emptiest->load))
            emptiest = gpu;
    return emptiest;
}

/* `auto` goes on without the GPU. */
static void report_failure(mz_bulk *bulk, const mz_error *cause) {
    if (!mz_bulk_insists_on_gpus(bulk))
        mz_note(&bulk->whole_machine, "going on without a GPU: %s", cause->message);
    else if (!bulk->failure.code)
        bulk->failure = *cause;
}

static void update_state(mz_bulk *bulk) {
    if (!bulk->gpus_starting)
        bulk->gpu_state = mz_bulk_emptiest_gpu(bulk) ? MZ_GPUS_WORKING : MZ_GPUS_ABSENT;
    pthread_cond_broadcast(&bulk->changed);
}

static void *drive(void *argument) {
    mz_bulk_gpu *gpu = argument;
    mz_bulk *bulk = gpu->bulk;
    const mz_options *options = &bulk->whole_machine;
    const mz_engine_settings settings = {.batch = (int)options->batch,
                                         .repeatable = options->starts != 0};
    mz_engine *engine = NULL;
    mz_error cause;
    mz_code code =
        mz_open_gpu_engine(&bulk->gpus, (int)(gpu - bulk->gpu), NULL, settings, &engine, &cause);
    pthread_mutex_lock(&bulk->lock);
    gpu->engine = engine;
    bulk->gpus_starting--;
    if (code == MZ_OK) {
        update_state(bulk);
        code = mz_bulk_serve(gpu, &cause);
    }
    if (code != MZ_OK)
        report_failure(bulk, &cause);
    gpu->engine = NULL;
    mz_bulk_lose_jobs(gpu);
    if (engine)
        engine->close(engine);
    update_state(bulk);
    pthread_mutex_unlock(&bulk->lock);
    return NULL;
}

static const mz_error NO_THREAD = {MZ_ERROR_MEMORY, MZ_NO_GPU_THREAD};

static bool run_goes_on(void *bulk) {
    return !((mz_bulk *)bulk)->closing;
}

static void *start_drivers(void *argument) {
    mz_bulk *bulk = argument;
    mz_error cause;
    const mz_code code =
        mz_start_gpus(&bulk->whole_machine, &bulk->gpus, run_goes_on, bulk, &cause);
    pthread_mutex_lock(&bulk->lock);
    if (code != MZ_OK)
        report_failure(bulk, &cause);
    bulk->gpu_count = bulk->gpus.ordinals.count;
    for (int i = 0; i < bulk->gpu_count; i++) {
        mz_bulk_gpu *gpu = bulk->gpu + i;
        *gpu = (mz_bulk_gpu){.bulk = bulk, .ordinal = bulk->gpus.ordinals.items[i]};
        TAILQ_INIT(&gpu->arrived);
        TAILQ_INIT(&gpu->held);
        gpu->threaded = pthread_create(&gpu->thread, NULL, drive, gpu) == 0;
        bulk->gpus_starting += gpu->threaded;
        if (!gpu->threaded)
            report_failure(bulk, &NO_THREAD);
    }
    update_state(bulk);
    pthread_mutex_unlock(&bulk->lock);
    return NULL;
}

void mz_bulk_start_gpus(mz_bulk *bulk) {
    if (bulk->gpu_state > MZ_GPUS_UNTRIED)
        return;
    bulk->started = pthread_create(&bulk->starter, NULL, start_drivers, bulk) == 0;
    bulk->gpu_state = bulk->started ? MZ_GPUS_STARTING : MZ_GPUS_ABSENT;
    if (!bulk->started)
        report_failure(bulk, &NO_THREAD);
}

void mz_bulk_stop_gpus(mz_bulk *bulk) {
    pthread_mutex_lock(&bulk->lock);
    bulk->closing = true;
    pthread_cond_broadcast(&bulk->changed);
    pthread_mutex_unlock(&bulk->lock);
    if (bulk->started)
        pthread_join(bulk->starter, NULL);
    for (int i = 0; i < bulk->gpu_count; i++)
        if (bulk->gpu[i].threaded)
            pthread_join(bulk->gpu[i].thread, NULL);
    for (const mz_bulk_gpu *gpu = bulk->gpu; gpu < bulk->gpu + bulk->gpu_count; gpu++)
        if (gpu->lane_steps)
            mz_note(&bulk->whole_machine,
                    "cuda:%d took %" PRId64 " instances, and its launched lanes were %.1f%% busy",
                    gpu->ordinal, gpu->served,
                    100.0 * (double)gpu->busy_lane_steps / (double)gpu->lane_steps);
    mz_close_gpus(&bulk->gpus);
}
