#include "schedule/stage.h"

#include <math.h>

/* What a coroutine is taken to have done at each poll, where work is counted. */
enum { WORK_A_POLL = 20000 };

bool mz_turn_has_time(mz_turn *turn, int64_t work) {
    return !mz_stopwatch_has_run_out(&turn->watch, work) && !mz_run_over(turn->run);
}

bool mz_turn_goes_on(mz_turn *turn, int64_t work) {
    return mz_turn_has_time(turn, work) && !turn->stage->table->is_done(turn->stage->problem);
}

double mz_endless_cost(const void *problem) {
    (void)problem;
    return INFINITY;
}

static bool pauses(void *turn) {
    return !mz_turn_goes_on(turn, WORK_A_POLL);
}

mz_code mz_take_coroutine_turn(mz_turn *turn, void *data, mz_error *error) {
    if (!*turn->state)
        *turn->state = mz_coroutine_create(turn->run, turn->method->body, data);
    if (!*turn->state) {
        turn->ended = true;
        return mz_fail(error, MZ_ERROR_MEMORY, "out of memory for a thread");
    }
    return mz_coroutine_resume(*turn->state, pauses, turn, &turn->watch, &turn->ended, error);
}
