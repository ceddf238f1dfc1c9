// The descents' host code, with replays for its kernels. Each descent runs to its limit, and gives
// no point, so only graphs can be solved.
#include "descents.cu" // NOLINT(bugprone-suspicious-include): its kernels have no other declaration

#include "runtime.hpp"

namespace motzkin {
namespace {

using model::Kind;
using model::Operation;

// A queue's `next` counts the rounds of the starts that have its columns.
template <class T> Operation replay_step(int blocks, const Batch<T> &batch, bool beginning) {
    double busy_columns = 0;
    for (StartQueue *queue = batch.queues; queue < batch.queues + blocks / batch.width; queue++) {
        const int busy = std::min(batch.width, queue->count - queue->finished);
        busy_columns += busy;
        if (beginning)
            continue;
        queue->evaluations += busy;
        queue->next = (queue->next + 1) % queue->rule.evaluations;
        if (queue->next == 0)
            queue->finished += busy;
    }
    return {Kind::KERNEL, model::costs().descent_step_seconds(4 * batch.quads * busy_columns)};
}

template <class T> Operation replay_pack(int blocks, const Batch<T> &batch, int, const int *) {
    return {Kind::KERNEL, model::costs().descent_step_seconds(double(batch.quads) * blocks)};
}

template <class T> Operation replay_expand(int rows, const ResidentGraph *, int stride, const T *) {
    return {Kind::KERNEL, model::costs().memory_seconds(double(rows) * stride * sizeof(T))};
}

template <class T> bool substitute_kernels() {
    return model::substitute(step_descents<T>, 32, replay_step<T>) &&
           model::substitute(pack_columns<T>, 48, replay_pack<T>) &&
           model::substitute(expand_conflicts<T>, 64, replay_expand<T>);
}

[[maybe_unused]] const bool SUBSTITUTED =
    substitute_kernels<__half>() && substitute_kernels<float>();

} // namespace
} // namespace motzkin
