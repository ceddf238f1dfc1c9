// When the work of each stream ends, in real time. Streams keep their order and wait for events.
// One copy runs in each direction, and one kernel; or two, if one is a walk that leaves room.
#pragma once

#include <deque>
#include <list>
#include <memory>

namespace model {

// The time at which a stream reached an event.
struct Mark {
    double time = -1;

    bool is_reached() const {
        return time >= 0;
    }
};

enum class Kind { RECORD, AWAIT, UPLOAD, DOWNLOAD, KERNEL, ROOMY_WALK, FULL_WALK };

struct Operation {
    Kind kind;
    double seconds = 0; // that are left, with the GPU to itself
    std::shared_ptr<Mark> mark = nullptr;
    bool is_running = false;
};

struct Queue {
    std::deque<Operation> operations;
};

class Timeline {
  public:
    Queue *open(bool urgent);
    void close(const Queue *queue);
    bool is_empty() const {
        return queues_.empty();
    }

    void add(Queue *queue, Operation operation, double now);

    // Returns the time at which the next operation ends.
    double run_to(double now);

    // With a kernel running, and from the first walk to the last.
    double busy_seconds() const {
        return busy_by_last_walk_;
    }
    double working_seconds() const {
        return last_walk_ - first_walk_;
    }

  private:
    bool runs(Kind kind) const;
    bool can_begin(const Operation &operation) const;
    void begin_what_can();
    double pace_of(const Operation &operation) const;
    double next_end() const;
    void pass(double seconds);

    std::list<Queue> queues_; // the urgent ones first
    double now_ = 0;
    double first_walk_ = 0, last_walk_ = 0, busy_ = 0, busy_by_last_walk_ = 0;
};

} // namespace model
