#include "timeline.hpp"

#include <algorithm>
#include <cmath>

namespace model {
namespace {

// Assumed, when a walk and another kernel share the multiprocessors.
constexpr double PACE_OF_WALK = 0.9, PACE_BESIDE_WALK = 0.5;

constexpr double INSTANT = 1e-8;

} // namespace

Queue *Timeline::open(bool urgent) {
    return &*queues_.emplace(urgent ? queues_.begin() : queues_.end());
}

void Timeline::close(const Queue *queue) {
    queues_.remove_if([queue](const Queue &each) { return &each == queue; });
}

void Timeline::add(Queue *queue, Operation operation, double now) {
    run_to(now);
    queue->operations.push_back(std::move(operation));
    begin_what_can();
}

bool Timeline::runs(Kind kind) const {
    return std::any_of(queues_.begin(), queues_.end(), [kind](const Queue &queue) {
        return !queue.operations.empty() && queue.operations.front().is_running &&
               queue.operations.front().kind == kind;
    });
}

bool Timeline::can_begin(const Operation &operation) const {
    switch (operation.kind) {
    case Kind::RECORD:
        return true;
    case Kind::AWAIT:
        return operation.mark->is_reached();
    case Kind::UPLOAD:
    case Kind::DOWNLOAD:
        return !runs(operation.kind);
    case Kind::FULL_WALK:
        return !runs(Kind::KERNEL) && !runs(Kind::ROOMY_WALK) && !runs(Kind::FULL_WALK);
    default:
        return !runs(operation.kind) && !runs(Kind::FULL_WALK);
    }
}

void Timeline::begin_what_can() {
    for (auto queue = queues_.begin(); queue != queues_.end();) {
        Operation *next = queue->operations.empty() ? nullptr : &queue->operations.front();
        if (next && !next->is_running)
            next->is_running = can_begin(*next);
        if (!next || !next->is_running || next->seconds > INSTANT) {
            ++queue;
            continue;
        }
        if (next->kind == Kind::RECORD)
            next->mark->time = now_;
        queue->operations.pop_front();
        queue = queues_.begin();
    }
}

double Timeline::pace_of(const Operation &operation) const {
    if (operation.kind == Kind::KERNEL && runs(Kind::ROOMY_WALK))
        return PACE_BESIDE_WALK;
    return operation.kind == Kind::ROOMY_WALK && runs(Kind::KERNEL) ? PACE_OF_WALK : 1;
}

double Timeline::next_end() const {
    double least = INFINITY;
    for (const auto &[operations] : queues_)
        if (!operations.empty() && operations.front().is_running)
            least = std::min(least, operations.front().seconds / pace_of(operations.front()));
    return now_ + least;
}

void Timeline::pass(double seconds) {
    const bool walks = runs(Kind::ROOMY_WALK) || runs(Kind::FULL_WALK);
    if (walks && first_walk_ == 0)
        first_walk_ = now_;
    if (walks || (first_walk_ > 0 && runs(Kind::KERNEL)))
        busy_ += seconds;
    for (auto &[operations] : queues_)
        if (!operations.empty() && operations.front().is_running)
            operations.front().seconds -= seconds * pace_of(operations.front());
    now_ += seconds;
    if (walks) {
        last_walk_ = now_;
        busy_by_last_walk_ = busy_;
    }
    begin_what_can();
}

double Timeline::run_to(double now) {
    for (double end = next_end(); end <= now; end = next_end())
        pass(end - now_);
    pass(std::max(0.0, now - now_));
    return next_end();
}

} // namespace model
