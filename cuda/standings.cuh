// How the starts of an order stand. The device sums them up, so that only the winner is copied.
#pragma once

#include "device.cuh"

namespace motzkin {

struct Standing {
    int64_t value; // more is better
    int64_t began_with;
    int moves, size;
    int finished;
};

struct Survey {
    int64_t moves;
    int finished;
    int largest; // of the cliques that the unfinished walks hold now
    int winner;  // of the best value up to the goal, the first
    Standing best;
};

class Standings {
  public:
    // `row_words`: the 32-bit words of the longest row that `survey` will be asked for.
    Standings(Device &device, int capacity, size_t row_words);

    Standing *entries() const {
        return entries_;
    }

    // Waits for the stream. Start i has its row at rows + i * stride; the winner's comes back.
    const Survey &survey(int count, int64_t goal, const void *rows, size_t stride_words,
                         size_t row_words);

    template <class T> const T *winning_row() const {
        return reinterpret_cast<const T *>(host_ + 1);
    }

  private:
    Device &device_;
    Standing *entries_;
    Survey *report_, *host_; // each followed by the row
};

} // namespace motzkin
