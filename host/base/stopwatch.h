/* Measures the work of a turn in a way that the load of the machine does not change: by the
 * processor time of the thread that does it, or by counting. */
#pragma once

#include "base/base.h"

/* Counted work is in units of about this many seconds. */
#define MZ_WORK_SECONDS 1.5e-9

typedef struct mz_clock {
    double (*wall)(void *data);
    double (*processor)(void *data); /* of the calling thread */
    void *data;
} mz_clock;

extern const mz_clock MZ_SYSTEM_CLOCK;

typedef struct mz_stopwatch {
    const mz_clock *clock; /* null: it counts work */
    double limit;
    double seconds;
    double reading;   /* of the processor time, when `seconds` was last brought up to date */
    double next_look; /* on the wall clock, which is far cheaper to read and never slower */
} mz_stopwatch;

/* It may be started again on another thread, once it has been stopped. */
void mz_stopwatch_start(mz_stopwatch *watch);
void mz_stopwatch_stop(mz_stopwatch *watch);

/* Whether the limit is reached. `work` is what was done since the last call. */
bool mz_stopwatch_has_run_out(mz_stopwatch *watch, int64_t work);
