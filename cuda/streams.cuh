// Streams, and the events by which they wait for each other and the host waits for them.
#pragma once

#include "errors.cuh"

#include <initializer_list>

namespace motzkin {

struct Shape {
    int blocks, threads;
    size_t shared_bytes = 0;
};

class Stream {
  public:
    // When there is room for a block, an urgent stream's kernel gets it first.
    enum Priority { URGENT = -1, ORDINARY = 0 };

    explicit Stream(Priority priority);

    cudaStream_t get() const {
        return stream_.get();
    }

    template <class... Parameters, class... Arguments>
    void launch(void (*kernel)(Parameters...), Shape shape, Arguments... arguments) const {
        cudaLaunchConfig_t config = {};
        config.gridDim = dim3(shape.blocks);
        config.blockDim = dim3(shape.threads);
        config.dynamicSmemBytes = shape.shared_bytes;
        config.stream = get();
        check(cudaLaunchKernelEx(&config, kernel, arguments...), "launching a kernel");
    }

    // For destructors, which can do nothing about a failure.
    void drain() const noexcept {
        cudaStreamSynchronize(get());
    }

  private:
    Owned<cudaStream_t, cudaStreamDestroy> stream_;
};

// A point in a stream's work. One that was never recorded counts as reached.
class Event {
  public:
    Event();

    void record(const Stream &stream);
    bool is_reached() const;

    // Sleeps rather than spins, since the cores have their own searches to run.
    void wait() const;

    // What the stream is given from now on waits for the point that was last recorded.
    void hold_up(const Stream &stream) const;

    // On the GPU's own clock. Both must have been reached.
    double seconds_since(const Event &earlier) const;

  private:
    Owned<cudaEvent_t, cudaEventDestroy> event_;
};

// Waits until one is reached. Nulls are passed over, and it returns false if all are null.
bool wait_for_any(std::initializer_list<const Event *> events);

} // namespace motzkin
