/* What the CUDA module exports. Choosing a GPU changes a thread's current device, so the library
 * calls all but the first two of these on threads of its own. */
#pragma once

#include "backend/backend.h"

typedef struct mz_cuda_module {
    const char *version; /* of Motzkin: the seam is private, so both sides must match */
    /* Fails, with the cause and the remedy, unless there is at least one GPU. */
    mz_code (*count_devices)(int *count, mz_error *error);
    /* Fills in all but the version of the kernel driver. */
    mz_code (*describe)(int ordinal, mz_gpu_info *info, mz_error *error);
    /* Does all that is slow the first time, such as loading the kernels. */
    mz_code (*open_gpu)(int ordinal, mz_gpu **gpu, mz_error *error);
    void (*close_gpu)(mz_gpu *gpu);
    mz_engine_opener *open;
    /* The columns a second of the bare product that an engine with these settings uses. */
    mz_code (*time_product)(const mz_task *task, const mz_engine_settings *settings, double seconds,
                            double *rate, int *batch, mz_error *error);
    /* What the model expects of the full GPU on an unweighted graph, in a second. */
    mz_code (*predict)(mz_gpu *gpu, const mz_task *task, double *moves, double *evaluations,
                       mz_error *error);
} mz_cuda_module;

#define MZ_CUDA_MODULE_FILE "libmotzkin-cuda.so"
#define MZ_CUDA_MODULE_SYMBOL "mz_cuda_entry"
