/* One matrix, from its program to its verified result. */
#pragma once

#include "stqp/stqp.h"

typedef struct mz_stqp_state {
    const mz_matrix *matrix;
    mz_run run;
    mz_simplex_program program;
    mz_best_point best;
    mz_result *result;
    mz_pool pool;
} mz_stqp_state;

/* Begins the run, and makes the program and an empty result. If this fails there is nothing to end.
 */
mz_code mz_stqp_begin(mz_stqp_state *state, mz_problem problem, const mz_matrix *matrix,
                      const mz_options *options, mz_error *error);

/* `code` is that of the search, whose failure is in the result's. */
mz_code mz_stqp_deliver(mz_stqp_state *state, mz_code code, mz_result **result, mz_error *error);

/* Puts the best point into the result, with its value from the original data. */
void mz_describe_point(mz_stqp_state *state);

/* These actions take a state. The first does what the options "milp-bound" and "export" ask before
 * the search. The others follow the search and mz_describe_point, in exact arithmetic. */
mz_job_action mz_prepare_model, mz_refine_exactly, mz_decide_copositivity;

/* Whether an exact search has gone to its end, and the described result has still a gap. */
bool mz_has_exhausted_doubles(const mz_stqp_state *state);

/* Follows the search with the bound that the option "kind" names, and describes both. */
mz_code mz_bound_program(mz_stqp_state *state, mz_error *error);

static inline bool mz_is_exact(int method) {
    return method >= MZ_METHOD_FACES && method <= MZ_METHOD_MILP2;
}

static inline bool mz_chooses_its_method(const mz_options *options) {
    return options->method == MZ_METHOD_AUTO && !options->no_polish;
}
