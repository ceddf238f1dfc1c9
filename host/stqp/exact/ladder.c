#include "stqp/exact/ladder.h"

#include <math.h>

/* Each step should take this many times the nodes of the last, which wastes least if the run may
 * end at any time. One that takes the second many is given up for a lower one. */
static const double GROWTH = 2, MOST_GROWTH = 12;

/* Fewer nodes say little of a tree's growth. */
static const double FEWEST_NODES = 10000;

static void begin_step(mz_ladder *self, double step) {
    self->step = step;
    mz_face_search_restart(&self->faces, self->proved + step);
    mz_face_search_begin_pass(&self->faces, (int64_t)(MOST_GROWTH * self->last_nodes));
}

mz_code mz_ladder_init(mz_ladder *self, mz_best_point *best, mz_pool *pool, mz_error *error) {
    self->last_nodes = FEWEST_NODES;
    self->proved = best->bound;
    MZ_TRY(mz_face_search_init(&self->faces, best, pool, error));
    begin_step(self, (best->value - self->proved) / 16);
    return MZ_OK;
}

/* The logarithm of the nodes is taken to be linear in the ceiling. */
bool mz_ladder_step(mz_ladder *self) {
    if (!mz_face_search_end_pass(&self->faces)) {
        self->last_nodes *= 1.5;
        begin_step(self, self->step / 2);
        return true;
    }
    const double nodes = fmax((double)self->faces.nodes, FEWEST_NODES);
    const double grew = nodes / self->last_nodes;
    self->last_nodes = nodes;
    self->proved = self->faces.ceiling;
    if (self->proved >= self->faces.best->value)
        return false;
    begin_step(self, self->step * fmin(1.5, log(GROWTH) / log(fmax(grew, 1.1))));
    return true;
}

mz_code mz_ladder_take_turn(mz_ladder *self, mz_turn *turn, mz_error *error) {
    bool is_last;
    MZ_TRY(mz_face_search_join(&self->faces, turn, &is_last, error));
    if (!is_last)
        return MZ_OK;
    if (!self->faces.halted)
        turn->report.level = -self->faces.ceiling;
    if (!mz_ladder_step(self))
        self->faces.finished = true;
    return MZ_OK;
}
