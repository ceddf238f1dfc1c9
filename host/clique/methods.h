/* The table of methods for cliques, and the functions that its rows name. The problem of each is an
 * mz_clique_part. */
#pragma once

#include "clique/part.h"

extern const mz_table MZ_CLIQUE_METHODS;

/* traits.c */
mz_shape mz_shape_of(const mz_graph *graph, const mz_options *options, bool complement);

/* Also there: whether walks do more for the graph than the searches on lists. */
bool mz_suits_walks(const mz_graph *graph, bool complement);

/* The styles that the option "strategy" leaves in, as bits. */
unsigned mz_allowed_styles(const mz_options *options);

/* In counted work. It proves most small graphs, in about the time of starting the threads. */
enum { MZ_BRIEF_PROOF = 300000 };
bool mz_deserves_attempt(const mz_clique_part *part);

typedef mz_code mz_turn_taker(void *part, mz_turn *turn, mz_error *error);

/* search/greedy.c: the first answer and bound; and the same search, to make a clique maximal. */
mz_job_action mz_begin_greedily;
mz_code mz_complete_incumbent(const mz_clique_instance *instance, mz_error *error);

/* part.c: the reductions. */
mz_turn_taker mz_reduce_part;

/* search/walks.c and search/factorization.c */
extern const mz_starts MZ_WALKS;
extern const mz_factor_use MZ_CLIQUE_FACTORS;
void mz_walks_end(mz_clique_part *part);

/* search/annealing.c: simulated annealing, in runs of growing length, each of which is recombined
 * with the incumbent. The row "priced" is led by the prices below. */
mz_turn_taker mz_anneal;
void mz_release_annealer(void *state);

/* search/iterated.c: iterated local search (Andrade, Resende and Werneck, "Fast local search for
 * the maximum independent set problem"). It forces a vertex in, repairs and improves, and undoes
 * most losses. Under a budget, each start is a run of fixed length from the first answer. */
mz_turn_taker mz_iterate, mz_iterate_to_budget;
void mz_release_iterated(void *state);

/* search/specialists.c: the push walk if there are weights, and otherwise the walk over classes. */
mz_turn_taker mz_advance_specialist;
void mz_release_specialist(void *state);
bool mz_classes_are_nearly_tight(const mz_clique_part *part);

/* exact/branching.c. The first is a brief attempt on one thread, which always gives one answer. */
mz_job_action mz_attempt_proof;
mz_turn_taker mz_take_branches;
void mz_release_branches(void *state);
void mz_branching_end(mz_branch_and_bound *branching);

/* packing/packing.c: a cover of the conflicts by cliques, and prices on those. */
mz_turn_taker mz_price_cliques;

/* prover.c: the partition, and the rows whose `body` is one of prover.h. */
mz_turn_taker mz_improve_partition, mz_prove_on_lists, mz_prove_on_matrix;
