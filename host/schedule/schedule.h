/* Who runs when. It may use the back ends and all below, and knows no problem. Begin here.
 *
 * A job solves one instance, and can be put down between any two turns. It goes through stages,
 * such as a graph and then the components that its reductions leave. Any thread may ask a job for a
 * turn, and a GPU may hold a stage to run its starts.
 *
 *     method.h      a row of a problem's table
 *     scheduler.h   which method is due
 *     stage.h       the lanes and the accounts of one table
 *     starts.h      methods that consist of starts, on a core
 *     feed.h        the same on a GPU
 *     machine.c     one job on all the cores and GPUs; bulk/ runs many at once */
#pragma once

#include "problem/result.h"
#include "schedule/stage.h"

/* In seconds. A GPU takes about one to start, and a run cannot end before it has; and each start
 * waits some hundredths for its launches. Work that is over sooner than this stays on the cores. */
#define MZ_WORTH_A_GPU 0.25

/* Most instances below this order are proved before a thread could start, let alone a GPU. */
enum { MZ_SMALL_ORDER = 128 };

/* Above this order, a pass over the matrix takes long enough to keep all the cores or a GPU busy,
 * and too long for the methods that need thousands of them. */
enum { MZ_LARGE_ORDER = 1024 };

typedef struct mz_job mz_job;

/* Gives the next stage, or null at the end. It is called with no turn running, at first and
 * whenever a stage is over; also once the run is, but not after a failure. */
typedef mz_code mz_stage_giver(mz_job *job, mz_stage **stage, mz_error *error);

/* Frees the job, and delivers its result. `code` is that of its search. */
typedef mz_code mz_job_ender(mz_job *job, mz_code code, mz_result **result, mz_error *error);

struct mz_job {
    mz_stage_giver *next_stage;
    mz_job_ender *end;
    mz_run *run;
    mz_result *result; /* a failure of the search goes in its `failure` */
    double until;      /* on the run's clock: each stage is over by then */
    int trace;         /* a descriptor, or -1 */

    pthread_mutex_t lock; /* guards what follows, and the stage */
    pthread_cond_t changed;
    mz_stage *stage;
    mz_code code;
    atomic_bool closing; /* the stage is over, and waits for its turns and its GPUs */
    bool advancing, held, finished;
    bool cores_took_part;
    _Atomic uint64_t gpus; /* that took part, by their ordinals */
};

void mz_job_init(mz_job *job, mz_stage_giver *next_stage, mz_job_ender *end, mz_run *run,
                 mz_result *result);

typedef enum mz_job_state {
    MZ_JOB_HAS_TURN,
    MZ_JOB_HAS_NEW_STAGE, /* offer it to the GPUs, and then ask again */
    MZ_JOB_WAITS,
    MZ_JOB_FINISHED,
} mz_job_state;

/* A turn that this gives must be taken. With `wait`, it waits for one or for the end. */
mz_job_state mz_job_next_turn(mz_job *job, bool wait, mz_turn *turn);
void mz_job_take_turn(mz_job *job, mz_turn *turn);

/* Runs a long part of `next_stage`, so that the trace shows it. */
typedef mz_code mz_job_action(void *data, mz_error *error);
mz_code mz_job_do(mz_job *job, const char *name, mz_job_action *action, void *data,
                  mz_error *error);

/* Whether the run is over, or `until` has passed. */
bool mz_job_is_out_of_time(const mz_job *job);

/* Stops the job. The first failure stands. */
void mz_job_fail(mz_job *job, const mz_error *cause);

/* Keeps the stage for GPUs, if it has starts for them. With `wait`, it is false only at the end. */
bool mz_job_hold(mz_job *job, bool wait);
void mz_job_let_go(mz_job *job);

/* Whether the stage that is held is still open, and has time left. */
bool mz_job_wants_gpus(const mz_job *job);

/* Says that a GPU, which holds the job, has brought it something. */
void mz_job_credit_gpu(mz_job *job, int ordinal);

/* No thread may be at work on it. */
mz_code mz_job_end(mz_job *job, mz_result **result, mz_error *error);

/* machine.c: takes the job's first turns, as long as they are steps that are worth no thread. Any
 * turn that it leaves must be taken. */
mz_job_state mz_job_take_brief_steps(mz_job *job, mz_turn *turn);

/* Also there: works on the job with every device that its options name, and ends it. */
mz_code mz_job_complete(mz_job *job, mz_result **result, mz_error *error);

/* Fails if the options insist on a device or a kernel that this machine cannot give. */
mz_code mz_check_devices(const mz_options *options, mz_error *error);
