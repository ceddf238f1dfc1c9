/* The factorization heuristic of Bomze, Jarre and Rendl, and the two problems that it alone serves:
 * completely positive programs (cp.c) and box QPs (boxqp.c). It may use schedule/, relax/ and all
 * below. Begin at mz_factor_search, which the other problems use too. */
#pragma once

#include "backend/factor_task.h"
#include "base/blas.h"
#include "schedule/schedule.h"
#include "schedule/starts.h"

typedef struct mz_factor_search mz_factor_search;

/* What one kind of problem does with factors. */
typedef struct mz_factor_use {
    /* Sets the search's task, with memory from its pool. It may leave off if the run ends. */
    mz_code (*prepare)(mz_factor_search *search, mz_error *error);
    /* Takes the factor that an outer iteration ended with: n x k by columns, finite and not
     * negative. Called on several threads at once; `scratch` lasts for this call. */
    mz_code (*take)(mz_factor_search *search, const double *v, int64_t start, mz_pool *scratch,
                    mz_error *error);
    /* Whether nothing that `start` could find would be taken. */
    bool (*settled)(mz_factor_search *search, int64_t start);
} mz_factor_use;

struct mz_factor_search {
    const mz_factor_use *use;
    mz_run *run;
    _Atomic int64_t next_start;

    pthread_mutex_t lock; /* guards the making of what follows */
    mz_factor_task task;
    mz_task for_engines;
    mz_blas blas;
    mz_pool pool;
};

/* The starts of a row whose problem has an mz_factor_search as its first member. */
extern const mz_starts MZ_FACTORIZATIONS;

/* The floor of such a row, if the option "method" must name it. There are two rows: a step for a
 * budget of starts, whose variant is true, and a search. */
double mz_named_factor_floor(const void *problem, int budgeted);

mz_factor_search mz_factor_search_for(const mz_factor_use *use, mz_run *run);
void mz_factor_search_end(mz_factor_search *search);

/* Loads OpenBLAS, and holds it to one thread a call until the search ends. */
mz_code mz_factor_search_need_blas(mz_factor_search *search, mz_error *error);

/* The paper's plan for problems that have an optimum of rank one. */
void mz_plan_rank_one(mz_factor_search *search);

/* The jobs of mz_cp and mz_boxqp. The options must outlive them. */
mz_code mz_begin_cp_job(const mz_cp_program *program, const mz_options *options, mz_job **job,
                        mz_error *error);
mz_code mz_begin_boxqp_job(const mz_matrix *box, const mz_options *options, mz_job **job,
                           mz_error *error);
