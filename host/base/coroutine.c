#include "base/coroutine.h"

#include <errno.h>
#include <math.h>
#include <semaphore.h>
#include <stdlib.h>

struct mz_coroutine {
    mz_run *parent;
    mz_subrun part;
    mz_coroutine_body *body;
    void *data;
    pthread_t thread;
    sem_t resumed, paused; /* they hand over all that follows */
    mz_pause_test *pauses;
    void *pause_data;
    mz_stopwatch *watch; /* null once it is cancelled */
    bool cancelled, ended;
    mz_code code;
    mz_error error;
};

static void wait_for(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR) {
    }
}

static void wake(mz_coroutine *self) {
    wait_for(&self->resumed);
    if (self->watch)
        mz_stopwatch_start(self->watch);
}

static void hand_back(mz_coroutine *self) {
    if (self->watch)
        mz_stopwatch_stop(self->watch);
    sem_post(&self->paused);
}

static bool on_poll(void *data) {
    mz_coroutine *self = data;
    if (self->cancelled || mz_run_over(self->parent))
        return true;
    if (self->pauses(self->pause_data)) {
        hand_back(self);
        wake(self);
    }
    return self->cancelled;
}

static void *run_body(void *data) {
    mz_coroutine *self = data;
    wake(self);
    if (!self->cancelled)
        self->code = self->body(self->data, &self->part.run, &self->error);
    self->ended = true;
    hand_back(self);
    return NULL;
}

static void release(mz_coroutine *self) {
    mz_run_end(&self->part.run);
    sem_destroy(&self->resumed);
    sem_destroy(&self->paused);
    free(self);
}

mz_coroutine *mz_coroutine_create(mz_run *parent, mz_coroutine_body *body, void *data) {
    mz_coroutine *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (mz_coroutine){.parent = parent, .body = body, .data = data};
    mz_subrun_begin(&self->part, parent, INFINITY);
    self->part.options.stop = on_poll;
    self->part.options.stop_data = self;
    self->part.run.threads = 1;
    self->part.run.owns_thread = true;
    sem_init(&self->resumed, 0, 0);
    sem_init(&self->paused, 0, 0);
    if (pthread_create(&self->thread, NULL, run_body, self) == 0)
        return self;
    release(self);
    return NULL;
}

mz_code mz_coroutine_resume(mz_coroutine *self, mz_pause_test *pauses, void *data,
                            mz_stopwatch *watch, bool *ended, mz_error *error) {
    self->pauses = pauses;
    self->pause_data = data;
    self->watch = watch;
    mz_stopwatch_stop(watch);
    sem_post(&self->resumed);
    wait_for(&self->paused);
    mz_stopwatch_start(watch);
    self->parent->nodes += atomic_exchange(&self->part.run.nodes, 0);
    *ended = self->ended;
    return self->code ? mz_fail(error, self->code, "%s", self->error.message) : MZ_OK;
}

void mz_coroutine_free(void *coroutine) {
    mz_coroutine *self = coroutine;
    self->cancelled = true;
    self->watch = NULL;
    sem_post(&self->resumed);
    pthread_join(self->thread, NULL);
    release(self);
}
