#include "bulk/bulk.h"

#include <math.h>

/* Takes turns without the lock for as long as nothing else could need this core. */
static mz_job_state take_turns(mz_bulk *bulk, mz_bulk_entry *entry) {
    mz_job_state state;
    mz_turn turn;
    pthread_mutex_unlock(&bulk->lock);
    do {
        state = mz_job_next_turn(entry->job, /*wait=*/false, &turn);
        if (state == MZ_JOB_HAS_TURN)
            mz_job_take_turn(entry->job, &turn);
    } while (state == MZ_JOB_HAS_TURN && !entry->shares_gpu && bulk->gpu_state != MZ_GPUS_WORKING);
    pthread_mutex_lock(&bulk->lock);
    return state;
}

static bool goes_to_a_gpu(mz_bulk *bulk, const mz_bulk_entry *entry) {
    if (!entry->shares_gpu || entry->gpu || entry->lost)
        return false;
    if (mz_now() - bulk->began > MZ_WORTH_A_GPU)
        mz_bulk_start_gpus(bulk);
    const double seconds = mz_run_seconds_left(entry->job->run);
    return mz_bulk_insists_on_gpus(bulk) ||
           (mz_bulk_has_room(bulk) && mz_bulk_gpu_is_in_time(bulk, &entry->instance, seconds));
}

/* The job that has had the least goes first. But proofs that all advance a little would all stay
 * unfinished, so one that can end in time stays ahead once the others have had its head start. */
static double urgency(const mz_bulk_entry *entry, bool *deserves_core) {
    const mz_job *job = entry->job;
    const double served = job->stage->scheduler.seconds;
    const double to_proof = mz_stage_seconds_to_proof(job->stage);
    const bool in_reach = isfinite(to_proof) && to_proof < mz_run_seconds_left(job->run);
    *deserves_core = in_reach || served < MZ_LONG_SHOT * job->run->time_limit;
    return in_reach ? fmin(served, mz_head_start(to_proof)) : served;
}

static void queue_for_core(mz_bulk *bulk, mz_bulk_entry *entry) {
    bool deserves_core;
    const int level = ilogb(1 + urgency(entry, &deserves_core) / MZ_SHORTEST_TURN);
    const int first = deserves_core ? 0 : MZ_URGENCIES;
    entry->queue = bulk->waiting_for_core + first + MZ_MIN(level, MZ_URGENCIES - 1);
    TAILQ_INSERT_TAIL(entry->queue, entry, link);
}

static void leave_queue(mz_bulk_entry *entry) {
    if (entry->queue)
        TAILQ_REMOVE(entry->queue, entry, link);
    entry->queue = NULL;
}

/* It goes first, since most often only its end is left. */
void mz_bulk_loosen(mz_bulk *bulk, mz_bulk_entry *entry) {
    leave_queue(entry);
    TAILQ_INSERT_HEAD(&bulk->loose, entry, link);
}

/* A GPU that lets go of the job meanwhile leaves it to this core to make it loose. */
static void serve(mz_bulk *bulk, mz_bulk_entry *entry) {
    entry->on_core = true;
    entry->lost |= bulk->failure.code && !entry->gpu;
    const bool handed_over = goes_to_a_gpu(bulk, entry) && mz_bulk_hand_over(bulk, entry);
    const bool has_turn = !handed_over && !entry->lost;
    const mz_job_state state = has_turn ? take_turns(bulk, entry) : MZ_JOB_HAS_TURN;
    entry->on_core = false;
    if (entry->gpu) {
        if (state != MZ_JOB_WAITS) /* or else it has nothing for a core until its GPU lets go */
            queue_for_core(bulk, entry);
    } else if (state == MZ_JOB_FINISHED || entry->lost) {
        mz_bulk_finish(bulk, entry);
    } else {
        TAILQ_INSERT_TAIL(&bulk->loose, entry, link);
    }
}

bool mz_bulk_serve_loose_job(mz_bulk *bulk) {
    mz_bulk_entry *entry = TAILQ_FIRST(&bulk->loose);
    if (!entry)
        return false;
    TAILQ_REMOVE(&bulk->loose, entry, link);
    serve(bulk, entry);
    return true;
}

/* One turn at a job that a GPU holds. False if there is none, or none that deserves it. */
static bool serve_a_held_job(mz_bulk *bulk, bool if_deserved) {
    const int queues = if_deserved ? MZ_URGENCIES : 2 * MZ_URGENCIES;
    for (int k = 0; k < queues; k++) {
        mz_bulk_entry *entry = TAILQ_FIRST(bulk->waiting_for_core + k);
        if (entry) {
            leave_queue(entry);
            serve(bulk, entry);
            return true;
        }
    }
    return false;
}

void mz_bulk_help_or_wait(mz_bulk *bulk) {
    if (!mz_bulk_serve_loose_job(bulk) && !serve_a_held_job(bulk, /*if_deserved=*/false))
        mz_bulk_wait(bulk);
}

/* The thread of a full GPU needs a processor, and is worth many that search. */
static bool yields_to_a_gpu(const mz_bulk *bulk, int core) {
    return core < MZ_MIN(bulk->gpu_count, bulk->cores - 1) && bulk->gpu[core].engine;
}

/* Keeping the GPUs full comes first, then proofs, and then instances of a core's own. */
mz_code mz_bulk_work(void *shared, int core, mz_error *error) {
    (void)error;
    mz_bulk *bulk = shared;
    int block_size = 1;
    pthread_mutex_lock(&bulk->lock);
    while (bulk->admitted || !(bulk->exhausted || bulk->failure.code)) {
        if (mz_bulk_serve_loose_job(bulk))
            continue;
        const bool has_more = bulk->returned_count || !(bulk->exhausted || bulk->failure.code);
        const bool may_admit = has_more && !bulk->wanting_machine;
        const bool room = bulk->gpu_state != MZ_GPUS_WORKING || mz_bulk_has_room(bulk);
        if (!room && yields_to_a_gpu(bulk, core)) {
            mz_bulk_wait(bulk);
            continue;
        }
        if (may_admit && !room && serve_a_held_job(bulk, /*if_deserved=*/true))
            continue;
        if (may_admit && (room || !mz_bulk_insists_on_gpus(bulk)))
            block_size = mz_bulk_admit(bulk, block_size);
        else
            mz_bulk_help_or_wait(bulk);
    }
    pthread_mutex_unlock(&bulk->lock);
    return MZ_OK;
}
