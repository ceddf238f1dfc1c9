/* What faces.c shares with mz_search_face_trees. */
#pragma once

#include "stqp/exact/faces.h"

#include <math.h>

/* Threads share a root by its children. */
struct mz_face_root {
    atomic_int next_child, children;
    atomic_bool abandoned;
    bool closed;
};

/* The least improvement that is looked for. Near ties cost the search little, so at small gaps it
 * tells them apart more finely than it must. */
static inline double mz_face_resolution(const mz_simplex_program *program, double value) {
    return mz_program_slack(program, value) * fmin(0.5, 1000 * program->gap);
}
