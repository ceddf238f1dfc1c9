#include "bulk/bulk.h"

#include <inttypes.h>
#include <stdlib.h>

/* Of those that are working; or null. */
static mz_bulk_gpu *emptiest_gpu(mz_bulk *bulk) {
    mz_bulk_gpu *emptiest = NULL;
    for (mz_bulk_gpu *gpu = bulk->gpu; gpu < bulk->gpu + bulk->gpu_count; gpu++)
        if (gpu->engine && (!emptiest || gpu->load < emptiest->load))
            emptiest = gpu;
    return emptiest;
}

bool mz_bulk_has_room(mz_bulk *bulk) {
    const mz_bulk_gpu *gpu = emptiest_gpu(bulk);
    return gpu && gpu->load < 1;
}

static void close_feed(mz_bulk_entry *entry) {
    if (entry->feed)
        mz_feed_close(entry->feed);
    free(entry->feed);
    entry->feed = NULL;
    mz_job_let_go(entry->job);
}

/* Called without the lock. */
static bool open_feed(mz_bulk_entry *entry) {
    if (!mz_job_hold(entry->job, /*wait=*/false))
        return false;
    mz_error cause;
    entry->feed = malloc(sizeof *entry->feed);
    const mz_code code =
        entry->feed ? mz_feed_open(entry->feed, entry->job, &cause) : mz_out_of_memory(&cause);
    if (code == MZ_OK && entry->feed->task)
        return true;
    if (code != MZ_OK)
        mz_job_fail(entry->job, &cause);
    close_feed(entry);
    return false;
}

bool mz_bulk_hand_over(mz_bulk *bulk, mz_bulk_entry *entry) {
    pthread_mutex_unlock(&bulk->lock);
    const bool opened = open_feed(entry);
    pthread_mutex_lock(&bulk->lock);
    if (!opened)
        return false;
    mz_bulk_gpu *gpu = emptiest_gpu(bulk);
    if (!gpu) {
        close_feed(entry);
        entry->lost = true;
        return false;
    }
    mz_feed_name_gpu(entry->feed, gpu->ordinal);
    entry->gpu = gpu;
    entry->load = (double)MZ_BULK_STARTS / gpu->engine->saturation(gpu->engine, entry->feed->task);
    gpu->load += entry->load;
    gpu->served++;
    TAILQ_INSERT_TAIL(&gpu->held, entry, link);
    pthread_cond_broadcast(&bulk->changed);
    return true;
}

/* It goes first among the loose jobs, since most often only its end is left. */
static void release(mz_bulk_gpu *gpu, mz_bulk_entry *entry) {
    close_feed(entry);
    TAILQ_REMOVE(&gpu->held, entry, link);
    gpu->load = TAILQ_EMPTY(&gpu->held) ? 0 : gpu->load - entry->load;
    entry->gpu = NULL;
    if (!entry->on_core)
        TAILQ_INSERT_HEAD(&gpu->bulk->loose, entry, link);
    pthread_cond_broadcast(&gpu->bulk->changed);
}

/* Cores only append to the list, so up to `last` it can be read without the lock. With few jobs,
 * each gets more starts, so that the GPU is still full. */
static mz_code supply_and_advance(mz_bulk_gpu *gpu, mz_bulk_entry *first, const mz_bulk_entry *last,
                                  double load, mz_error *error) {
    mz_engine *engine = gpu->engine;
    const int share = (int)(MZ_BULK_STARTS / MZ_MIN(load, 1));
    for (mz_bulk_entry *entry = first;; entry = TAILQ_NEXT(entry, link)) {
        MZ_TRY(mz_feed_supply(entry->feed, engine, share, error));
        if (entry == last)
            break;
    }
    mz_progress progress;
    MZ_TRY(mz_feeds_advance(engine, &progress, error));
    gpu->lane_steps += progress.lane_steps;
    gpu->busy_lane_steps += progress.busy_lane_steps;
    return MZ_OK;
}

/* Until the run closes or the GPU fails. */
static mz_code serve(mz_bulk_gpu *gpu, mz_error *error) {
    mz_bulk *bulk = gpu->bulk;
    for (;;) {
        for (mz_bulk_entry *entry = TAILQ_FIRST(&gpu->held), *next; entry; entry = next) {
            next = TAILQ_NEXT(entry, link);
            const bool goes_on = mz_feed_goes_on(entry->feed);
            if (goes_on && !bulk->failure.code)
                continue;
            entry->lost = goes_on;
            mz_feed_withdraw(entry->feed, gpu->engine);
            release(gpu, entry);
        }
        /* An answer must not wait for an idle pipe. */
        if (bulk->cores_at_stream == bulk->cores && mz_bulk_serve_loose_job(bulk))
            continue;
        if (TAILQ_EMPTY(&gpu->held)) {
            if (bulk->closing)
                return MZ_OK;
            mz_bulk_wait(bulk);
            continue;
        }
        mz_bulk_entry *first = TAILQ_FIRST(&gpu->held),
                      *last = TAILQ_LAST(&gpu->held, mz_bulk_list);
        const double load = gpu->load;
        pthread_mutex_unlock(&bulk->lock);
        const mz_code code = supply_and_advance(gpu, first, last, load, error);
        pthread_mutex_lock(&bulk->lock);
        MZ_TRY(code);
    }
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
        bulk->gpu_state = emptiest_gpu(bulk) ? MZ_GPUS_WORKING : MZ_GPUS_ABSENT;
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
        code = serve(gpu, &cause);
    }
    if (code != MZ_OK)
        report_failure(bulk, &cause);
    gpu->engine = NULL;
    while (!TAILQ_EMPTY(&gpu->held)) {
        TAILQ_FIRST(&gpu->held)->lost = true;
        release(gpu, TAILQ_FIRST(&gpu->held));
    }
    if (engine)
        engine->close(engine);
    update_state(bulk);
    pthread_mutex_unlock(&bulk->lock);
    return NULL;
}

static const mz_error NO_THREAD = {MZ_ERROR_MEMORY, "cannot start a thread for the GPU"};

/* Loading the module takes long, so it has a thread. */
static void *start_drivers(void *argument) {
    mz_bulk *bulk = argument;
    mz_error cause;
    const mz_code code = mz_find_gpus(&bulk->whole_machine, &bulk->gpus, &cause);
    pthread_mutex_lock(&bulk->lock);
    if (code != MZ_OK)
        report_failure(bulk, &cause);
    bulk->gpu_count = bulk->gpus.ordinals.count;
    for (int i = 0; i < bulk->gpu_count; i++) {
        mz_bulk_gpu *gpu = bulk->gpu + i;
        *gpu = (mz_bulk_gpu){.bulk = bulk, .ordinal = bulk->gpus.ordinals.items[i]};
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
