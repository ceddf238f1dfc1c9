/* Simplex programs by factorization: min <W, X> with <J, X> = 1. */
#include "base/dense.h"
#include "stqp/part.h"
#include "stqp/search/finish.h"

static const double ONE = 1;

/* Light columns have lost, and finishing a wide one is costly, so only the heavy ones are tried. */
static mz_code take_points(mz_factor_search *search, const double *v, int64_t start,
                           mz_pool *scratch, mz_error *error) {
    enum { TRIED = 8 };
    mz_program_part *part = (mz_program_part *)search;
    mz_best_point *best = part->best;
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
    if (mz_best_point_satisfied(best))
        part->ended_search = true;
    return MZ_OK;
}

static bool points_settled(mz_factor_search *search, int64_t start) {
    return mz_best_point_settled(((mz_program_part *)search)->best, start);
}

static mz_code prepare(mz_factor_search *search, mz_error *error) {
    (void)error;
    const mz_simplex_program *program = ((mz_program_part *)search)->best->program;
    const int n = program->n;
    search->task = (mz_factor_task){.n = n,
                                    .m = 1,
                                    .objective = {MZ_DENSE, n, .values = program->w},
                                    .constraints = {MZ_CONSTANT, n, .constant = 1},
                                    .b = &ONE};
    mz_plan_rank_one(search);
    return MZ_OK;
}

const mz_factor_use MZ_POINT_FACTORS = {prepare, take_points, points_settled};
