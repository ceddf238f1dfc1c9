/* The order in which a matrix's vertices are the roots of subproblems. Those that come first have
 * the fewest neighbours among the rest. */
#pragma once

#include "base/run.h"
#include "problem/conflicts.h"

/* Null if memory is short. Any order is valid, so one that runs out of time is just poorer. */
int *mz_order_roots(const mz_conflicts *matrix, mz_run *run, mz_pool *pool);
