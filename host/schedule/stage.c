#include "schedule/stage.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

mz_code mz_stage_open(mz_stage *self, const mz_table *table, void *problem, int order, mz_run *run,
                      mz_error *error) {
    *self = (mz_stage){.problem = problem,
                       .order = order,
                       .run = run,
                       .clock = run->options->starts ? NULL : &MZ_SYSTEM_CLOCK,
                       .allowance = INFINITY};
    mz_lane *lanes = calloc((size_t)table->count * run->threads, sizeof *lanes);
    if (!lanes)
        return mz_out_of_memory(error);
    self->table = table;
    self->lanes[0].each = lanes; /* which owns them */
    for (int k = 1; k < table->count; k++)
        self->lanes[k].each = lanes + (size_t)k * run->threads;
    mz_scheduler_init(&self->scheduler, table->count, self->clock ? run->threads : 1);
    return MZ_OK;
}

static void release_state(const mz_method *method, void **state) {
    if (*state)
        method->release(*state);
    *state = NULL;
}

void mz_stage_close(mz_stage *self) {
    for (int k = 0; self->table && k < self->table->count; k++)
        for (int lane = 0; lane < self->lanes[k].opened; lane++)
            release_state(self->table->methods + k, &self->lanes[k].each[lane].state);
    free(self->lanes->each);
    self->lanes->each = NULL;
    self->table = NULL;
}

static bool has_ended(const mz_lanes *lanes) {
    return lanes->closed && lanes->ended == lanes->opened;
}

const mz_method *mz_stage_step(mz_stage *self) {
    for (; self->step < self->table->count; self->step++) {
        const mz_method *method = self->table->methods + self->step;
        const mz_lanes *lanes = self->lanes + self->step;
        if (method->aim != MZ_STEP)
            break;
        if (!has_ended(lanes) && (lanes->opened || mz_floor_of(self, method) > 0))
            return method;
    }
    return NULL;
}

bool mz_stage_is_over(mz_stage *self) {
    if (self->table->is_done(self->problem))
        return true;
    if (mz_stage_step(self))
        return false;
    if (self->scheduler.seconds >= self->allowance)
        return true;
    for (int k = self->step; k < self->table->count; k++)
        if (!has_ended(self->lanes + k) && mz_floor_of(self, self->table->methods + k) > 0)
            return false;
    return !self->running;
}

/* The lanes that have begun go round, so that none keeps its work waiting. -1 if all are taken. */
static int free_lane(const mz_stage *self, int k) {
    const mz_lanes *lanes = self->lanes + k;
    for (int tried = 1; tried <= lanes->opened; tried++) {
        const int lane = (lanes->last + tried) % lanes->opened;
        if (!lanes->each[lane].busy && !lanes->each[lane].ended)
            return lane;
    }
    const int most = self->table->methods[k].width == MZ_EACH_CORE ? self->run->threads : 1;
    return lanes->opened < most && !lanes->closed ? lanes->opened : -1;
}

static bool runs_alone(const mz_stage *self, const mz_method *method) {
    return method->width == MZ_ALL_CORES || (!self->clock && method->aim != MZ_STEP);
}

static bool begin_turn(mz_stage *self, int k, double seconds, mz_turn *turn) {
    const mz_method *method = self->table->methods + k;
    mz_lanes *lanes = self->lanes + k;
    const int lane = free_lane(self, k);
    if (lane < 0)
        return false;
    lanes->opened = MZ_MAX(lanes->opened, lane + 1);
    lanes->last = lane;
    lanes->each[lane].busy = true;
    self->running++;
    self->alone = runs_alone(self, method);
    *turn = (mz_turn){.method = method,
                      .stage = self,
                      .run = self->run,
                      .lane = lane,
                      .stream = mz_stream_of(self, k, lane),
                      .spent = self->scheduler.accounts[k].seconds,
                      .state = &lanes->each[lane].state,
                      .watch = {method->aim == MZ_STEP ? NULL : self->clock, seconds},
                      .report = {.level = NAN, .seconds_left = NAN}};
    return true;
}

