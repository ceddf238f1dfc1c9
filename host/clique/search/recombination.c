/* The best set within the union of two; see sparse_set.h.
 *
 * Where two independent sets differ, their conflicts make a graph of two sides, and its crowns are
 * a best set of it. On a mesh that takes from each set the regions in which it is the better. */
#include "clique/reduce/rules.h"
#include "clique/search/sparse_set.h"

static void flag_incumbent(mz_incumbent *incumbent, bool *flags) {
    pthread_mutex_lock(&incumbent->lock);
    for (int k = 0; k < incumbent->size; k++)
        flags[incumbent->vertices[k]] = true;
    pthread_mutex_unlock(&incumbent->lock);
}

static mz_code recombine(const mz_sparse_problem *problem, const bool *flags, const char *found_by,
                         mz_pool *pool, mz_error *error) {
    mz_incumbent *incumbent = problem->incumbent;
    const mz_lists *graph = &problem->conflicts;
    int *differing = mz_pool_alloc(pool, graph->n, sizeof *differing), differences = 0;
    int *child = mz_pool_alloc(pool, graph->n, sizeof *child), size = 0, gained;
    int *zeros = mz_pool_alloc(pool, graph->n, sizeof *zeros);
    bool *in_incumbent = mz_pool_alloc(pool, graph->n, sizeof *in_incumbent);
    if (pool->failed)
        return mz_out_of_memory(error);
    flag_incumbent(incumbent, in_incumbent);
    for (int v = 0; v < graph->n; v++)
        if (in_incumbent[v] != flags[v])
            differing[differences++] = v;
        else if (flags[v])
            child[size++] = v;
    mz_graph *sides;
    MZ_TRY(mz_induced_graph(graph, incumbent->weights, differing, differences, zeros,
                            incumbent->run, &sides, error));
    if (!sides)
        return MZ_OK;
    const mz_code code = mz_find_crowns(sides, incumbent->run, child + size, &gained, error);
    mz_graph_free(sides);
    for (; gained > 0; gained--, size++)
        child[size] = differing[child[size]];
    return code ? code : mz_incumbent_improve(incumbent, child, size, found_by, error);
}

mz_code mz_recombine(const mz_sparse_problem *problem, const bool *flags, const char *found_by,
                     mz_error *error) {
    mz_pool pool = {0};
    const mz_code code = recombine(problem, flags, found_by, &pool, error);
    mz_pool_free(&pool);
    int64_t value = 0;
    for (int v = 0; v < problem->conflicts.n; v++)
        value += flags[v] ? mz_weight_of(problem->incumbent->weights, v) : 0;
    if (code != MZ_OK || value <= problem->incumbent->value)
        return code;
    return mz_offer_flagged(problem, flags, MZ_RANK_FIRST, found_by, error);
}
