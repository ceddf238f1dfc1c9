/* The branch and bound of Liuzzi, Locatelli and Piccialli over the KKT points. A node fixes some
 * vertices at zero and declares others positive, and is bounded by the LP of stqp/bound/envelope.h.
 */
#pragma once

#include "problem/best_point.h"

/* The options "branching" and "order" choose among the paper's four variants. */
mz_code mz_kkt_search(mz_best_point *best, mz_error *error);
