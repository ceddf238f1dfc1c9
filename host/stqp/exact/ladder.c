#include "stqp/exact/ladder.h"

#include <math.h>

/* Each step should take this many times longer than the last. */
static const double GROWTH = 4;

/* Shorter times are mostly noise. */
static const double SHORTEST = 2e-3;

mz_code mz_ladder_init(mz_ladder *self, mz_best_point *best, mz_pool *pool, mz_error *error) {
    *self = (mz_ladder){.last_seconds = SHORTEST, .proved = best->bound};
    return mz_face_search_init(&self->faces, best, pool, error);
}

static void begin_step(mz_ladder *self, double step) {
    self->step = step;
    self->seconds = 0;
    mz_face_search_restart(&self->faces, self->proved + step);
}

/* The logarithm of the time is taken to be linear in the ceiling. */
static void plan_next_step(mz_ladder *self, double seconds_left) {
    const double seconds = fmax(self->seconds, SHORTEST), grew = seconds / self->last_seconds;
    const double affordable = 0.8 * seconds_left / seconds;
    const double wanted = affordable < 2 * GROWTH ? affordable : fmin(GROWTH, sqrt(affordable));
    self->exhausted = wanted < 1.2 || self->faces.ceiling >= self->faces.best->value;
    self->last_seconds = seconds;
    self->proved = self->faces.ceiling;
    if (!self->exhausted)
        begin_step(self, self->step * fmin(1.5, log(wanted) / log(fmax(grew, 1.1))));
}

mz_code mz_ladder_climb(mz_ladder *self, double until, double share, mz_error *error) {
    mz_best_point *best = self->faces.best;
    mz_run *run = best->run;
    if (self->step == 0)
        begin_step(self, (best->value - self->proved) / 16);
    while (!self->exhausted && !mz_best_point_done(best) && mz_run_seconds(run) < until) {
        const double began = mz_run_seconds(run);
        const double patience = 4 * GROWTH * self->last_seconds - self->seconds;
        MZ_TRY(mz_face_search_run(&self->faces, fmin(until, began + patience), INT64_MAX, error));
        self->seconds += mz_run_seconds(run) - began;
        if (mz_face_search_progress(&self->faces) == 1) {
            plan_next_step(self, share * mz_run_seconds_left(run));
        } else if (self->seconds >= 4 * GROWTH * self->last_seconds) {
            self->last_seconds *= 1.5;
            begin_step(self, self->step / 2);
        }
    }
    return MZ_OK;
}
