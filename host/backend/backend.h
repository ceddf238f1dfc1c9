/* The seam between the search and a device. It is coarse: an engine takes an order for a range of
 * starts, and is then advanced, a few milliseconds at a time, until it has filled the order. */
#ifndef MZ_BACKEND_BACKEND_H
#define MZ_BACKEND_BACKEND_H

#include "backend/descent_step.h"
#include "backend/task.h"

/* Each start is a descent, rounded to a maximal clique, and then a walk.
 * What a start finds depends on the task, the seed, its number and these settings alone. */
typedef struct mz_order {
    uint64_t seed, first;
    int count;
    mz_form form;    /* MZ_NO_DESCENT: the walk begins with the empty clique */
    unsigned styles; /* see mz_style_of; 0: no rounding, so that a start ends in a point */
    int moves;       /* of each walk; 0 for none */
    int64_t goal;    /* a walk ends at a clique of this value */
    int evaluations; /* of each descent at most; 0 for the usual limit */
} mz_order;

static inline int mz_evaluation_limit(const mz_order *order) {
    return order->evaluations ? order->evaluations : 600;
}

/* What one advance brought. The arrays belong to the engine, and last until the next advance. */
typedef struct mz_harvest {
    bool filled;
    int finished; /* starts */
    int64_t descents, evaluations, moves;

    /* The best find of a start in the order, finished or not; ties go to the lower start. A
     * clique is at or above the bar. The arrays are null if there is nothing new. */
    const uint64_t *clique;
    const float *point;   /* y, not normalised */
    const double *factor; /* V at the end of an outer iteration */
    int64_t value;        /* of the clique */
    uint64_t start;
    bool by_walk;
} mz_harvest;

typedef struct mz_engine_settings {
    int ordinal; /* of a GPU */
    int kernel;  /* mz_isa */
    int batch;   /* 0: what suits the device */
} mz_engine_settings;

/* One thread uses an engine, from opening to closing. After a failure it can only be closed. */
typedef struct mz_engine mz_engine;
struct mz_engine {
    void (*submit)(mz_engine *engine, const mz_order *order);
    mz_code (*advance)(mz_engine *engine, int64_t bar, mz_harvest *harvest, mz_error *error);
    void (*close)(mz_engine *engine);
    int batch;    /* descents that advance together */
    int capacity; /* the most starts that one order may hold; a GPU needs that many to be busy */
    char name[MZ_NAME_SIZE];
};

typedef mz_code mz_engine_opener(const mz_task *task, const mz_engine_settings *settings,
                                 mz_engine **engine, mz_error *error);

#endif
