/* Completely positive and box programs whose optima are known. */
#pragma once

#include "problem/cp_program.h"
#include "support/simplex.h"

/* The assignment LP of order k on the diagonal of X, with the profit i j for (i, j) from 1. Its
 * constraints are sparse and dependent, and its maximum is the sum of the squares up to k. */
mz_cp_program *assignment_program(int k);

/* The largest sum of an X of trace 1 with X_ij = 0 on the edges: the graph's stability number. */
mz_cp_program *stable_set_program(const mz_graph *graph);

/* The maximum of x'Qx/2 + c'x: each coordinate is 0, 1, or stationary. At most 10 rows. */
double brute_force_box(const mz_matrix *box);
