#include "schedule/feed.h"

#include "schedule/trace.h"

#include <math.h>
#include <stdlib.h>

/* With several requests open, some walk while another descends, and each can be another method. */
enum { OPEN_REQUESTS = 4 };

typedef struct mz_open_request {
    mz_feed *feed;
    mz_turn turn;
    mz_standing before;
    uint64_t first;
    int unfinished;
    struct mz_open_request *next, **link;
} open_request;

mz_code mz_feed_open(mz_feed *self, mz_job *job, mz_error *error) {
    pthread_mutex_lock(&job->lock);
    *self = (mz_feed){.job = job, .stage = job->stage, .step = mz_stage_step(job->stage)};
    pthread_mutex_unlock(&job->lock);
    const mz_table *table = self->stage->table;
    const mz_method *method = self->step ? self->step : table->methods;
    while (!self->step &&
           (method->aim == MZ_STEP || !method->starts || mz_floor_of(self->stage, method) == 0))
        method++;
    self->starts = method->starts;
    mz_scheduler_init(&self->scheduler, table->count, 1);
    const mz_order order = {method->variant, .on_gpu = true};
    return self->starts->task(self->stage->problem, order, &self->task, error);
}

static void close_request(open_request *open) {
    *open->link = open->next;
    if (open->next)
        open->next->link = open->link;
    free(open);
}

void mz_feed_withdraw(const mz_feed *self, mz_engine *engine) {
    engine->forget(engine, self->task);
}

void mz_feed_close(mz_feed *self) {
    while (self->open) {
        open_request *next = self->open->next;
        free(self->open);
        self->open = next;
    }
    for (int k = 0; k < MZ_MAX_METHODS; k++)
        if (self->states[k])
            self->stage->table->methods[k].release(self->states[k]);
    mz_pool_free(&self->scratch.pool);
}

/* A step goes on after its problem is done, for as long as an open start could win a tie. */
bool mz_feed_goes_on(mz_feed *self) {
    if (!self->task || (self->exhausted && !self->open))
        return false;
    if (!self->step)
        return mz_job_wants_gpus(self->job);
    if (mz_job_is_out_of_time(self->job))
        return false;
    uint64_t lowest = INT64_MAX;
    for (const open_request *open = self->open; open; open = open->next)
        lowest = MZ_MIN(lowest, open->first);
    return self->starts->wants(self->stage->problem, lowest);
}

static mz_turn turn_of(mz_feed *self, int k) {
    return (mz_turn){.method = self->stage->table->methods + k,
                     .stage = self->stage,
                     .run = self->job->run,
                     .stream = mz_stream_of(self->stage, k, self->job->run->threads + self->gpu),
                     .state = self->states + k,
                     .began = mz_run_seconds(self->job->run),
                     .report = {.level = NAN, .seconds_left = NAN}};
}

static int choose(mz_feed *self, mz_standing standing, double *planned) {
    const mz_table *table = self->stage->table;
    if (self->step)
        return (int)(self->step - table->methods);
    mz_bid bids[MZ_MAX_METHODS];
    for (int k = 0; k < table->count; k++) {
        const mz_method *method = table->methods + k;
        const bool runs_here = method->starts && method->aim != MZ_STEP;
        bids[k] = (mz_bid){method->aim, runs_here ? mz_floor_of(self->stage, method) : 0};
    }
    return mz_scheduler_choose(&self->scheduler, bids, standing, INFINITY, planned);
}

static mz_code submit(mz_feed *self, mz_engine *engine, int count, mz_error *error) {
    const mz_standing standing = self->stage->table->standing(self->stage->problem);
    double planned = 0;
    const int k = choose(self, standing, &planned);
    const mz_turn turn = turn_of(self, k);
    const mz_order order = {turn.method->variant, count, self->requests[k], .on_gpu = true};
    mz_request request = self->starts->plan(self->stage->problem, order);
    self->requests[k]++;
    self->exhausted = request.count == 0;
    if (self->exhausted)
        return MZ_OK;
    open_request *open = malloc(sizeof *open);
    if (!open)
        return mz_out_of_memory(error);
    *open =
        (open_request){self, turn, standing, request.first, request.count, self->open, &self->open};
    open->turn.watch.limit = planned;
    if (open->next)
        open->next->link = &open->next;
    self->open = open;
    self->running += request.count;
    request.task = self->task;
    request.owner = open;
    return engine->submit(engine, &request, error);
}

