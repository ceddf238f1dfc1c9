/* The two MILP forms of Gondzio and Yildirim ("Global solutions of nonconvex standard quadratic
 * programs via mixed integer linear programming reformulations"):
 *
 *     min λ   subject to   Qx - λe - s = 0 (MILP1) or <= 0 (MILP2),   sum x = 1,
 *                          0 <= x_j <= y_j,   0 <= s_j <= M_j (1 - y_j),   y binary,
 *
 * where M_j is the largest entry of row j less a lower bound. The option "valid-inequalities" adds
 * y_i + y_j <= 1 for each edge that is not convex. */
#pragma once

#include "problem/best_point.h"
#include "problem/linear_model.h"

/* The model in the input's units, for minimising; a maximum is its negative. MILP1 if the options
 * ask for that, else MILP2. M comes from the bound that `best` has now. */
void mz_milp_model(const mz_best_point *best, const mz_matrix *matrix, mz_linear_model *model);

/* Whether the entries span so little that GLPK's bound can be trusted. */
bool mz_milp_is_well_scaled(const mz_simplex_program *program);

/* Solves it on GLPK, from the best point so far. */
mz_code mz_milp_search(mz_best_point *best, mz_error *error);
