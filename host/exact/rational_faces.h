/* Copositivity in rational arithmetic: the face search of faces.h, without square roots, looking
 * for a value below 0. */
#ifndef MZ_EXACT_RATIONAL_FACES_H
#define MZ_EXACT_RATIONAL_FACES_H

#include "base/run.h"
#include "problem/rational.h"

typedef enum mz_decision { MZ_UNDECIDED, MZ_COPOSITIVE, MZ_NOT_COPOSITIVE } mz_decision;

/* Gives up when the run is over, or its clock shows `until`. If the matrix is not copositive,
 * `witness`, which holds n zeros, gets a point of the simplex with x'Qx < 0. */
mz_code mz_decide_copositive(const mz_matrix *matrix, mz_run *run, double until,
                             mz_decision *decision, mpq_t *witness, mz_error *error);

#endif
