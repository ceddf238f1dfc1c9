/* What the functions that solve simplex programs share. */
#ifndef MZ_API_STQP_H
#define MZ_API_STQP_H

#include "problem/result.h"
#include "search/best_point.h"

typedef struct mz_stqp_state {
    const mz_matrix *matrix;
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

/* The simple cases directly; otherwise descents, and the exact method that suits. */
mz_stqp_method mz_stqp_auto;

/* For a matrix that is a graph in disguise. */
bool mz_is_motzkin_straus(const mz_simplex_program *program);
mz_stqp_method mz_stqp_by_cliques;

/* Puts the best point into the result, with its value from the original data. */
void mz_describe_point(mz_stqp_state *state);

#endif
