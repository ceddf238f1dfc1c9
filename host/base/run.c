#include "base/run.h"

#include "base/threads.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

static const double DEFAULT_TIME_LIMIT = 10, REPORT_INTERVAL = 0.05;

double mz_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

struct timespec mz_moment_after(double seconds) {
    const double moment = mz_now() + seconds;
    return (struct timespec){(time_t)moment, (long)(1e9 * (moment - floor(moment)))};
}

void mz_run_begin(mz_run *run, const mz_options *options, bool endless) {
    const double fallback = endless || options->starts ? INFINITY : DEFAULT_TIME_LIMIT;
    *run = (mz_run){
        .options = options,
        .threads = options->threads ? (int)options->threads : mz_available_cores(),
        .began = mz_now(),
        .time_limit = isnan(options->time_limit) ? fallback : options->time_limit,
        .next_report = REPORT_INTERVAL,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .reason = MZ_STATUS_WORK_LIMIT,
        .value = NAN,
        .bound = NAN,
        .found_by = "",
        .proved = NAN,
        .report_scale = 1,
    };
}

void mz_run_end(mz_run *run) {
    free(run->warnings.text);
    pthread_mutex_destroy(&run->lock);
}

static bool parent_is_over(void *parent) {
    return mz_run_over(parent);
}

void mz_subrun_begin(mz_subrun *part, mz_run *parent, double seconds) {
    part->options = *parent->options;
    part->options.listener = NULL;
    part->options.stop = parent_is_over;
    part->options.stop_data = parent;
    part->options.threads = parent->threads;
    part->options.time_limit = fmin(parent->time_limit, mz_run_seconds(parent) + seconds);
    mz_run_begin(&part->run, &part->options, /*endless=*/true);
    part->run.began = parent->began;
    part->run.is_part = true;
}

double mz_run_seconds(const mz_run *run) {
    return mz_now() - run->began;
}

double mz_run_seconds_left(const mz_run *run) {
    return run->time_limit - mz_run_seconds(run);
}

static double reported(const mz_run *run, double value) {
    return run->report_offset + run->report_scale * (run->report_reciprocal ? 1 / value : value);
}

/* Called with the lock held. */
static mz_event progress_of(const mz_run *run) {
    return (mz_event){
        .kind = MZ_EVENT_PROGRESS,
        .message = run->found_by,
        .seconds = mz_run_seconds(run),
        .time_limit = run->time_limit,
        .value = reported(run, run->value),
        .bound = reported(run, run->bound),
        .starts = run->starts,
        .nodes = run->nodes,
        .proved = run->proved,
    };
}

mz_event mz_run_progress(mz_run *run) {
    pthread_mutex_lock(&run->lock);
    const mz_event event = progress_of(run);
    pthread_mutex_unlock(&run->lock);
    return event;
}

static void report_progress(mz_run *run) {
    pthread_mutex_lock(&run->lock);
    const mz_event event = progress_of(run);
    run->options->listener(&event, run->options->listener_data);
    pthread_mutex_unlock(&run->lock);
}

bool mz_run_over(mz_run *run) {
    if (run->stopped)
        return true;
    const mz_options *options = run->options;
    const double seconds = mz_run_seconds(run);
    double due = run->next_report;
    if (options->listener && seconds >= due &&
        atomic_compare_exchange_strong(&run->next_report, &due, seconds + REPORT_INTERVAL))
        report_progress(run);
    if (options->stop && options->stop(options->stop_data))
        mz_run_stop(run, MZ_STATUS_INTERRUPTED);
    else if (seconds >= run->time_limit)
        mz_run_stop(run, MZ_STATUS_TIME_LIMIT);
    return run->stopped;
}

void mz_run_stop(mz_run *run, mz_status reason) {
    pthread_mutex_lock(&run->lock);
    if (!run->stopped)
        run->reason = reason;
    run->stopped = true;
    pthread_mutex_unlock(&run->lock);
}

mz_status mz_run_reason(mz_run *run) {
    pthread_mutex_lock(&run->lock);
    const mz_status reason = run->reason;
    pthread_mutex_unlock(&run->lock);
    return reason;
}

void mz_run_show_value(mz_run *run, double value, const char *found_by) {
    pthread_mutex_lock(&run->lock);
    run->value = value;
    run->found_by = found_by;
    pthread_mutex_unlock(&run->lock);
}

void mz_run_show_bound(mz_run *run, double bound) {
    pthread_mutex_lock(&run->lock);
    run->bound = bound;
    pthread_mutex_unlock(&run->lock);
}

void mz_run_remark(mz_run *run, mz_remark kind, const char *format, ...) {
    char message[MZ_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    uint64_t hash = 0;
    for (const char *c = message; *c; c++)
        hash = 131 * hash + (unsigned char)*c;
    pthread_mutex_lock(&run->lock);
    const bool is_new = hash != run->last_note;
    if (is_new)
        mz_note(run->options, "%s", message);
    if (is_new && kind == MZ_WARNING && !run->is_part)
        mz_buffer_print(&run->warnings, "%s\n", message);
    run->last_note = hash;
    pthread_mutex_unlock(&run->lock);
}

bool mz_stop_if_set(void *data) {
    return __atomic_load_n((const unsigned char *)data, __ATOMIC_RELAXED);
}
