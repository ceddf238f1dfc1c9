#include "base/fork_guard.h"

#include <pthread.h>
#include <stdlib.h>

struct mz_fork_guard {
    pthread_rwlock_t lock;
};

/* It prefers the fork, which several solvers at once would otherwise keep waiting. */
mz_fork_guard *mz_fork_guard_create(void) {
    mz_fork_guard *guard = malloc(sizeof *guard);
    if (guard)
        *guard = (mz_fork_guard){PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP};
    return guard;
}

void mz_fork_guard_free(mz_fork_guard *guard) {
    free(guard);
}

void mz_fork_guard_enter(mz_fork_guard *guard) {
    if (guard)
        pthread_rwlock_rdlock(&guard->lock);
}

void mz_fork_guard_leave(mz_fork_guard *guard) {
    if (guard)
        pthread_rwlock_unlock(&guard->lock);
}

void mz_before_fork(mz_fork_guard *guard) {
    pthread_rwlock_wrlock(&guard->lock);
}

/* In the child, the lock still counts threads that are gone. */
void mz_after_fork(mz_fork_guard *guard, bool in_child) {
    if (in_child)
        *guard = (mz_fork_guard){PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP};
    else
        pthread_rwlock_unlock(&guard->lock);
}
