/* What the reductions leave of a graph, searched a component at a time.
 *
 * Each component but the largest first gets a brief visit. Those that are still open then take
 * turns, in rounds that grow longer, until one is left to have all the time. Only the largest keeps
 * the state of its methods from round to round. */
#pragma once

#include "clique/part.h"

typedef struct mz_kernel {
    mz_clique_part *whole;   /* whose reduction it is */
    struct mz_piece *pieces; /* that are not yet proved, smallest first */
    int count, next, round;
    struct mz_piece *current;
    int64_t value, bound; /* of the whole graph, by all the components */
    bool *chosen;         /* by vertex of the reduction */
    int *scratch;         /* zeros, for mz_induced_graph */
    const char *found_by; /* these four are of the last component that rose */
    double seconds;
    int64_t repeats, finished_repeats;
    mz_pool pool;
} mz_kernel;

/* A zeroed kernel is ready for this, if its `whole` is set. Gives null at the end. */
mz_code mz_kernel_next_stage(mz_kernel *kernel, mz_job *job, mz_stage **stage, mz_error *error);

/* Lifts what has been chosen by now, makes it maximal and offers it. Frees the kernel. */
mz_code mz_kernel_end(mz_kernel *kernel, mz_error *error);
