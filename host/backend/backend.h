/* The interface to a device, and the steps of the methods that both C and CUDA compile (*_step.h).
 * It may use problem/ and base/. Begin here: an engine takes requests for ranges of starts, and is
 * then advanced, a few milliseconds at a time, until it is idle. */
#pragma once

#include "backend/descent_step.h"
#include "backend/specialist.h"
#include "backend/task.h"

/* Each start is a descent, rounded to a maximal clique, and then a walk.
 * What a start finds depends on the task, the seed, its number and these settings alone. */
typedef struct mz_request {
    uint64_t seed, first;
    int count;
    mz_form form;        /* MZ_NO_DESCENT: the walk begins with the empty clique */
    unsigned styles;     /* see mz_style_of; 0: no rounding, so that a start ends in a point */
    int moves;           /* of each walk; 0 for none */
    int64_t goal;        /* a walk ends at a clique of this value */
    int evaluations;     /* of each descent at most; 0 for the usual limit */
    const mz_task *task; /* for a bulk engine; any other has the one that it was opened for */
    void *owner;         /* comes back in each outcome */
} mz_request;

MZ_INLINE int mz_evaluation_limit(const mz_request *request) {
    return request->evaluations ? request->evaluations : 600;
}

/* News of a start. A walk has some when it improves and when it ends. Of points and factors, a GPU
 * tells only the best of a request. At most one of the three arrays is set. */
typedef struct mz_outcome {
    void *owner;
    uint64_t start;
    int finished;   /* the starts that ended with this one */
    double seconds; /* their share of a GPU's time */

    const uint64_t *clique; /* the walk's best */
    int64_t value;
    bool improved; /* since its last outcome */
    bool by_walk;  /* it is better than the rounded descent */

    const float *point;   /* y, not normalised */
    const double *factor; /* V at the end of an outer iteration */
} mz_outcome;

/* What one advance brought. The arrays belong to the engine, and last until the next advance. */
typedef struct mz_progress {
    const mz_outcome *outcomes;
    int count;
    bool idle;
    int64_t descents, evaluations, moves;
    /* Of a GPU's walk launch: its lanes times its steps, and those in which a lane had work. */
    int64_t lane_steps, busy_lane_steps;
    double step_seconds; /* from a walker's step to its next, waits included; or 0 if unknown */
} mz_progress;

/* A GPU's context, stream and cuBLAS handle. One engine at a time may use it. */
typedef struct mz_gpu mz_gpu;

typedef struct mz_engine_settings {
    mz_gpu *gpu;
    int kernel; /* mz_isa */
    int batch;  /* descents that advance together; 0: what suits the device */
    /* A bulk engine keeps the shapes of its products fixed, since cuBLAS rounds by shape. Its
     * requests must then hold at most MZ_BULK_STARTS. */
    bool repeatable;
} mz_engine_settings;

/* The starts that an instance of a bulk run has at once. These many walkers on a GPU make more than
 * half the moves of a core. One that needs only a few more starts still has MZ_FEW_STARTS. */
enum { MZ_BULK_STARTS = 32, MZ_FEW_STARTS = 8, MZ_BULK_MAX_ORDER = 8192 };

/* A core takes the steps of two walks together, if its request has them. */
enum { MZ_WALKS_ON_A_CORE = 2 };

/* One thread uses an engine, from opening to closing. After a failure it can only be closed.
 * An engine for a core or for factorizations holds one request, which the next replaces. */
typedef struct mz_engine mz_engine;
struct mz_engine {
    mz_code (*submit)(mz_engine *engine, const mz_request *request, mz_error *error);
    mz_code (*advance)(mz_engine *engine, mz_progress *progress, mz_error *error);
    void (*close)(mz_engine *engine);
    int batch;    /* descents that advance together */
    int capacity; /* the most starts that one request may hold */
    char name[MZ_NAME_SIZE];

    /* These two are for a GPU's descents and walks. The first gives the starts on a task that keep
     * it busy, and any thread may ask. The second drops a task's starts and its copy. */
    int (*saturation)(const mz_engine *engine, const mz_task *task);
    void (*forget)(mz_engine *engine, const mz_task *task);
    /* Also a GPU's: advances as many walkers as it holds, for a few milliseconds. The first call
     * sets the task, and walker k begins with the random word `random` + k. */
    mz_code (*advance_specialists)(mz_engine *engine, const mz_specialist_task *task,
                                   uint64_t random, mz_specialist_report *best, mz_error *error);
};

/* On a GPU, a null task opens a bulk engine, which takes requests on any tasks of an order up to
 * MZ_BULK_MAX_ORDER. */
typedef mz_code mz_engine_opener(const mz_task *task, const mz_engine_settings *settings,
                                 mz_engine **engine, mz_error *error);
