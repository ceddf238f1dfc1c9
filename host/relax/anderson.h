/* Anderson acceleration of a fixed-point iteration v <- v + f(v) on symmetric matrices. Its history
 * is of lower triangles, in floats: the weights are only estimates, and each step is checked. */
#pragma once

#include "base/pool.h"

/* A longer memory saves iterations, and costs half a copy of the iterate a step. */
enum { MZ_ANDERSON_MEMORY = 6 };

typedef struct mz_anderson {
    size_t n, blocks, length;                /* the last counts the triangles' entries */
    int steps;                               /* since the last reset */
    float *residual, *correction;            /* f at the last step, and what was added to v + f */
    float *image_changes, *residual_changes; /* rings of differences */
    double gram[MZ_ANDERSON_MEMORY][MZ_ANDERSON_MEMORY];
} mz_anderson;

/* For iterates of `blocks` matrices of order n. A lack of memory shows in the pool. */
void mz_anderson_init(mz_anderson *anderson, size_t n, size_t blocks, mz_pool *pool);

/* With f = scale * residual, moves v to the mix of recent images v + f whose residuals come nearest
 * to cancelling. */
void mz_anderson_step(mz_anderson *anderson, double *v, const double *residual, double scale);

/* Puts v back to the last plain image, and forgets the past. */
void mz_anderson_retreat(mz_anderson *anderson, double *v);
