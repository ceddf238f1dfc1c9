/* The CPU back end: an engine is one core. */
#ifndef MZ_CPU_ENGINE_H
#define MZ_CPU_ENGINE_H

#include "backend/backend.h"

mz_engine_opener mz_cpu_open;

/* What mz_cpu_open does for a factorization. */
mz_code mz_cpu_open_factor(const struct mz_factor_task *task, int kernel, mz_engine **engine,
                           mz_error *error);

/* Refuses an mz_isa that this processor cannot run. */
mz_code mz_cpu_check_kernel(int kernel, mz_error *error);

#endif
