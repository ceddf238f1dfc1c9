/* Maximum cliques and independent sets. Begin at mz_solve_cliques, which picks a method of method.h
 * by the graph's structure. Those draw on search/ (heuristics), reduce/, bound/ and exact/, which
 * all work on one incumbent. list/ finds many cliques in place of one. It may use multistart/ and
 * all below, factor.h and stqp.h. */
#pragma once

#include "clique/incumbent.h"
#include "clique/restriction.h"
#include "multistart/job.h"

/* One call of mz_clique. */
typedef struct mz_clique_run {
    mz_run run;
    mz_incumbent incumbent;
    mz_result *result;
    mz_pool pool;
} mz_clique_run;

mz_code mz_check_clique_options(const mz_options *options, mz_error *error);

/* If weights are asked for, fails where they could not be read, and notes where there are none. */
mz_code mz_check_weights(const mz_graph *graph, const mz_options *options, mz_error *error);

/* If this fails, there is nothing to end. */
mz_code mz_clique_run_begin(mz_clique_run *self, const mz_graph *graph, const mz_options *options,
                            mz_error *error);

/* `code` is that of the search, whose failure is in the result's. */
mz_code mz_clique_run_end(mz_clique_run *self, mz_code code, mz_result **result, mz_error *error);

/* Searches until the incumbent is satisfied or the budget is spent. */
mz_code mz_solve_cliques(mz_incumbent *incumbent, char devices[static MZ_NAME_SIZE],
                         mz_error *error);

/* The same for a run, with the vertices that its options force, their first answer, and their top
 * K. A plain question has none of these. */
mz_code mz_answer_question(mz_clique_run *whole, mz_error *error);
bool mz_is_plain_question(const mz_options *options);

/* See mz_enumerate. */
mz_code mz_enumerate_cliques(const mz_graph *graph, mz_run *run, mz_clique_sink *sink, void *data,
                             mz_enumeration *outcome, mz_error *error);

/* Gives a result that holds a clique of the graph the bound that the option "kind" names. */
mz_code mz_bound_cliques(const mz_graph *graph, mz_run *run, mz_result *result, mz_pool *pool,
                         mz_error *error);

/* See multistart/job.h. */
bool mz_suits_clique_job(const mz_graph *graph, const mz_options *options);
mz_code mz_begin_clique_job(const mz_graph *graph, const mz_options *options, mz_job **job,
                            mz_error *error);
