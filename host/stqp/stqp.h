/* Standard quadratic programs and copositivity. Begin at mz_solve_stqp, and at auto.c for the
 * default. They draw on search/ (descents and their finish), bound/ and exact/, which all work on
 * one best point. It may use multistart/, relax/ and all below, factor.h and clique.h. */
#pragma once

#include "multistart/job.h"
#include "relax/relax.h"
#include "stqp/search/descents.h"

typedef struct mz_stqp_state {
    const mz_matrix *matrix;
    mz_run run;
    mz_simplex_program program;
    mz_best_point best;
    mz_result *result;
    mz_pool pool;
} mz_stqp_state;

typedef mz_code mz_stqp_method(mz_stqp_state *state, mz_error *error);

/* Makes the program and a result, calls `method`, which ends with mz_describe_point, and delivers.
 */
mz_code mz_run_stqp(mz_problem problem, const mz_matrix *matrix, const mz_options *options,
                    bool endless, mz_stqp_method *method, mz_result **result, mz_error *error);

mz_stqp_method mz_bound_program, mz_decide_copositivity;

mz_code mz_solve_stqp(mz_stqp_state *state, mz_error *error);

/* A bulk run does the descents itself, between the middle two of these. If the first
 * fails there is nothing to end. The last takes the code of the others. */
mz_code mz_stqp_begin(mz_stqp_state *state, const mz_matrix *matrix, const mz_options *options,
                      mz_error *error);
mz_code mz_stqp_before_descents(mz_stqp_state *state, mz_start_budget *descents, mz_error *error);
mz_code mz_stqp_after_descents(mz_stqp_state *state, mz_error *error);
mz_code mz_stqp_end(mz_stqp_state *state, mz_code code, mz_result **result, mz_error *error);

mz_code mz_check_stqp_options(const mz_options *options, mz_error *error);

/* Whether the options ask for descents and nothing else. */
bool mz_stqp_only_descends(const mz_options *options);

/* The simple cases directly; otherwise descents, and the exact method that suits. */
mz_stqp_method mz_stqp_auto;

/* Its parts. The first leaves `descents` at no starts if it has done all that there is to do. */
mz_code mz_solve_simple_cases(mz_stqp_state *state, mz_start_budget *descents, mz_error *error);
mz_stqp_method mz_close_the_gap;

/* The last of them without a budget of starts: all methods, until `best` is done. */
mz_code mz_run_schedule(mz_best_point *best, char devices[static MZ_NAME_SIZE], mz_error *error);

/* For a matrix that is a graph in disguise. */
bool mz_is_motzkin_straus(const mz_simplex_program *program);
mz_stqp_method mz_stqp_by_cliques;

/* Where doubles have not brought the described result within its gap, goes on in exact arithmetic.
 */
mz_stqp_method mz_refine_exactly;

/* Puts the best point into the result, with its value from the original data. */
void mz_describe_point(mz_stqp_state *state);

/* The bound of that kind alone, on x'Wx. It is valid wherever the run stops. */
mz_code mz_bound_of_kind(mz_best_point *best, mz_bound_kind kind, mz_relaxed *outcome,
                         mz_error *error);

/* See multistart/job.h. */
bool mz_suits_stqp_job(const mz_matrix *matrix, const mz_options *options);
mz_code mz_begin_stqp_job(const mz_matrix *matrix, const mz_options *options, mz_job **job,
                          mz_error *error);
