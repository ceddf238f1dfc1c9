// The specialists' host code. Their walkers take the time of as many steps, and find nothing.
#include "specialists.cu" // NOLINT(bugprone-suspicious-include): its kernels have no other declaration

#include "runtime.hpp"

namespace motzkin {
namespace {

model::Operation replay(int warps, const mz_specialist_task &task, char *memory, size_t, uint64_t,
                        int moves, int64_t *values) {
    std::fill_n(values, warps, 0);
    std::fill_n(mz_specialist_best(reinterpret_cast<mz_specialist *>(memory)), task.graph.words, 0);
    return {model::Kind::FULL_WALK, moves * model::costs().walk_step_seconds(warps)};
}

[[maybe_unused]] const bool SUBSTITUTED =
    model::substitute(advance_walkers<MZ_CLASS_WALK>, 32, replay) &&
    model::substitute(advance_walkers<MZ_PUSH_WALK>, 32, replay);

} // namespace
} // namespace motzkin
