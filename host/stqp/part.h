/* A program as the methods see it: the whole, or its restriction to the vertices that an optimum
 * can use. It is the problem of the table in methods.c. */
#pragma once

#include "factor/factor.h"
#include "stqp/exact/ladder.h"

typedef struct mz_program_part {
    mz_factor_search factors;
    mz_best_point *best;
    const mz_options *options;
    struct mz_program_part *whole; /* of which it is a restriction; or null */
    bool points_only;              /* a few descents are all that is wanted */
    bool needs_faces;              /* the options name them, or a MILP that GLPK cannot take */

    /* What a step may find, in place of a solution. */
    atomic_bool is_graph, is_restricted;
    int *kept, kept_count;

    pthread_mutex_t lock; /* guards the making of the task and the searches, and the pool */
    mz_task task;
    _Atomic int64_t next_start;
    atomic_bool ended_search; /* a start has satisfied the best point */
    mz_face_search faces;
    mz_ladder ladder;
    mz_pool pool;
    mz_stage stage;
} mz_program_part;

/* Close it even if this fails. A zeroed part may be closed. */
mz_code mz_program_part_open(mz_program_part *part, mz_best_point *best, mz_program_part *whole,
                             bool points_only, mz_error *error);
void mz_program_part_close(mz_program_part *part);

/* Opens the part on the vertices that `whole` keeps, with memory from its pool. */
mz_code mz_open_restriction(mz_program_part *whole, mz_program_part **part, mz_error *error);

/* Gives the whole what its restriction has come to. */
void mz_lift_restriction(const mz_program_part *part);

extern const mz_table MZ_PROGRAM_METHODS;

/* search/: descents, each finished at a KKT point. The first row's variant is true, and it has the
 * few starts that give an exact method its first point; or the budget, if there is one. */
extern const mz_starts MZ_DESCENTS_ON_SIMPLEX;
int64_t mz_first_starts(const mz_program_part *part);
extern const mz_factor_use MZ_POINT_FACTORS;
