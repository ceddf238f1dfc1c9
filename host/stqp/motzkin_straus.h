/* Motzkin-Straus matrices are graphs in disguise. They go to the clique solver, whose colouring
 * bound suits them. */
#pragma once

#include "clique/clique.h"
#include "problem/best_point.h"

bool mz_is_motzkin_straus(const mz_simplex_program *program);

typedef struct mz_program_graph {
    mz_best_point *best;
    mz_graph *graph;
    mz_incumbent incumbent;
    mz_clique_search search; /* for the caller's job to go through */
    double *x;
    mz_pool pool;
} mz_program_graph;

/* Close it even if this fails. */
mz_code mz_program_graph_open(mz_program_graph *self, mz_best_point *best, mz_error *error);

/* Ends the search, and gives the best point its clique and its bound. */
mz_code mz_program_graph_close(mz_program_graph *self, mz_error *error);
