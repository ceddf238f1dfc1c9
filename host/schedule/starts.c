#include "schedule/starts.h"

#include "cpu/cpu.h"
#include "schedule/stage.h"

#include <stdlib.h>

/* A core's engine holds one request, which may last for many turns. */
typedef struct core_lane {
    mz_engine *engine;
    mz_request request;
    int requests;
    bool idle;
    mz_scratch scratch;
} core_lane;

mz_request mz_claim_starts(_Atomic int64_t *next, int count, int64_t end,
                           const mz_options *options) {
    const int64_t first = atomic_fetch_add(next, count);
    return (mz_request){.seed = (uint64_t)options->seed,
                        .first = (uint64_t)(first + options->first_start),
                        .count = end ? (int)MZ_MAX(0, MZ_MIN(count, end - first)) : count};
}

mz_form mz_form_for(const mz_options *options) {
    switch (options->method) {
    case MZ_METHOD_QUARTIC:
        return MZ_QUARTIC;
    case MZ_METHOD_PENALTY:
        return MZ_PENALTY;
    case MZ_METHOD_WALK:
        return MZ_NO_DESCENT;
    default:
        return MZ_QUOTIENT;
    }
}

const char *mz_form_name(mz_form form) {
    static const char *const NAMES[] = {"quotient", "quartic", "penalty", "walk"};
    return NAMES[form];
}

mz_code mz_blame_device(const mz_engine *engine, const mz_error *cause, mz_error *error) {
    if (cause->code == MZ_ERROR_REFUTED)
        return mz_fail(error, MZ_ERROR_DEVICE, "%s gave a wrong answer: %.800s", engine->name,
                       cause->message);
    return mz_fail(error, cause->code, "%s", cause->message);
}

mz_code mz_take_outcome(mz_turn *turn, const mz_engine *engine, const mz_outcome *outcome,
                        mz_scratch *scratch, mz_error *error) {
    mz_error cause;
    turn->run->starts += outcome->finished;
    const mz_code code =
        turn->method->starts->take(turn->stage->problem, outcome, scratch, &turn->report, &cause);
    return code == MZ_OK ? MZ_OK : mz_blame_device(engine, &cause, error);
}

/* Beside a GPU, a batch size is meant for the GPU. */
static mz_code open_lane(void *problem, mz_turn *turn, mz_error *error) {
    const mz_options *options = turn->run->options;
    const mz_engine_settings settings = {
        .kernel = options->kernel,
        .batch = options->device.kind == MZ_DEVICE_CUDA ? 0 : (int)options->batch};
    const mz_task *task;
    MZ_TRY(turn->method->starts->task(problem, (mz_order){turn->method->variant}, &task, error));
    if (!task)
        return MZ_OK;
    core_lane *self = calloc(1, sizeof *self);
    if (!self)
        return mz_out_of_memory(error);
    *turn->state = self;
    self->idle = true;
    return mz_cpu_open(task, &settings, &self->engine, error);
}

static mz_code submit(core_lane *self, void *problem, mz_turn *turn, mz_error *error) {
    const mz_order order = {turn->method->variant, self->engine->batch, self->requests};
    self->request = turn->method->starts->plan(problem, order);
    self->requests++;
    turn->ended = self->request.count == 0;
    return turn->ended ? MZ_OK : self->engine->submit(self->engine, &self->request, error);
}

mz_code mz_take_starts(void *problem, mz_turn *turn, mz_error *error) {
    if (!*turn->state)
        MZ_TRY(open_lane(problem, turn, error));
    core_lane *self = *turn->state;
    while (self && mz_turn_has_time(turn, 0)) {
        mz_progress progress;
        if (self->idle)
            MZ_TRY(submit(self, problem, turn, error));
        self->idle = false;
        if (turn->ended || !turn->method->starts->wants(problem, self->request.first))
            break;
        MZ_TRY(self->engine->advance(self->engine, &progress, error));
        for (int k = 0; k < progress.count; k++)
            MZ_TRY(
                mz_take_outcome(turn, self->engine, progress.outcomes + k, &self->scratch, error));
        self->idle = progress.idle;
    }
    return MZ_OK;
}

void mz_release_starts(void *state) {
    core_lane *self = state;
    if (self->engine)
        self->engine->close(self->engine);
    mz_pool_free(&self->scratch.pool);
    free(self);
}
