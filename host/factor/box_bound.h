/* A semidefinite bound on max x'Qx/2 + c'x over the unit box.
 *
 * With z = (1, 2x - 1), the matrix Z relaxes zz'. It is semidefinite, Z_00 = 1 and Z_ii <= 1, and
 * for any three indices and signs s, s_i s_j Z_ij + s_i s_k Z_ik + s_j s_k Z_jk >= -1. With the
 * index 0 these are the products of two bounds, such as x_j (1 - x_k) >= 0; without it they are the
 * triangle inequalities. They are added as they are violated. */
#pragma once

#include "factor/box.h"

/* Its data is an mz_box. It tightens the bound of the best point, and offers that the rounded
 * iterates. The bound is certified wherever the run stops. */
mz_coroutine_body mz_box_semidefinite_bound;
