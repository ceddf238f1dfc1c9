/* Runs a long computation in turns. It has a thread for its stack, but works only while the caller
 * waits, and pauses wherever it polls its run. So a solver that knows nothing of turns, CaDiCaL and
 * GLPK among them, can share a core with others. */
#pragma once

#include "base/run.h"
#include "base/stopwatch.h"

typedef struct mz_coroutine mz_coroutine;

/* `run` is a silent part of the caller's, for one thread. */
typedef mz_code mz_coroutine_body(void *data, mz_run *run, mz_error *error);

/* Says whether to pause. It is asked at each poll. */
typedef bool mz_pause_test(void *data);

/* Null if memory is short or the system refuses a thread. */
mz_coroutine *mz_coroutine_create(mz_run *parent, mz_coroutine_body *body, void *data);

/* Lets the body work until it pauses or ends, and moves the running stopwatch to its thread
 * meanwhile. Once it has ended, gives its code. Not to be called again then. */
mz_code mz_coroutine_resume(mz_coroutine *coroutine, mz_pause_test *pauses, void *data,
                            mz_stopwatch *watch, bool *ended, mz_error *error);

/* A body that is still at work finds its run over, and is waited for. */
void mz_coroutine_free(void *coroutine);
