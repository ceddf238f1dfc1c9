/* Each kind of bound on a simplex program, by name. */
#ifndef MZ_BOUND_KINDS_H
#define MZ_BOUND_KINDS_H

#include "bound/semidefinite.h"

/* The bound of that kind alone, on x'Wx. It is valid wherever the run stops. */
mz_code mz_bound_of_kind(mz_best_point *best, mz_bound_kind kind, mz_relaxed *outcome,
                         mz_error *error);

#endif
