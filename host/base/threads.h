/* Fork and join. */
#ifndef MZ_BASE_THREADS_H
#define MZ_BASE_THREADS_H

#include "base/error.h"

typedef mz_code mz_worker(void *shared, int index, mz_error *error);

/* Runs worker 0 on this thread and the others on threads of their own, and returns the first
 * failure. A worker whose thread the system refuses runs here afterwards, so workers must not
 * wait for one that has not begun. */
mz_code mz_run_workers(int count, mz_worker *worker, void *shared, mz_error *error);

#endif
