// Walks that a core has run, for the stand-in to replay. They are kept in the folder that
// MOTZKIN_MODEL_RECORDINGS names, and a graph that is not there is recorded on the spot.
#pragma once

#include "seam.cuh"

#include <vector>

namespace model {

struct Trace {
    struct Improvement {
        int moves, size;
        int64_t value;
    };
    std::vector<Improvement> improvements;
    std::vector<uint64_t> cliques; // one for each, of mz_words_for(n) words
    double steps_a_move = 1;
};

// Each style has 32 walks of 64n moves, which the starts take in turn. A longer walk finds nothing
// more.
class Recording {
  public:
    static const Recording &of(const mz_conflicts &graph);
    const Trace &trace(mz_style style, uint64_t start) const;

  private:
    void record(const mz_conflicts &graph);
    template <class Transfer> void transfer(Transfer bytes);

    std::vector<Trace> traces_;
};

} // namespace model
