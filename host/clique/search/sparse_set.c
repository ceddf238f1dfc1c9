#include "clique/search/sparse_set.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

void mz_sparse_set_init(mz_sparse_set *set, const mz_sparse_problem *problem, uint64_t stream,
                        mz_pool *pool) {
    const size_t n = problem->conflicts.n;
    mz_random philox = mz_random_stream(problem->incumbent->run->options->seed, stream);
    *set = (mz_sparse_set){.problem = problem, .random = mz_random_wide(&philox)};
    MZ_ALLOC(pool, set->arranged, n);
    MZ_ALLOC(pool, set->place, n);
    MZ_ALLOC(pool, set->in_best, n);
    MZ_ALLOC(pool, set->changed, n);
    MZ_ALLOC(pool, set->changes, n + 1);
    MZ_ALLOC(pool, set->scratch, n + 1);
    for (int v = 0; v < (int)n && !pool->failed; v++)
        set->arranged[v] = set->place[v] = v;
}

void mz_set_keep_if_best(mz_sparse_set *set) {
    if (set->value <= set->best_value)
        return;
    set->best_value = set->value;
    while (set->change_count) {
        const int v = set->changes[--set->change_count];
        set->in_best[v] = mz_set_has(set, v);
        set->changed[v] = false;
    }
}

mz_code mz_offer_flagged(const mz_sparse_problem *problem, const bool *flags, int64_t rank,
                         const char *found_by, mz_error *error) {
    int *vertices = malloc(((size_t)problem->conflicts.n + 1) * sizeof *vertices), size = 0;
    if (!vertices)
        return mz_out_of_memory(error);
    for (int v = 0; v < problem->conflicts.n; v++) {
        vertices[size] = v;
        size += flags[v];
    }
    const mz_code code =
        mz_incumbent_offer(problem->incumbent, vertices, size, rank, found_by, error);
    free(vertices);
    return code;
}

mz_code mz_set_offer_best(mz_sparse_set *set, int64_t rank, const char *found_by, mz_error *error) {
    if (!mz_incumbent_wants(set->problem->incumbent, set->best_value, rank))
        return MZ_OK;
    return mz_offer_flagged(set->problem, set->in_best, rank, found_by, error);
}

int mz_set_read_incumbent(mz_sparse_set *set) {
    mz_incumbent *incumbent = set->problem->incumbent;
    pthread_mutex_lock(&incumbent->lock);
    const int size = incumbent->size;
    memcpy(set->scratch, incumbent->vertices, size * sizeof *set->scratch);
    pthread_mutex_unlock(&incumbent->lock);
    return size;
}
