/* Semidefinite bounds on a simplex program, as Anstreicher and Burer define them in "D.C. versus
 * copositive bounds for standard QP". Each is certified wherever the run stops. */
#pragma once

#include "relax/splitting.h"
#include "schedule/method.h"
#include "stqp/search/finish.h"

enum { MZ_MAX_CP1_ORDER = 60 };

typedef struct mz_program_relaxation {
    mz_relaxation base;
    mz_splitting splitting; /* for the caller to advance */
    mz_best_point *best;
    mz_bound_kind kind;
    mz_finisher finisher;
    int iterates_seen;
    double threshold; /* of the last projection on the simplex */
    /* For the d.c. bound. */
    double *row_sums;
    double multiplier; /* of sum X = 1 in the last projection, over the penalty */
    mz_pool pool;
} mz_program_relaxation;

/* `kind` is MZ_BOUND_DNN, MZ_BOUND_DC or MZ_BOUND_CP1. Its bounds tighten that of `best`, and the
 * iterates are rounded to points for it. Close it even if opening fails. */
mz_code mz_program_relaxation_open(mz_program_relaxation *self, mz_best_point *best,
                                   mz_bound_kind kind, mz_error *error);
void mz_program_relaxation_close(mz_program_relaxation *self);

/* The same in one go. */
mz_code mz_semidefinite_bound(mz_best_point *best, mz_bound_kind kind, double until,
                              mz_relaxed *outcome, mz_error *error);

/* The DNN bound in turns, with no other beside it. */
mz_code mz_take_dnn_turn(mz_best_point *best, mz_turn *turn, mz_error *error);
void mz_release_dnn(void *state);
