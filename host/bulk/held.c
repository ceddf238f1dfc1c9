/* The jobs that a GPU holds: which it takes, how many starts each has, and when it lets go. */
#include "bulk/bulk.h"
#include "clique/clique.h"

#include <math.h>
#include <stdlib.h>

/* A walker on a GPU is some fifty times slower than one on a core. This is its step, until one has
 * been measured. */
static const double USUAL_STEP_SECONDS = 3e-6;

/* Of walks, one after another, that a graph must have time for. */
static const double USUAL_ROUNDS = 4;

/* The share of its time that a GPU's thread may spend on looking over its jobs, and the seconds
 * after which it does so anyway. */
static const double REVIEW_SHARE = 0.15, LONGEST_WITHOUT_REVIEW = 0.02;

/* At once, for a job that some number of starts would end. */
enum { MOST_NEEDED_STARTS = 128 };

bool mz_bulk_has_room(mz_bulk *bulk) {
    const mz_bulk_gpu *gpu = mz_bulk_emptiest_gpu(bulk);
    return gpu && gpu->load < 1;
}

static double walk_seconds(const mz_bulk *bulk, const mz_instance *instance, double step_seconds) {
    if (!instance->graph)
        return 0;
    const double moves = (double)mz_first_walk_moves(instance->graph, &bulk->whole_machine);
    return moves * (step_seconds > 0 ? step_seconds : USUAL_STEP_SECONDS);
}

/* As a GPU fills, its steps slow down and new jobs wait longer for their first. So this also limits
 * how many jobs it holds. */
