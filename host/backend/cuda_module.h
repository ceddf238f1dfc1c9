/* What the CUDA module exports, and how the library loads it. */
#ifndef MZ_BACKEND_CUDA_MODULE_H
#define MZ_BACKEND_CUDA_MODULE_H

#include "backend/backend.h"
#include "base/options.h"

enum { MZ_SMALL_ORDER = 1024, MZ_SMALL_WORDS = 32 };

typedef struct mz_small_graph {
    mz_conflicts graph;
    int moves; /* of each walk */
    /* The best find, if it is above `value` as given; ties go to the lower start. */
    int64_t value, best_start, starts;
    uint64_t clique[MZ_SMALL_WORDS];
} mz_small_graph;

/* The same starts on each of many graphs, without descents. */
typedef struct mz_many_walks {
    mz_small_graph *graphs;
    int count;
    mz_order order; /* its seed, first start, styles and goal */
    int64_t starts;
    mz_stop *stop; /* asked between launches */
    void *stop_data;
} mz_many_walks;

typedef struct mz_cuda_module {
    const char *version; /* of Motzkin: the seam is private, so both sides must match */
    /* Fails, with the cause and the remedy, unless there is at least one GPU. */
    mz_code (*count_devices)(int *count, mz_error *error);
    mz_engine_opener *open;
    /* The columns a second of the bare product that an engine with these settings uses. */
    mz_code (*time_product)(const mz_task *task, const mz_engine_settings *settings, double seconds,
                            double *rate, int *batch, mz_error *error);
    mz_code (*walk_many)(int ordinal, const mz_many_walks *job, mz_error *error);
} mz_cuda_module;

#define MZ_CUDA_MODULE_FILE "libmotzkin-cuda.so"
#define MZ_CUDA_MODULE_SYMBOL "mz_cuda_entry"

typedef struct mz_gpus {
    const mz_cuda_module *module;
    mz_list ordinals; /* distinct, and present */
} mz_gpus;

/* Loads the module, which then stays loaded, and finds the GPUs that the options name. */
mz_code mz_find_gpus(const mz_options *options, mz_gpus *gpus, mz_error *error);

#endif
