/* From a point to a maximal clique. */
#pragma once

#include "backend/walker.h"

/* Takes the vertex of largest y that fits, the lowest among equals, until none does. Returns the
 * clique's size. `scratch` has room for n + graph->words words. */
int mz_round_to_clique(const mz_conflicts *graph, const float *y, uint64_t *clique,
                       uint64_t *scratch);

/* Adds a vertex that fits until none does, and returns how many that were: the lowest, or in a
 * graph of one word the one that rules out the fewest. `scratch` has room for a row. */
int mz_extend_clique(const mz_conflicts *graph, uint64_t *clique, uint64_t *scratch);
