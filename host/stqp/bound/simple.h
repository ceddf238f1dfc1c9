/* Bounds on a simplex program that need no solver. */
#pragma once

#include "problem/simplex_program.h"

/* With W >= 0, x'Wx is at least its diagonal part, whose minimum is 1 / sum 1/W_ii. This is the
 * bound l1 of Gondzio and Yildirim. */
double mz_simple_bound(const mz_simplex_program *program);

/* Whether no edge of the simplex is convex, so that a vertex is optimal. */
bool mz_is_concave(const mz_simplex_program *program);
