/* Maximum cliques and independent sets. Begin at job.c, and at methods.c for the table of methods.
 * Those are in search/ (heuristics), reduce/, bound/ and exact/, and all work on one incumbent.
 * list/ finds many cliques in place of one. It may use schedule/ and all below, and factor.h. */
#pragma once

#include "clique/kernel.h"
#include "relax/relax.h"

mz_code mz_check_clique_options(const mz_options *options, mz_error *error);

/* If weights are asked for, fails where they could not be read, and notes where there are none. */
mz_code mz_check_weights(const mz_graph *graph, mz_run *run, mz_error *error);

/* The job of mz_clique. The options must outlive it. */
mz_code mz_begin_clique_job(const mz_graph *graph, const mz_options *options, mz_job **job,
                            mz_error *error);

/* Whether it should share a GPU with others in a bulk run. */
bool mz_clique_shares_gpu(const mz_graph *graph, const mz_options *options);

/* The length of the walks that a GPU would begin with. */
int64_t mz_first_walk_moves(const mz_graph *graph, const mz_options *options);

/* The stages that find a best clique, for any job to go through. Zeroed but for its incumbent, it
 * is ready. */
typedef struct mz_clique_search {
    mz_incumbent *incumbent;
    mz_clique_part whole;
    mz_kernel kernel;
} mz_clique_search;

/* As mz_job's `next_stage`. Once that has given null, or the job has failed, end the search. The
 * incumbent has its last clique and bound only then. Ending it again does nothing. */
mz_code mz_clique_search_next(mz_clique_search *search, mz_job *job, mz_stage **stage,
                              mz_error *error);
mz_code mz_clique_search_end(mz_clique_search *search, mz_error *error);

/* All of that, as a job of its own on the whole machine. */
mz_code mz_solve_cliques(mz_incumbent *incumbent, mz_error *error);

/* See mz_enumerate. */
mz_code mz_enumerate_cliques(const mz_graph *graph, mz_run *run, mz_clique_sink *sink, void *data,
                             mz_enumeration *outcome, mz_error *error);

/* The colouring bound, θ or θ', as the option "kind" names. The run ends early if the bound comes
 * down to `clique`, the size of one that is known. */
mz_code mz_bound_cliques(const mz_conflicts *graph, int clique, mz_run *run, mz_relaxed *outcome,
                         mz_error *error);
