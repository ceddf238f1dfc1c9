/* Runs one walk on a core, from the empty clique, and tells of each improvement. */
#pragma once

#include "backend/walker.h"

/* `steps` counts from the start. The last call has no clique, and comes when the walk ends. */
typedef void record_sink(const mz_walker *walker, int64_t steps, const uint64_t *clique,
                         void *data);

/* The graph's rows may have any padding. */
void record_walk(mz_conflicts graph, mz_style style, uint64_t start, int moves, record_sink *sink,
                 void *data);