int mz_feed_starts_needed(const mz_feed *self) {
    const bool is_known = self->starts->needed && !self->step;
    return is_known ? self->starts->needed(self->stage->problem) : 0;
}

mz_code mz_feed_supply(mz_feed *self, mz_engine *engine, int share, mz_error *error) {
    const int wanted = MZ_MAX(MZ_MIN(share, MZ_BULK_STARTS), share / OPEN_REQUESTS);
    const int count = engine->saturation ? MZ_MIN(wanted, engine->capacity) : engine->capacity;
    while (!self->exhausted && (!self->running || self->running + count <= share))
        MZ_TRY(submit(self, engine, count, error));
    return MZ_OK;
}

static mz_code finish(open_request *open, mz_error *error) {
    mz_feed *self = open->feed;
    const mz_turn turn = open->turn;
    const mz_outturn outturn = {.method = (int)(turn.method - self->stage->table->methods),
                                .aim = turn.method->aim,
                                .seconds = turn.watch.seconds,
                                .overrun = turn.watch.seconds - turn.watch.limit,
                                .report = turn.report,
                                .before = open->before,
                                .after = self->stage->table->standing(self->stage->problem)};
    if (!self->step)
        mz_scheduler_record(&self->scheduler, &outturn);
    close_request(open);
    return mz_trace_turn(self->job, turn.method->name, self->gpu, turn.began, error);
}

static void credit(mz_feed *self) {
    if (!self->credited)
        mz_job_credit_gpu(self->job, self->gpu);
    self->credited = true;
}

mz_code mz_feeds_advance(mz_engine *engine, mz_progress *progress, mz_error *error) {
    MZ_TRY(engine->advance(engine, progress, error));
    for (int k = 0; k < progress->count; k++) {
        const mz_outcome *outcome = progress->outcomes + k;
        open_request *open = outcome->owner;
        credit(open->feed);
        open->unfinished -= outcome->finished;
        open->feed->running -= outcome->finished;
        if (outcome->finished)
            open->turn.watch.seconds += outcome->seconds;
        MZ_TRY(mz_take_outcome(&open->turn, engine, outcome, &open->feed->scratch, error));
        if (!open->unfinished)
            MZ_TRY(finish(open, error));
    }
    return MZ_OK;
}

/* One launch for each of the starts', so that these methods have about half of the GPU. */
static mz_code take_gpu_turns(mz_feed *self, mz_engine *engine, mz_error *error) {
    for (int k = 0; k < self->stage->table->count && !self->step; k++) {
        const mz_method *method = self->stage->table->methods + k;
        if (!method->takes_gpu_turns || mz_floor_of(self->stage, method) < MZ_USUAL)
            continue;
        mz_turn turn = turn_of(self, k);
        mz_error cause;
        turn.gpu = engine;
        if (mz_stage_take(&turn, &cause) != MZ_OK)
            return mz_blame_device(engine, &cause, error);
        credit(self);
        MZ_TRY(mz_trace_turn(self->job, method->name, self->gpu, turn.began, error));
    }
    return MZ_OK;
}

mz_code mz_feed_run(mz_feed *self, mz_engine *engine, mz_error *error) {
    const int share = engine->saturation ? engine->saturation(engine, self->task) : 1;
    while (mz_feed_goes_on(self)) {
        mz_progress progress;
        MZ_TRY(mz_feed_supply(self, engine, share, error));
        if (self->open)
            MZ_TRY(mz_feeds_advance(engine, &progress, error));
        MZ_TRY(take_gpu_turns(self, engine, error));
    }
    return MZ_OK;
}