/* A beginning cannot be interrupted, so one that would outlast the run is the last resort. */
static mz_bid bid_of(const mz_stage *self, int k, double seconds_left) {
    const mz_method *method = self->table->methods + k;
    mz_bid bid = {method->aim};
    if (method->aim != MZ_STEP && !has_ended(self->lanes + k))
        bid.floor = mz_floor_of(self, method);
    if (bid.floor == 0)
        return bid;
    bid.cost = mz_cost_of(self, method);
    if (self->clock && !self->lanes[k].opened && bid.cost > seconds_left)
        bid.floor *= DBL_EPSILON;
    bid.busy = free_lane(self, k) < 0;
    bid.blocked = runs_alone(self, method) && self->running;
    return bid;
}

/* The processor time that the rest of the run will bring, at the load that it has seen. */
static double horizon(const mz_stage *self, double seconds_left) {
    const double allowed = self->allowance - self->scheduler.seconds;
    if (!self->clock || self->wall_seconds == 0)
        return allowed;
    const double cores = self->run->threads * self->scheduler.seconds / self->wall_seconds;
    return fmin(allowed, seconds_left * cores);
}

bool mz_stage_choose(mz_stage *self, double seconds_left, mz_turn *turn) {
    if (self->alone)
        return false;
    const mz_method *step = mz_stage_step(self);
    if (step)
        return !mz_is_gpu_step(self, step) && begin_turn(self, self->step, INFINITY, turn);
    mz_bid bids[MZ_MAX_METHODS];
    for (int k = 0; k < self->table->count; k++)
        bids[k] = bid_of(self, k, seconds_left);
    mz_standing standing = self->table->standing(self->problem);
    if (self->beside_gpu) /* which searches, and cannot bound */
        standing.lean *= MZ_FAVOURITE;
    double seconds;
    const int due = mz_scheduler_choose(&self->scheduler, bids, standing,
                                        horizon(self, seconds_left), &seconds);
    if (due < 0 || !begin_turn(self, due, seconds, turn))
        return false;
    turn->before = standing;
    if (self->clock)
        turn->began = self->clock->wall(self->clock->data);
    return true;
}

mz_code mz_stage_take(mz_turn *turn, mz_error *error) {
    mz_stopwatch_start(&turn->watch);
    const mz_code code = turn->method->take_turn(turn->stage->problem, turn, error);
    turn->ended |= turn->method->aim == MZ_STEP;
    if (turn->ended)
        release_state(turn->method, turn->state);
    mz_stopwatch_stop(&turn->watch);
    return code;
}

/* A turn that ends early gets nothing back, or a lane that finds no work would be asked for ever.
 */
static void record_scheduled(mz_stage *self, int k, const mz_turn *turn) {
    const mz_stopwatch *watch = &turn->watch;
    const double cores = turn->method->width == MZ_ALL_CORES ? self->scheduler.threads : 1;
    const double seconds = self->clock ? watch->seconds : fmax(watch->seconds, watch->limit);
    const mz_outturn outturn = {.method = k,
                                .aim = turn->method->aim,
                                .seconds = cores * seconds,
                                .overrun = fmax(0, cores * seconds - watch->limit),
                                .report = turn->report,
                                .before = turn->before,
                                .after = self->table->standing(self->problem)};
    mz_scheduler_record(&self->scheduler, &outturn);
    if (self->clock)
        self->wall_seconds += cores * (self->clock->wall(self->clock->data) - turn->began);
    const mz_account *account = self->scheduler.accounts + k;
    if (!isnan(account->seconds_left))
        self->run->proved = account->seconds / (account->seconds + account->seconds_left);
}

void mz_stage_record(mz_stage *self, const mz_turn *turn) {
    const int k = (int)(turn->method - self->table->methods);
    mz_lanes *lanes = self->lanes + k;
    lanes->each[turn->lane].busy = false;
    lanes->each[turn->lane].ended = turn->ended;
    lanes->ended += turn->ended;
    lanes->closed |= turn->ended;
    self->running--;
    self->alone = false;
    if (turn->method->aim != MZ_STEP)
        record_scheduled(self, k, turn);
}

double mz_stage_seconds_to_proof(const mz_stage *self) {
    double least = INFINITY;
    for (int k = 0; k < self->scheduler.count; k++)
        least = fmin(least, self->scheduler.accounts[k].seconds_left);
    return least;
}
