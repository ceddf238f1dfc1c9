/* One call of a solver: its clock, its budget, and its line to the caller. Thread-safe. */
#pragma once

#include "base/buffer.h"
#include "base/options.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct mz_run {
    const mz_options *options;
    int threads;
    bool owns_thread; /* it is a coroutine's, so that thread-local state is its own */
    bool is_part;     /* of another run, and so silent */
    double began, time_limit;
    atomic_bool stopped;
    _Atomic double next_report;
    _Atomic int64_t starts, nodes;

    pthread_mutex_t lock; /* guards what follows, and serialises the listener */
    mz_status reason;
    double value, bound;
    const char *found_by;
    uint64_t last_note;    /* its hash: a search in several turns would repeat it */
    mz_buffer warnings;    /* a line each, for the result */
    _Atomic double proved; /* see mz_event */
    /* Progress is reported as offset + scale * value, or * 1/value: in the caller's units. */
    double report_offset, report_scale;
    bool report_reciprocal;
} mz_run;

/* Seconds on a monotonic clock. */
double mz_now(void);

/* A time to come on that clock, for pthread_cond_clockwait. */
struct timespec mz_moment_after(double seconds);

/* `endless` says that the method asked for has no default time limit. */
void mz_run_begin(mz_run *run, const mz_options *options, bool endless);
void mz_run_end(mz_run *run);

/* A silent part of a run, on the same clock. */
typedef struct mz_subrun {
    mz_run run;
    mz_options options;
} mz_subrun;

/* It is over after `seconds`, or when its parent is. */
void mz_subrun_begin(mz_subrun *part, mz_run *parent, double seconds);

double mz_run_seconds(const mz_run *run);
double mz_run_seconds_left(const mz_run *run);

/* Whether to stop now. Looks at the clock and the caller's stop function and reports progress,
 * so every loop calls it each few milliseconds. */
bool mz_run_over(mz_run *run);

/* The same for a loop of very light steps: it looks only once in some thousand of them. */
static inline bool mz_run_over_at(mz_run *run, int64_t step) {
    return step % 4096 == 4095 && mz_run_over(run);
}

/* Stops all workers. The first reason given stands. */
void mz_run_stop(mz_run *run, mz_status reason);

/* Why a search that neither proved its answer nor met its target ended. */
mz_status mz_run_reason(mz_run *run);

/* Where the run stands, in the caller's units. */
mz_event mz_run_progress(mz_run *run);

void mz_run_show_value(mz_run *run, double value, const char *found_by);
void mz_run_show_bound(mz_run *run, double bound);

/* A note is about the machine. A warning is about the instance, so the result keeps it too. */
typedef enum mz_remark { MZ_NOTE, MZ_WARNING } mz_remark;
MZ_PRINTF(3, 4) void mz_run_remark(mz_run *run, mz_remark kind, const char *format, ...);
