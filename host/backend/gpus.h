/* The GPUs that a run may use: loading the module, and keeping each device open once it is. */
#pragma once

#include "backend/cuda_module.h"
#include "base/options.h"

/* Zeroed, it has found nothing yet. */
typedef struct mz_gpus {
    const mz_cuda_module *module;
    mz_list ordinals;             /* distinct, and present */
    mz_gpu *opened[MZ_MAX_LIST];  /* or null */
    uint64_t failed;              /* a bit for each that would not open */
    mz_error failure;             /* of the first of those */
    struct mz_start_up *start_up; /* that is under way, or null */
} mz_gpus;
_Static_assert(MZ_MAX_LIST <= 64, "each GPU has a bit");

/* Whether there is a module and a driver. It loads neither, so it is quick. */
bool mz_gpus_may_exist(const mz_options *options);

/* Loads the module, which then stays loaded, and finds the GPUs that the options name. It does
 * nothing if `gpus` has them already. */
mz_code mz_find_gpus(const mz_options *options, mz_gpus *gpus, mz_error *error);

#define MZ_START_UP_THREAD "motzkin-opening"

#define MZ_NO_GPU_THREAD "cannot start a thread for the GPU"

typedef bool mz_patience(void *data);

/* Finds and opens the GPUs, unless that is done. It can take seconds and cannot be cut short, so
 * it has a thread that nobody joins. This waits only while `is_patient`, and leaves `start_up` set
 * if that was too short. A later call waits on. */
mz_code mz_start_gpus(const mz_options *options, mz_gpus *gpus, mz_patience *is_patient, void *data,
                      mz_error *error);
void mz_abandon_start_up(mz_gpus *gpus);

/* An engine on the GPU at `index` of the list, which is opened if it was not. Call this, and the
 * engine, on a thread of the library's own. */
mz_code mz_open_gpu_engine(mz_gpus *gpus, int index, const mz_task *task,
                           mz_engine_settings settings, mz_engine **engine, mz_error *error);

/* Their engines must be closed. A start-up is abandoned. Any thread may call this. */
void mz_close_gpus(mz_gpus *gpus);
