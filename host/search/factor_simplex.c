#include "search/factor_simplex.h"

#include "base/dense.h"
#include "cpu/rounding.h"
#include "search/factor_search.h"
#include "search/finish.h"

#include <math.h>

/* The paper has k = n. Past this many entries, the factor gets fewer columns. */
enum { FACTOR_ENTRIES = 200000 };
static const double ONE = 1;

static void plan(mz_factor_search *search) {
    const int n = search->task.n;
    const mz_factor_plan usual = {.outer = 20, .inner = 20, .identity = true};
    mz_factor_task_plan(&search->task, usual, MZ_MAX(1, MZ_MIN(n, FACTOR_ENTRIES / n)),
                        search->run->options);
}

static mz_code take_cliques(mz_factor_search *search, const double *v, int64_t start,
                            mz_pool *scratch, mz_error *error) {
    const mz_clique_field *field = search->problem;
    const mz_conflicts *graph = field->graph;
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
        if (mz_incumbent_wants(field->incumbent, mz_set_weight(graph, clique), start))
            MZ_TRY(mz_field_offer(field, clique, vertices, start, "factor", error));
    }
    return MZ_OK;
}

static bool cliques_settled(mz_factor_search *search, int64_t start) {
    return mz_incumbent_settled(((mz_clique_field *)search->problem)->incumbent, start);
}

mz_code mz_factor_cliques(const mz_clique_field *field, char devices[static MZ_NAME_SIZE],
                          mz_error *error) {
    mz_incumbent *incumbent = field->incumbent;
    const mz_conflicts *graph = field->graph;
    const int n = graph->n;
    mz_pool pool = {0};
    double *constraint;
    if (!MZ_ALLOC(&pool, constraint, (size_t)n * n))
        return mz_out_of_memory(error);
    /* A run that is over stays so, and makes no start on the unfinished matrix. */
    for (int i = 0; i < n && !mz_run_over(incumbent->run); i++)
        for (int j = 0; j < n; j++)
            if (i == j || mz_bit(mz_conflict_row(graph, i), j))
                constraint[(size_t)i * n + j] =
                    (1 / fmax(1, (double)mz_weight_of(graph->weights, i)) +
                     1 / fmax(1, (double)mz_weight_of(graph->weights, j))) /
                    2;
    mz_factor_search search = {
        incumbent->run,  {n, 1, 0, {MZ_CONSTANT, n, -1}, {MZ_DENSE, n, 0, constraint}, .b = &ONE},
        INFINITY,        take_cliques,
        cliques_settled, (void *)field};
    plan(&search);
    const mz_code code = mz_search_factors(&search, devices, error);
    mz_incumbent_count_starts(incumbent);
    mz_pool_free(&pool);
    return code;
}

/* Light columns have lost, and finishing a wide one is costly, so only the heavy ones are tried. */
static mz_code take_points(mz_factor_search *search, const double *v, int64_t start,
                           mz_pool *scratch, mz_error *error) {
    enum { TRIED = 8 };
    mz_best_point *best = search->problem;
    const size_t n = search->task.n;
    mz_finisher finisher;
    mz_finisher_init(&finisher, best->program, best->run, scratch);
    mz_ranked *columns = mz_pool_alloc(scratch, search->task.k, sizeof *columns);
    if (scratch->failed)
        return mz_out_of_memory(error);
    for (int c = 0; c < search->task.k; c++)
        columns[c] = (mz_ranked){-mz_sum(v + c * n, n), c};
    mz_sort_ranked(columns, search->task.k);
    for (int c = 0; c < MZ_MIN(TRIED, search->task.k) && columns[c].key < -1e-100; c++) {
        for (size_t i = 0; i < n; i++)
            finisher.x[i] = v[columns[c].index * n + i];
        mz_finish(&finisher);
        mz_best_point_offer(best, finisher.x, start, "factor");
    }
    return MZ_OK;
}

static bool points_settled(mz_factor_search *search, int64_t start) {
    return mz_best_point_settled(search->problem, start);
}

mz_code mz_factor_points(mz_best_point *best, char devices[static MZ_NAME_SIZE], mz_error *error) {
    const int n = best->program->n;
    mz_factor_search search = {
        best->run,
        {n, 1, 0, {MZ_DENSE, n, 0, best->program->w}, {MZ_CONSTANT, n, 1}, .b = &ONE},
        INFINITY,
        take_points,
        points_settled,
        best};
    plan(&search);
    const mz_code code = mz_search_factors(&search, devices, error);
    mz_best_point_count_starts(best);
    return code;
}
