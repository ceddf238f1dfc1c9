#include "base/threads.h"

#include "base/base.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct call {
    mz_thread_body *body;
    void *shared;
    int index;
    bool threaded;
    pthread_t thread;
    mz_code code;
    mz_error error;
} call;

static void *make_call(void *argument) {
    call *self = argument;
    self->code = self->body(self->shared, self->index, &self->error);
    return NULL;
}

static void fork_call(call *self) {
    self->threaded = pthread_create(&self->thread, NULL, make_call, self) == 0;
}

static mz_code join_call(call *self, mz_error *error) {
    if (self->threaded)
        pthread_join(self->thread, NULL);
    else
        make_call(self);
    return self->code ? mz_fail(error, self->code, "%s", self->error.message) : MZ_OK;
}

mz_code mz_run_threads(int count, mz_thread_body *body, void *shared, mz_error *error) {
    if (count == 1)
        return body(shared, 0, error);
    call *calls = calloc(count, sizeof *calls);
    if (!calls)
        return mz_out_of_memory(error);
    for (int i = 0; i < count; i++) {
        calls[i] = (call){.body = body, .shared = shared, .index = i};
        if (i > 0)
            fork_call(calls + i);
    }
    mz_code first_failure = MZ_OK;
    for (int i = 0; i < count; i++) {
        const mz_code code = join_call(calls + i, first_failure ? NULL : error);
        first_failure = mz_first_failure(first_failure, code);
    }
    free(calls);
    return first_failure;
}

mz_code mz_run_aside(mz_thread_body *body, void *shared, mz_error *error) {
    call aside = {.body = body, .shared = shared};
    fork_call(&aside);
    return join_call(&aside, error);
}
