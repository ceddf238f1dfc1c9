/* One start of the factorization, as it lies in memory on either device. */
#pragma once

#include "backend/factor_task.h"

typedef struct mz_factor_state {
    int iteration;
    double epsilon, tau;
    double exclusion_weight;
    double step,
        trusted_step; /* along -CU: of this iteration, and of the last one that descended */
    double objective, size, residual; /* <C, UU'>, |U|² and |A(UU') - b| */
    double predicted, moved; /* the objective to first order after the last move, and that move² */
    double kept_objective, kept_residual; /* at V */
    double ridge;                         /* on the diagonal of the Gram matrix */
    int converged;                        /* whether the last outer iteration changed nothing */
} mz_factor_state;

/* The arrays of all starts; each start has one part of each. */
typedef struct mz_factor_arrays {
    mz_factor_state *state;
    double *v, *u;         /* n x k: the outer iterate, and V + ΔV_old */
    double *cu, *jacobian; /* CU, and the stacked A_i U */
    double *z, *change;    /* n x k: the next U before it is cut off at 0, and a change to that */
    double *masked;        /* the A_i U where z > 0, one after another; for mz_needs_gram_product */
    double *gram;          /* m x m */
    double *multipliers;   /* MZ_FACTOR_VECTORS vectors of m */
} mz_factor_arrays;

enum { MZ_FACTOR_VECTORS = 6 };

/* Whether the device must multiply `masked` by its transpose between the two halves of a step. */
MZ_INLINE bool mz_needs_gram_product(const mz_factor_task *task) {
    return task->constraints.kind != MZ_SPARSE && task->m > 1;
}

MZ_INLINE int mz_factor_period(const mz_factor_task *task) {
    return task->plan.inner + task->plan.restoring;
}

/* Points the arrays into `memory`, for `starts` starts. Returns the doubles that they take. */
MZ_INLINE size_t mz_factor_lay_out(const mz_factor_task *task, size_t starts, double *memory,
                                   mz_factor_arrays *arrays) {
    const size_t factor = (size_t)task->n * task->k,
                 stack = (size_t)task->constraints.rows * task->k, m = task->m;
    double **const fields[] = {&arrays->v,      &arrays->u,      &arrays->cu,
                               &arrays->z,      &arrays->change, &arrays->jacobian,
                               &arrays->masked, &arrays->gram,   &arrays->multipliers};
    const size_t sizes[] = {factor,
                            factor,
                            factor,
                            factor,
                            factor,
                            stack,
                            mz_needs_gram_product(task) ? stack : 0,
                            m * m,
                            MZ_FACTOR_VECTORS * m};
    size_t used = 0;
    for (size_t i = 0; i < MZ_COUNT(sizes); i++) {
        *fields[i] = memory ? memory + used : NULL;
        used += mz_round_up(starts * sizes[i], 8);
    }
    return used;
}

/* The part of start `index`. */
MZ_INLINE mz_factor_arrays mz_factor_part(const mz_factor_task *task, mz_factor_arrays all,
                                          size_t index) {
    const size_t factor = index * task->n * task->k,
                 stack = index * task->constraints.rows * task->k, m = task->m;
    const mz_factor_arrays part = {
        all.state + index,        all.v + factor,
        all.u + factor,           all.cu + factor,
        all.jacobian + stack,     all.z + factor,
        all.change + factor,      all.masked + (mz_needs_gram_product(task) ? stack : 0),
        all.gram + index * m * m, all.multipliers + index * MZ_FACTOR_VECTORS * m};
    return part;
}
