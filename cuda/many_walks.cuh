// Walks on many small graphs in one launch: a warp for each start of each graph.
#pragma once

#include "device.cuh"

namespace motzkin {

void walk_many(int ordinal, const mz_many_walks &job);

} // namespace motzkin
