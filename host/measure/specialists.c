#include "base/options.h"
#include "cpu/kernels.h"
#include "measure/measure.h"

#include <string.h>

/* The moves of a first launch, and more walkers than any GPU holds. */
enum { FIRST_MOVES = 32, MOST_WALKERS = 20000, FIRST_RANDOM = 1 };

/* The GPU tells of the first walker with the best value. So none before it may be as good. */
mz_code mz_compare_specialists(mz_engine *gpu, const mz_specialist_task *task, bool *same,
                               mz_pool *pool, mz_error *error) {
    const size_t bytes = mz_specialist_bytes(task);
    mz_specialist *walker = mz_pool_alloc(pool, bytes, 1);
    mz_specialist_report report;
    if (!walker)
        return mz_out_of_memory(error);
    MZ_TRY(gpu->advance_specialists(gpu, task, FIRST_RANDOM, &report, error));
    for (int k = 0; k < MOST_WALKERS && walker->best < report.value; k++) {
        memset(walker, 0, bytes);
        walker->random = FIRST_RANDOM + k;
        mz_kernels_for(MZ_ISA_PORTABLE)->advance_specialist(task, walker, FIRST_MOVES);
    }
    *same =
        report.value > 0 && walker->best == report.value &&
        !memcmp(report.clique, mz_specialist_best(walker), task->graph.words * sizeof(uint64_t));
    return MZ_OK;
}