bool mz_bulk_gpu_is_in_time(mz_bulk *bulk, const mz_instance *instance, double seconds) {
    const mz_bulk_gpu *gpu = mz_bulk_emptiest_gpu(bulk);
    const bool is_busy = gpu && gpu->load > 0;
    const double step = is_busy ? gpu->step_seconds : gpu ? gpu->least_step_seconds : 0;
    const double round = walk_seconds(bulk, instance, step) + (is_busy ? gpu->longest_wait : 0);
    return !(USUAL_ROUNDS * round > seconds);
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

typedef struct demand {
    int starts;      /* to have running */
    bool is_bounded; /* some number of starts would end the job */
} demand;

/* With little time left, there is none for another round if this one falls short. */
static demand demand_of(const mz_bulk_gpu *gpu, const mz_bulk_entry *entry) {
    const int asked = mz_feed_starts_needed(entry->feed);
    if (!asked)
        return (demand){MZ_BULK_STARTS};
    const int needed = MZ_MIN(asked, MOST_NEEDED_STARTS);
    const double walk = walk_seconds(gpu->bulk, &entry->instance, gpu->step_seconds);
    const bool is_late = mz_run_seconds_left(entry->job->run) < (USUAL_ROUNDS - 1) * walk;
    return (demand){MZ_MAX(is_late ? 2 * needed : needed, MZ_FEW_STARTS), .is_bounded = true};
}

bool mz_bulk_hand_over(mz_bulk *bulk, mz_bulk_entry *entry) {
    pthread_mutex_unlock(&bulk->lock);
    const bool opened = open_feed(entry);
    pthread_mutex_lock(&bulk->lock);
    if (!opened)
        return false;
    mz_bulk_gpu *gpu = mz_bulk_emptiest_gpu(bulk);
    if (!gpu) {
        close_feed(entry);
        entry->lost = true;
        return false;
    }
    entry->feed->gpu = gpu->ordinal;
    entry->gpu = gpu;
    entry->handed_over = mz_now();
    entry->saturation = gpu->engine->saturation(gpu->engine, entry->feed->task);
    const double load = (double)demand_of(gpu, entry).starts / entry->saturation;
    if (gpu->load == 0)
        pthread_cond_broadcast(&bulk->changed);
    gpu->load += load;
    gpu->arrived_load += load;
    gpu->served++;
    TAILQ_INSERT_TAIL(&gpu->arrived, entry, gpu_link);
    return true;
}

static void release_all(mz_bulk_gpu *gpu, mz_bulk_list *entries, bool lost) {
    if (!TAILQ_EMPTY(entries))
        pthread_cond_broadcast(&gpu->bulk->changed);
    while (!TAILQ_EMPTY(entries)) {
        mz_bulk_entry *entry = TAILQ_FIRST(entries);
        TAILQ_REMOVE(entries, entry, gpu_link);
        close_feed(entry);
        entry->gpu = NULL;
        entry->lost |= lost;
        if (!entry->on_core)
            mz_bulk_loosen(gpu->bulk, entry);
    }
}

void mz_bulk_lose_jobs(mz_bulk_gpu *gpu) {
    release_all(gpu, &gpu->held, /*lost=*/true);
    release_all(gpu, &gpu->arrived, /*lost=*/true);
    gpu->load = gpu->arrived_load = 0;
}

/* What the GPU's thread works on without the lock. */
typedef struct driver {
    mz_bulk_gpu *gpu;
    mz_bulk_entry *first_new; /* in `held`; or null */
    mz_bulk_list ended;
    double load; /* of `held` */
    double longest_wait;
    double next_review;
    mz_progress progress;
} driver;

/* With few jobs each gets more starts, so that the GPU is still full. One that needs only some
 * gains little from many more. */
static mz_code supply(const driver *self, mz_bulk_entry *entry, demand wanted, mz_error *error) {
    const double most = wanted.is_bounded ? 2 : entry->saturation;
    const double share = wanted.starts * fmax(1, fmin(1 / self->load, most));
    return mz_feed_supply(entry->feed, self->gpu->engine, (int)share, error);
}

static mz_code review(driver *self, mz_error *error) {
    mz_bulk_gpu *gpu = self->gpu;
    const double began = mz_now();
    double load = 0;
    self->longest_wait = 0;
    for (mz_bulk_entry *entry = TAILQ_FIRST(&gpu->held), *next; entry; entry = next) {
        next = TAILQ_NEXT(entry, gpu_link);
        if (mz_feed_goes_on(entry->feed)) {
            const demand wanted = demand_of(gpu, entry);
            load += (double)wanted.starts / entry->saturation;
            if (!entry->feed->credited)
                self->longest_wait = fmax(self->longest_wait, began - entry->handed_over);
            MZ_TRY(supply(self, entry, wanted, error));
            continue;
        }
        mz_feed_withdraw(entry->feed, gpu->engine);
        TAILQ_REMOVE(&gpu->held, entry, gpu_link);
        TAILQ_INSERT_TAIL(&self->ended, entry, gpu_link);
    }
    self->load = load;
    self->next_review = began + fmin((mz_now() - began) / REVIEW_SHARE, LONGEST_WITHOUT_REVIEW);
    return MZ_OK;
}

static mz_code work(driver *self, mz_error *error) {
    for (mz_bulk_entry *entry = self->first_new; entry; entry = TAILQ_NEXT(entry, gpu_link))
        MZ_TRY(supply(self, entry, demand_of(self->gpu, entry), error));
    MZ_TRY(mz_feeds_advance(self->gpu->engine, &self->progress, error));
    return self->progress.idle || mz_now() >= self->next_review ? review(self, error) : MZ_OK;
}

static void take_arrivals(driver *self) {
    mz_bulk_gpu *gpu = self->gpu;
    self->first_new = TAILQ_FIRST(&gpu->arrived);
    self->load += gpu->arrived_load;
    gpu->arrived_load = 0;
    TAILQ_CONCAT(&gpu->held, &gpu->arrived, gpu_link);
}

static void publish(driver *self) {
    mz_bulk_gpu *gpu = self->gpu;
    const mz_progress *progress = &self->progress;
    const double load = self->load + gpu->arrived_load;
    if (gpu->load >= 1 && load < 1)
        pthread_cond_broadcast(&gpu->bulk->changed);
    gpu->load = load;
    gpu->longest_wait = self->longest_wait;
    gpu->lane_steps += progress->lane_steps;
    gpu->busy_lane_steps += progress->busy_lane_steps;
    if (progress->step_seconds > 0) {
        gpu->step_seconds = progress->step_seconds;
        if (gpu->least_step_seconds == 0 || gpu->step_seconds < gpu->least_step_seconds)
            gpu->least_step_seconds = gpu->step_seconds;
    }
    release_all(gpu, &self->ended, /*lost=*/false);
}

mz_code mz_bulk_serve(mz_bulk_gpu *gpu, mz_error *error) {
    mz_bulk *bulk = gpu->bulk;
    driver self = {gpu};
    TAILQ_INIT(&self.ended);
    while (!bulk->failure.code) {
        /* An answer must not wait for an idle pipe. */
        if (bulk->cores_at_stream == bulk->cores && mz_bulk_serve_loose_job(bulk))
            continue;
        take_arrivals(&self);
        if (TAILQ_EMPTY(&gpu->held)) {
            if (bulk->closing)
                break;
            mz_bulk_wait(bulk);
            continue;
        }
        pthread_mutex_unlock(&bulk->lock);
        const mz_code code = work(&self, error);
        pthread_mutex_lock(&bulk->lock);
        publish(&self);
        MZ_TRY(code);
    }
    return MZ_OK;
}
