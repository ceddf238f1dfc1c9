/* The CPU back end: an engine is one core. */
#ifndef MZ_CPU_ENGINE_H
#define MZ_CPU_ENGINE_H

#include "backend/backend.h"

mz_engine_opener mz_cpu_open;

/* Refuses an mz_isa that this processor cannot run. */
mz_code mz_cpu_check_kernel(int kernel, mz_error *error);

#endif
