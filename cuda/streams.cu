#include "streams.cuh"

#include <algorithm>
#include <chrono>
#include <thread>

namespace motzkin {

Stream::Stream(Priority priority) {
    cudaStream_t stream;
    check(cudaStreamCreateWithPriority(&stream, cudaStreamNonBlocking, priority),
          "making a stream");
    stream_.reset(stream);
}

Event::Event() {
    cudaEvent_t event;
    check(cudaEventCreateWithFlags(&event, cudaEventBlockingSync), "making an event");
    event_.reset(event);
}

void Event::record(const Stream &stream) {
    check(cudaEventRecord(event_.get(), stream.get()), "running kernels");
}

bool Event::is_reached() const {
    const cudaError_t status = cudaEventQuery(event_.get());
    if (status != cudaErrorNotReady)
        check(status, "running kernels");
    return status == cudaSuccess;
}

void Event::wait() const {
    check(cudaEventSynchronize(event_.get()), "running kernels");
}

void Event::hold_up(const Stream &stream) const {
    check(cudaStreamWaitEvent(stream.get(), event_.get(), 0), "ordering kernels");
}

double Event::seconds_since(const Event &earlier) const {
    float milliseconds = 0;
    check(cudaEventElapsedTime(&milliseconds, earlier.event_.get(), event_.get()),
          "timing kernels");
    return std::max(1e-3 * milliseconds, 1e-6);
}

// CUDA can sleep only on one event, so several are polled.
bool wait_for_any(std::initializer_list<const Event *> events) {
    constexpr std::chrono::microseconds PAUSE{200};
    const auto exists = [](const Event *event) { return event != nullptr; };
    const auto is_reached = [](const Event *event) { return event && event->is_reached(); };
    const auto count = std::count_if(events.begin(), events.end(), exists);
    if (count == 1)
        (*std::find_if(events.begin(), events.end(), exists))->wait();
    while (count > 1 && std::none_of(events.begin(), events.end(), is_reached))
        std::this_thread::sleep_for(PAUSE);
    return count > 0;
}

} // namespace motzkin
