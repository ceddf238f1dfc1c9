/* Cliques by factorization: max <J, X> with <I + conflicts, X> = 1, where weights make entry (i, j)
 * the mean of 1/w_i and 1/w_j. Each column of each outer iterate is rounded to a maximal clique. */
#include "base/dense.h"
#include "clique/methods.h"
#include "cpu/rounding.h"

#include <math.h>

static const double ONE = 1;

static mz_code take_cliques(mz_factor_search *search, const double *v, int64_t start,
                            mz_pool *scratch, mz_error *error) {
    mz_clique_part *part = (mz_clique_part *)search;
    const mz_clique_instance *instance = &part->instance;
    const mz_conflicts *graph = instance->graph;
    float *y = mz_pool_alloc(scratch, graph->n, sizeof *y);
    int *vertices = mz_pool_alloc(scratch, graph->n, sizeof *vertices);
    uint64_t *clique = mz_pool_alloc(scratch, 2 * graph->words + graph->n, sizeof *clique);
    if (scratch->failed)
        return mz_out_of_memory(error);
    for (int c = 0; c < search->task.k; c++, v += graph->n) {
        const double sum = mz_sum(v, graph->n);
        if (!(sum > 0))
            continue;
        for (int i = 0; i < graph->n; i++)
            y[i] = (float)(v[i] / sum);
        mz_round_to_clique(graph, y, clique, clique + graph->words);
        if (mz_incumbent_wants(instance->incumbent, mz_set_weight(graph, clique), start))
            MZ_TRY(mz_offer_clique(instance, clique, vertices, start, "factor", error));
    }
    if (mz_incumbent_satisfied(part->incumbent))
        part->walks.ended_search = true;
    return MZ_OK;
}

static bool cliques_settled(mz_factor_search *search, int64_t start) {
    return mz_incumbent_settled(((mz_clique_part *)search)->incumbent, start);
}

static mz_code prepare(mz_factor_search *search, mz_error *error) {
    mz_clique_part *part = (mz_clique_part *)search;
    MZ_TRY(mz_part_need_matrix(part, error));
    const mz_conflicts *graph = &part->matrix;
    const int n = graph->n;
    double *constraint;
    if (!part->instance.graph)
        return MZ_OK;
    if (!MZ_ALLOC(&search->pool, constraint, (size_t)n * n))
        return mz_out_of_memory(error);
    for (int i = 0; i < n && !mz_run_over(search->run); i++)
        for (int j = 0; j < n; j++)
            if (i == j || mz_bit(mz_conflict_row(graph, i), j))
                constraint[(size_t)i * n + j] =
                    (1 / fmax(1, (double)mz_weight_of(graph->weights, i)) +
                     1 / fmax(1, (double)mz_weight_of(graph->weights, j))) /
                    2;
    search->task = (mz_factor_task){.n = n,
                                    .m = 1,
                                    .objective = {MZ_CONSTANT, n, .constant = -1},
                                    .constraints = {MZ_DENSE, n, .values = constraint},
                                    .b = &ONE};
    mz_plan_rank_one(search);
    return MZ_OK;
}

const mz_factor_use MZ_CLIQUE_FACTORS = {prepare, take_cliques, cliques_settled};
