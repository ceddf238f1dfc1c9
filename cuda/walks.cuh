// Rounding and walks on the device: a warp for each start, with its counts in registers.
#pragma once

#include "standings.cuh"

namespace motzkin {

// What the kernels see. Between launches a walker's state rests in these arrays.
struct Walkers {
    mz_conflicts graph;
    mz_walker *states;
    int *wheels;
    uint64_t *sets;
    Standing *standings;
};

class Walks {
  public:
    static constexpr int MAX_VERTICES = 32768;

    // Copies the graph, with its rows padded to whole warps.
    static mz_conflicts upload(Device &device, const mz_conflicts &graph);
    static size_t row_words(int n);
    static size_t bytes_per_start(int n);

    Walks(Device &device, mz_conflicts graph, int capacity, Standings &standings);

    // Rounds each start's point, if there are points, and puts a walker on the clique.
    const Survey &begin(const mz_order &order, const float *points);
    const Survey &advance();

  private:
    const Survey &survey();

    Device &device_;
    Standings &standings_;
    Walkers walkers_;
    mz_order order_ = {};
    Survey last_ = {};
    int stretch_; // moves a launch
};

} // namespace motzkin
