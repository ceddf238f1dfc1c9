/* Takes instances from the stream. A tiny graph is solved in less time than it takes two cores to
 * pass a lock, so a core takes a block of them, and sees each job through its first steps at once.
 * At the first instance that needs more, the rest of the block goes back for any core to take. */
#include "bulk/bulk.h"
#include "clique/clique.h"

#include <stdlib.h>

typedef struct block {
    mz_instance instances[MZ_LARGEST_BLOCK];
    int count, done;

    /* An outcome is held back until it is known whether another follows it at once. */
    bool holds_outcome;
    mz_result *result;
    mz_code code;
    mz_error error;
} block;

/* Called without the lock, as is all below that does not say otherwise. False at the end. */
static bool take_from_stream(mz_bulk *bulk, block *self, int size) {
    bulk->cores_at_stream++;
    pthread_mutex_lock(&bulk->next_lock);
    for (bool follows = true; follows && self->count < size && !bulk->stream_ended;) {
        mz_instance *instance = self->instances + self->count;
        *instance = (mz_instance){0};
        bulk->stream_ended = !bulk->stream.next(instance, bulk->stream.data);
        self->count += !bulk->stream_ended;
        follows = instance->has_follower;
        instance->has_follower = false;
    }
    const bool goes_on = !bulk->stream_ended;
    pthread_mutex_unlock(&bulk->next_lock);
    bulk->cores_at_stream--;
    return goes_on;
}

static void deliver_held(mz_bulk *bulk, block *self, bool has_follower) {
    if (!self->holds_outcome)
        return;
    mz_instance *instance = self->instances + self->done - 1;
    instance->has_follower = has_follower;
    mz_bulk_deliver(bulk, instance, self->result, self->code, &self->error);
    self->holds_outcome = false;
}

static void finish_instance(mz_bulk *bulk, block *self, mz_result *result, mz_code code,
                            const mz_error *error) {
    deliver_held(bulk, self, /*has_follower=*/true);
    self->done++;
    self->holds_outcome = true;
    self->result = result;
    self->code = code;
    if (code != MZ_OK)
        self->error = *error;
}

/* Under `auto`, no GPU takes such a graph. */
static bool is_tiny(const mz_bulk *bulk, const mz_instance *instance) {
    return instance->graph && instance->graph->n < MZ_SMALL_ORDER &&
           instance->bytes <= MZ_LARGE_FILE && !bulk->one_core.top &&
           !mz_bulk_insists_on_gpus(bulk);
}

/* Takes the lock, and keeps it. The present instance stays admitted. */
static void return_the_rest(mz_bulk *bulk, block *self) {
    deliver_held(bulk, self, /*has_follower=*/false);
    pthread_mutex_lock(&bulk->lock);
    for (int k = self->count - 1; k > self->done; k--) {
        bulk->returned[bulk->returned_count++] = self->instances[k];
        bulk->admitted++;
    }
    pthread_cond_broadcast(&bulk->changed);
}

/* The job has been given a longer turn, after which it is like any other. Takes the lock. */
static void set_loose(mz_bulk *bulk, block *self, mz_job *job, mz_turn *turn) {
    const mz_instance *instance = self->instances + self->done;
    return_the_rest(bulk, self);
    bulk->sharing++;
    pthread_mutex_unlock(&bulk->lock);
    mz_job_take_turn(job, turn);
    mz_bulk_entry *entry = malloc(sizeof *entry);
    if (!entry) {
        mz_result *result = NULL;
        const mz_code code = mz_job_complete(job, &result, &self->error);
        mz_bulk_deliver(bulk, instance, result, code, &self->error);
    }
    pthread_mutex_lock(&bulk->lock);
    if (entry) {
        *entry = (mz_bulk_entry){*instance, job};
        TAILQ_INSERT_HEAD(&bulk->loose, entry, link);
        return;
    }
    mz_bulk_count_down(bulk, &bulk->sharing);
    mz_bulk_count_down(bulk, &bulk->admitted);
}

/* False, and with the lock taken, if the instance is not finished. */
static bool dispatch(mz_bulk *bulk, block *self) {
    mz_instance *instance = self->instances + self->done;
    mz_result *result = NULL;
    mz_error error;
    mz_job *job;
    mz_turn turn;
    mz_code code = mz_bulk_load(bulk, instance, &error);
    if (code == MZ_OK && !is_tiny(bulk, instance)) {
        return_the_rest(bulk, self);
        mz_bulk_place(bulk, instance);
        return false;
    }
    if (code == MZ_OK)
        code = mz_begin_clique_job(instance->graph, &bulk->one_core, &job, &error);
    if (code == MZ_OK && mz_job_take_brief_steps(job, &turn) == MZ_JOB_HAS_TURN) {
        set_loose(bulk, self, job, &turn);
        return false;
    }
    if (code == MZ_OK)
        code = mz_job_end(job, &result, &error);
    finish_instance(bulk, self, result, code, &error);
    return true;
}

/* Called with the lock held. A block counts as one admitted instance. */
int mz_bulk_admit(mz_bulk *bulk, int block_size) {
    block self;
    self.count = 0;
    self.done = 0;
    self.holds_outcome = false;
    if (bulk->returned_count)
        self.instances[self.count++] = bulk->returned[--bulk->returned_count];
    else
        bulk->admitted++;
    pthread_mutex_unlock(&bulk->lock);
    const bool stream_goes_on = self.count || take_from_stream(bulk, &self, block_size);
    bool is_quick = true;
    while (is_quick && self.done < self.count)
        is_quick = dispatch(bulk, &self);
    if (is_quick) {
        deliver_held(bulk, &self, /*has_follower=*/false);
        pthread_mutex_lock(&bulk->lock);
        mz_bulk_count_down(bulk, &bulk->admitted);
    }
    bulk->exhausted |= !stream_goes_on;
    return is_quick ? MZ_MIN(2 * block_size, MZ_LARGEST_BLOCK) : 1;
}
