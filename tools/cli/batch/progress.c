#include "batch.h"

#include <inttypes.h>
#include <math.h>
#include <time.h>
#include <unistd.h>

enum { BAR = 24 };

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

progress begin_progress(const mz_options *options) {
    const double began = now();
    return (progress){.quiet = mz_options_flag(options, "quiet"),
                      .on_terminal = isatty(STDERR_FILENO),
                      .began = began,
                      .last_shown = began,
                      .first_share = NAN};
}

static void print_duration(double seconds) {
    const int64_t whole = (int64_t)fmin(seconds + 0.5, 1e9);
    fprintf(stderr, "%" PRId64 ":%02d:%02d", whole / 3600, (int)(whole / 60 % 60),
            (int)(whole % 60));
}

/* The time left is by the pace of this run, which may have resumed part of the way in. */
void show_batch_progress(progress *self, const journal *results, double fed, double finished) {
    const double time = now();
    const tally *counts = &results->counts;
    const double share = fed * finished;
    if (isnan(self->first_share) && counts->written)
        self->first_share = counts->kept ? share : 0;
    if (self->quiet || time < self->last_shown + (self->on_terminal ? 0.1 : 5))
        return;
    self->last_shown = time;
    fputs(self->on_terminal ? "\r\033[K" : "", stderr);
    if (!isnan(share)) {
        const int filled = (int)(share * BAR);
        fprintf(stderr, "[%.*s%*s] %2.0f%%  ", filled, "########################", BAR - filled, "",
                floor(100 * share));
    }
    fprintf(stderr, "%" PRId64 " done", counts->kept + counts->written);
    if (counts->failed)
        fprintf(stderr, ", %" PRId64 " failed", counts->failed);
    if (share > self->first_share) {
        fputs("  ", stderr);
        print_duration((time - self->began) * (1 - share) / (share - self->first_share));
        fputs(" left", stderr);
    }
    fputs(self->on_terminal ? "" : "\n", stderr);
}

void show_batch_summary(const progress *self, const journal *results) {
    const tally *counts = &results->counts;
    if (self->quiet)
        return;
    fprintf(stderr, "%s%" PRId64 " results in %.3g s", self->on_terminal ? "\r\033[K" : "",
            counts->written, now() - self->began);
    if (counts->kept)
        fprintf(stderr, ", after %" PRId64 " from before", counts->kept);
    if (counts->replaced)
        fprintf(stderr, "; %" PRId64 " in place of earlier lines", counts->replaced);
    if (counts->warned)
        fprintf(stderr, "; %" PRId64 " with \"warnings\"", counts->warned);
    if (counts->failed)
        fprintf(stderr, "; %" PRId64 " failed, with the status \"error\"", counts->failed);
    fputs(was_interrupted() ? "; interrupted, and --resume goes on\n" : "\n", stderr);
}
