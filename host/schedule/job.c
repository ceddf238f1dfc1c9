#include "schedule/schedule.h"

#include "schedule/trace.h"

#include <math.h>

void mz_job_init(mz_job *self, mz_stage_giver *next_stage, mz_job_ender *end, mz_run *run,
                 mz_result *result) {
    *self = (mz_job){.next_stage = next_stage,
                     .end = end,
                     .run = run,
                     .result = result,
                     .until = INFINITY,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .changed = PTHREAD_COND_INITIALIZER};
    self->code = mz_trace_open(run->options, &self->trace, &result->failure);
}

bool mz_job_is_out_of_time(const mz_job *self) {
    return mz_run_over(self->run) ||
           (isfinite(self->until) && mz_run_seconds(self->run) >= self->until);
}

void mz_job_fail(mz_job *self, const mz_error *cause) {
    mz_run_stop(self->run, MZ_STATUS_ERROR);
    pthread_mutex_lock(&self->lock);
    if (self->code == MZ_OK) {
        self->code = cause->code;
        self->result->failure = *cause;
    }
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
}

/* Called with the lock held, which it lets go of meanwhile. */
static void advance(mz_job *self) {
    const bool failed = self->code;
    mz_stage *next = NULL;
    mz_error cause;
    self->advancing = true;
    pthread_mutex_unlock(&self->lock);
    self->run->proved = NAN;
    if (!failed && self->next_stage(self, &next, &cause) != MZ_OK) {
        mz_job_fail(self, &cause);
        next = NULL;
    }
    pthread_mutex_lock(&self->lock);
    self->stage = next;
    self->finished = !next;
    self->advancing = false;
    self->closing = false;
    pthread_cond_broadcast(&self->changed);
}

/* Called with the lock held. */
static bool stage_goes_on(mz_job *self) {
    if (!self->stage || self->advancing)
        return false;
    if (self->code || mz_stage_is_over(self->stage) || mz_job_is_out_of_time(self))
        self->closing = true;
    return !self->closing;
}

/* In a bulk run with GPUs. One turn on a core costs more than all else that it does for the job. */
static bool gpus_go_first(const mz_job *self) {
    const mz_options *options = self->run->options;
    return options->open_gpus && options->device.kind != MZ_DEVICE_CPU;
}

mz_job_state mz_job_next_turn(mz_job *self, bool wait, mz_turn *turn) {
    mz_job_state state = MZ_JOB_WAITS;
    pthread_mutex_lock(&self->lock);
    while (!self->finished) {
        if (stage_goes_on(self)) {
            if (mz_stage_choose(self->stage, mz_run_seconds_left(self->run), turn)) {
                state = MZ_JOB_HAS_TURN;
                break;
            }
        } else if (!self->advancing && !self->held && !(self->stage && self->stage->running)) {
            advance(self);
            if (wait || !gpus_go_first(self))
                continue;
            state = MZ_JOB_HAS_NEW_STAGE;
        }
        if (!wait)
            break;
        pthread_cond_wait(&self->changed, &self->lock);
    }
    if (self->finished)
        state = MZ_JOB_FINISHED;
    pthread_mutex_unlock(&self->lock);
    return state;
}

mz_code mz_job_do(mz_job *self, const char *name, mz_job_action *action, void *data,
                  mz_error *error) {
    if (self->trace < 0)
        return action(data, error);
    const double began = mz_run_seconds(self->run);
    MZ_TRY(action(data, error));
    return mz_trace_turn(self, name, -1, began, error);
}

static mz_code take(void *turn, mz_error *error) {
    return mz_stage_take(turn, error);
}

void mz_job_take_turn(mz_job *self, mz_turn *turn) {
    mz_error cause;
    if (mz_job_do(self, turn->method->name, take, turn, &cause) != MZ_OK)
        mz_job_fail(self, &cause);
    pthread_mutex_lock(&self->lock);
    mz_stage_record(self->stage, turn);
    self->cores_took_part |= turn->watch.clock != NULL;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
}

static bool has_work_for_gpus(mz_stage *stage) {
    const mz_method *step = mz_stage_step(stage);
    if (step)
        return mz_is_gpu_step(stage, step);
    const bool insists = stage->run->options->device.kind == MZ_DEVICE_CUDA;
    if ((!insists && stage->order < MZ_SMALL_ORDER) ||
        stage->allowance - stage->scheduler.seconds < MZ_WORTH_A_GPU)
        return false;
    for (int k = stage->step; k < stage->table->count; k++) {
        const mz_method *method = stage->table->methods + k;
        if (method->starts && mz_floor_of(stage, method) > 0)
            return true;
    }
    return false;
}

bool mz_job_hold(mz_job *self, bool wait) {
    pthread_mutex_lock(&self->lock);
    while (!self->finished) {
        self->held = stage_goes_on(self) && has_work_for_gpus(self->stage);
        if (self->held || !wait)
            break;
        pthread_cond_wait(&self->changed, &self->lock);
    }
    const bool held = self->held;
    pthread_mutex_unlock(&self->lock);
    return held;
}

bool mz_job_wants_gpus(const mz_job *self) {
    return !self->closing && !mz_job_is_out_of_time(self) &&
           !self->stage->table->is_done(self->stage->problem);
}

void mz_job_credit_gpu(mz_job *self, int ordinal) {
    pthread_mutex_lock(&self->lock);
    self->gpus |= UINT64_C(1) << ordinal % 64;
    self->stage->beside_gpu = true;
    pthread_mutex_unlock(&self->lock);
}

void mz_job_let_go(mz_job *self) {
    pthread_mutex_lock(&self->lock);
    if (mz_stage_step(self->stage))
        self->stage->lanes[self->stage->step].closed = true;
    self->stage->beside_gpu = false;
    self->held = false;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
}

mz_code mz_job_end(mz_job *self, mz_result **result, mz_error *error) {
    if (self->gpus)
        mz_result_name_devices(self->result, self->cores_took_part, self->gpus);
    mz_trace_close(self->run->options, self->trace);
    return self->end(self, self->code, result, error);
}
