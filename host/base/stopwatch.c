#include "base/stopwatch.h"

#include "base/run.h"

#include <time.h>

static double wall_seconds(void *data) {
    (void)data;
    return mz_now();
}

static double thread_seconds(void *data) {
    (void)data;
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

const mz_clock MZ_SYSTEM_CLOCK = {wall_seconds, thread_seconds};

static void plan_next_look(mz_stopwatch *watch) {
    watch->next_look = watch->clock->wall(watch->clock->data) + watch->limit - watch->seconds;
}

void mz_stopwatch_start(mz_stopwatch *watch) {
    if (!watch->clock)
        return;
    watch->reading = watch->clock->processor(watch->clock->data);
    plan_next_look(watch);
}

void mz_stopwatch_stop(mz_stopwatch *watch) {
    if (!watch->clock)
        return;
    const double reading = watch->clock->processor(watch->clock->data);
    watch->seconds += reading - watch->reading;
    watch->reading = reading;
}

bool mz_stopwatch_has_run_out(mz_stopwatch *watch, int64_t work) {
    if (!watch->clock) {
        watch->seconds += (double)work * MZ_WORK_SECONDS;
    } else if (watch->clock->wall(watch->clock->data) >= watch->next_look) {
        mz_stopwatch_stop(watch);
        plan_next_look(watch);
    }
    return watch->seconds >= watch->limit;
}
