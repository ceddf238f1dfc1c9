/* The best set within the union of two; see sparse_set.h.
 *
 * Where two independent sets differ, their conflicts make a graph of two sides, and its crowns are
 * a best set of it. On a mesh that takes from each set the regions in which it is the better. */
#include "clique/reduce/rules.h"
#include "clique/search/sparse_set.h"

static mz_code recombine(mz_sparse_set *set, const char *found_by, mz_pool *pool, mz_error *error) {
    mz_incumbent *incumbent = set->problem->incumbent;
    const mz_lists *graph = &set->problem->conflicts;
    int *differing = mz_pool_alloc(pool, graph->n, sizeof *differing), differences = 0;
    int *zeros = mz_pool_alloc(pool, graph->n, sizeof *zeros), *child = set->scratch, size = 0,
        gained;
    bool *in_incumbent = mz_pool_alloc(pool, graph->n, sizeof *in_incumbent);
    if (pool->failed)
        return mz_out_of_memory(error);
    for (int k = mz_set_read_incumbent(set); k-- > 0;)
        in_incumbent[set->scratch[k]] = true;
    for (int v = 0; v < graph->n; v++)
        if (in_incumbent[v] != set->in_best[v])
            differing[differences++] = v;
        else if (in_incumbent[v])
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

mz_code mz_recombine(mz_sparse_set *set, const char *found_by, mz_error *error) {
    mz_pool pool = {0};
    const mz_code code = recombine(set, found_by, &pool, error);
    mz_pool_free(&pool);
    return code == MZ_OK ? mz_set_offer_best(set, MZ_RANK_FIRST, found_by, error) : code;
}
