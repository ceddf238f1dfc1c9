/* A box QP as the methods see it: max x'Qx/2 + c'x on the unit box. The best point holds the
 * negated value. */
#pragma once

#include "factor/factor.h"
#include "problem/best_point.h"
#include "problem/matrix.h"

typedef struct mz_box {
    mz_factor_search factors;
    const mz_matrix *matrix;
    mz_best_point best;
    _Atomic int64_t next_start; /* of the local search */
    atomic_bool bounded;        /* the semidefinite bound has begun */
} mz_box;

extern const mz_table MZ_BOX_METHODS;

/* Takes x, which has room for 2n, up to where no one coordinate gains, and offers it. Returns its
 * negated value. */
double mz_box_ascend(const mz_matrix *box, mz_best_point *best, double *x, int64_t rank,
                     const char *found_by);

/* Coordinate ascent with random kicks, until the turn ends or the start numbered `end`. */
mz_code mz_box_search_locally(mz_box *box, int64_t end, mz_turn *turn, mz_error *error);

/* The factorization of Burer's completely positive form. Unless the option "no-polish" is set,
 * coordinate ascent goes on from each column. */
extern const mz_factor_use MZ_BOX_FACTORS;

/* Whether the options ask for the factorization alone. */
static inline bool mz_box_only_factorizes(const mz_options *options) {
    return options->method == MZ_METHOD_FACTOR || options->no_polish;
}
