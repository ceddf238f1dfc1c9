/* Standard quadratic programs and copositivity. Begin at job.c, and at methods.c for the table of
 * methods. Those are in search/ (descents and their finish), bound/ and exact/, and all work on one
 * best point. It may use schedule/, relax/ and all below, factor.h and clique.h. */
#pragma once

#include "problem/best_point.h"
#include "relax/relax.h"
#include "schedule/schedule.h"

mz_code mz_check_stqp_options(const mz_options *options, mz_error *error);

/* The job of mz_stqp, mz_copositive or mz_bound_matrix. The options must outlive it. */
mz_code mz_begin_stqp_job(mz_problem problem, const mz_matrix *matrix, const mz_options *options,
                          mz_job **job, mz_error *error);

/* Whether a job of mz_stqp should share a GPU with others in a bulk run. */
bool mz_stqp_shares_gpu(const mz_options *options);

/* The bound of that kind alone, on x'Wx. It is valid wherever the run stops. */
mz_code mz_bound_of_kind(mz_best_point *best, mz_bound_kind kind, mz_relaxed *outcome,
                         mz_error *error);

/* Gives a result that holds a clique of the graph the bound that the option "kind" names. */
mz_code mz_bound_graph_by_kind(const mz_graph *graph, mz_run *run, mz_result *result, mz_pool *pool,
                               mz_error *error);
