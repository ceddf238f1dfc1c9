/* A method: one row of a problem's table. It improves the value, the bound or both, in turns, and
 * knows nothing of the other rows. `problem` is always the object that the table is about. */
#pragma once

#include "backend/backend.h"
#include "base/coroutine.h"
#include "schedule/scheduler.h"

typedef enum mz_width {
    MZ_ONE_CORE,  /* one turn at a time, beside those of other methods */
    MZ_EACH_CORE, /* several turns at once, each in a lane with a state of its own */
    MZ_ALL_CORES, /* no other turn runs beside it, and it may start threads */
} mz_width;

typedef struct mz_turn {
    const struct mz_method *method;
    const struct mz_stage *stage;
    mz_run *run;
    int lane;       /* of a core */
    void **state;   /* of the lane: null at first, and released with the stage */
    mz_engine *gpu; /* on which to take the turn; or null */
    double began;   /* on the wall clock */
    double spent;   /* by the method, before this turn */
    mz_standing before;
    mz_stopwatch watch;

    uint64_t stream; /* a random stream of the lane's own */

    mz_report report; /* these two are the method's to set */
    bool ended;       /* its lane has no more to do, and no new lane would have */
} mz_turn;

typedef struct mz_method {
    const char *name;
    mz_aim aim;
    mz_width width;
    /* Its claim on the time before it has shown anything, such as MZ_USUAL. With 0 it does not
     * apply, or not yet. Any thread may ask at any time. */
    double (*floor)(const void *problem, int variant);
    /* The counted work of its beginning, and so of its shortest turn; or null for next to none. */
    double (*cost)(const void *problem);
    mz_code (*take_turn)(void *problem, mz_turn *turn, mz_error *error);
    void (*release)(void *state);
    int variant;                    /* tells apart the rows that share their functions */
    const struct mz_starts *starts; /* if it consists of starts on an engine; see starts.h */
    mz_coroutine_body *body;        /* if it knows nothing of turns, and only polls its run */
    bool takes_gpu_turns;           /* on a GPU that the job has to itself */
} mz_method;

enum { MZ_MAX_METHODS = MZ_MAX_ACCOUNTS };

/* The steps come first. Each that applies has a single turn, of any length, in their order. */
typedef struct mz_table {
    const mz_method *methods;
    int count;
    bool (*is_done)(const void *problem);
    mz_standing (*standing)(const void *problem);
} mz_table;

/* Whether the run goes on and the turn has time left. `work` is what it did since it last asked. */
bool mz_turn_has_time(mz_turn *turn, int64_t work);

/* The same, and the problem is not done. */
bool mz_turn_goes_on(mz_turn *turn, int64_t work);

/* The cost of a step that is always worth all the threads. */
double mz_endless_cost(const void *problem);

/* The end of a row that has a `body`, from `take_turn` on. */
#define MZ_BODY(take_turn, variant, body) take_turn, mz_coroutine_free, variant, NULL, body

/* A turn of the row's `body`. The lane ends when that returns, and mz_coroutine_free releases it.
 */
mz_code mz_take_coroutine_turn(mz_turn *turn, void *data, mz_error *error);
