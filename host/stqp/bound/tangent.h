/* Bounds from the tangent plane at the best point p, for convex and nearly convex programs.
 *
 * With z = Wp, m its least entry, μ = z - m and d = x - p,
 *
 *     x'Wx = 2m - p'Wp + 2μ'x + d'Wd.
 *
 * Where p_j = 0, μ_j x_j >= μ_j d_j². So if the form is convex once 2μ_j + σ is added to its
 * diagonal, which one Cholesky factorization shows, then x'Wx >= 2m - p'Wp - 2σ. With σ near 0
 * that proves a KKT point, even where the form has many small negative eigenvalues. A larger σ
 * covers the negative part of the spectrum, and still excludes the vertices with a large μ_j. */
#pragma once

#include "problem/best_point.h"

/* Takes the best point down to a KKT point, and proves that if one factorization can. */
mz_code mz_prove_by_tangent(mz_best_point *best, mz_error *error);

/* The same; failing that, it looks for a small σ. If there is one, it raises the bound, and marks
 * in `excluded` the vertices that no optimum uses. */
mz_code mz_bound_by_tangent(mz_best_point *best, bool *excluded, mz_error *error);
