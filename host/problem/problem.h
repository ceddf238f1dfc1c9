/* The data that solvers take and give: graphs, matrices, programs and results, with their
 * generators and exact arithmetic. It may use base/ alone. Begin at graph.h, matrix.h and result.h.
 */
#pragma once

#include "base/error.h"
#include "base/pool.h"

typedef enum mz_problem {
    MZ_PROBLEM_CLIQUE,
    MZ_PROBLEM_STQP,
    MZ_PROBLEM_COPOSITIVE,
    MZ_PROBLEM_BOUND,
    MZ_PROBLEM_CP,
    MZ_PROBLEM_BOXQP
} mz_problem;

/* A sentence on how a file was read, or null. */
typedef struct mz_read_as {
    const char *text;
    bool chosen; /* from several ways, so that people should see it */
} mz_read_as;

/* What the input called each vertex: a name, a number, or its index plus `first`. */
typedef struct mz_labels {
    const char **names;
    int64_t *numbers;
    int first;
} mz_labels;
