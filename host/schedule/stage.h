/* A problem with its table of methods: what each has had, and the states of their lanes. A lane
 * belongs to no thread. The caller keeps threads apart, except in mz_stage_take. */
#pragma once

#include "schedule/method.h"

typedef struct mz_lane {
    void *state;
    bool busy, ended;
} mz_lane;

typedef struct mz_lanes {
    mz_lane *each; /* there is room for one a thread */
    int opened, ended, last;
    bool closed; /* to new ones */
} mz_lanes;

typedef struct mz_stage {
    const mz_table *table;
    void *problem;
    int order; /* of its graph or matrix */
    mz_run *run;
    const mz_clock *clock; /* null: work is counted, and only steps have several turns at once */
    double allowance;      /* the seconds of its scheduled turns after which it is over */

    mz_scheduler scheduler;
    mz_lanes lanes[MZ_MAX_METHODS];
    int step;    /* those before it are done with */
    int running; /* turns */
    bool alone;  /* the one that is running allows no other */
    bool beside_gpu;
    double wall_seconds; /* of the scheduled turns */
} mz_stage;

/* Under a budget of starts it counts work. Close it even if this fails; a zeroed one may be. */
mz_code mz_stage_open(mz_stage *stage, const mz_table *table, void *problem, int order, mz_run *run,
                      mz_error *error);
void mz_stage_close(mz_stage *stage);

/* The step that is due or under way, or null. */
const mz_method *mz_stage_step(mz_stage *stage);

/* Whether the problem is done, the allowance is spent, or no method is left. */
bool mz_stage_is_over(mz_stage *stage);

/* Sets up the next turn for a core. False if there is none until another has ended. */
bool mz_stage_choose(mz_stage *stage, double seconds_left, mz_turn *turn);
mz_code mz_stage_take(mz_turn *turn, mz_error *error);
void mz_stage_record(mz_stage *stage, const mz_turn *turn);

/* The least processor time in which a method says that it can finish the proof; or infinity. */
double mz_stage_seconds_to_proof(const mz_stage *stage);

/* Under `--device cuda`, a step of starts runs on the GPUs alone, since they round differently. */
static inline bool mz_is_gpu_step(const mz_stage *stage, const mz_method *step) {
    return step->starts && stage->run->options->device.kind == MZ_DEVICE_CUDA;
}

/* Lanes count their streams from the top, and starts theirs from 0. */
static inline uint64_t mz_stream_of(const mz_stage *stage, int method, int lane) {
    const int64_t number =
        stage->run->options->first_start + (int64_t)lane * MZ_MAX_METHODS + method;
    return UINT64_MAX - 1 - (uint64_t)number;
}

static inline double mz_floor_of(const mz_stage *stage, const mz_method *method) {
    return method->floor(stage->problem, method->variant);
}

static inline double mz_cost_of(const mz_stage *stage, const mz_method *method) {
    return method->cost ? method->cost(stage->problem) * MZ_WORK_SECONDS : 0;
}
