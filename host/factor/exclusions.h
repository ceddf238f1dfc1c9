/* Constraints that leave a completely positive program no interior.
 *
 * Since X >= 0, a constraint <A, X> = 0 whose entries have one sign says that X_ij = 0 wherever A
 * has an entry: no column of V uses both i and j. Its gradient vanishes at the solutions, so
 * Newton's method on the multipliers stalls there. */
#pragma once

#include "backend/factor_task.h"

/* Does as mz_factor_task_of, but such constraints become the task's exclusions. */
mz_code mz_factor_task_with_exclusions(const mz_cp_program *program, double sign,
                                       mz_factor_task *task, mz_pool *pool, mz_error *error);
