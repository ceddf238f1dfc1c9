// Streams, events, and the clock. Streams run in any order that their events allow.
#include "machine.hpp"

#include <algorithm>
#include <deque>
#include <memory>
#include <random>

using emulator::Work;

// One recording of an event.
struct Mark {
    cudaStream_t stream;
    double time = -1; // until the stream has reached it
    cudaError_t fault = cudaSuccess;

    bool is_reached() const {
        return time >= 0;
    }
};

struct CUstream_st {
    struct Item {
        Work work;
        bool despite_fault;
        std::shared_ptr<Mark> awaited = nullptr;
    };
    int device;
    std::deque<Item> pending;
    bool capturing = false, spoiled = false;
    cudaError_t fault = cudaSuccess; // sticky, as after an illegal address
};

struct CUevent_st {
    bool timed;
    std::shared_ptr<Mark> last = nullptr;
};

namespace emulator {
namespace {

constexpr double SECONDS_AN_ITEM = 5e-6;

std::vector<cudaStream_t> streams;
std::mt19937 chance; // NOLINT(cert-msc*): runs must repeat
double now = 0;

void run_next(cudaStream_t stream);

void run_to(const Mark &mark) {
    while (!mark.is_reached())
        run_next(mark.stream);
}

void run_next(cudaStream_t stream) {
    const CUstream_st::Item item = std::move(stream->pending.front());
    stream->pending.pop_front();
    if (item.awaited) {
        run_to(*item.awaited);
        if (stream->fault == cudaSuccess)
            stream->fault = item.awaited->fault;
        return;
    }
    const long misuses = emulator_state.misuses;
    spend(SECONDS_AN_ITEM);
    if (stream->fault == cudaSuccess || item.despite_fault)
        item.work();
    if (emulator_state.misuses > misuses)
        stream->fault = cudaErrorLaunchFailure;
}

// As far as it can go without any other stream.
void run_ahead(cudaStream_t stream) {
    while (!stream->pending.empty()) {
        const auto &awaited = stream->pending.front().awaited;
        if (awaited && !awaited->is_reached())
            return;
        run_next(stream);
    }
}

// Each other stream either overtakes this one or stands still.
template <class Done> cudaError_t run_until(cudaStream_t stream, Done done) {
    if (done())
        return stream->fault;
    open_memory(stream->device);
    for (cudaStream_t other : streams)
        if (other != stream && other->device == stream->device && chance() % 2)
            run_ahead(other);
    const double began = now;
    while (!done())
        run_next(stream);
    close_memory(stream->device);
    if (emulator_state.watchdog > 0 && now - began > emulator_state.watchdog)
        stream->fault = misuse("the host had to wait too long", cudaErrorLaunchTimeout);
    return stream->fault;
}

cudaError_t finish(cudaStream_t stream) {
    return run_until(stream, [stream] { return stream->pending.empty(); });
}

cudaError_t wait_for(const Mark *mark) {
    if (!mark)
        return cudaSuccess;
    if (mark->is_reached())
        return mark->fault;
    return run_until(mark->stream, [mark] { return mark->is_reached(); });
}

cudaError_t add(cudaStream_t stream, CUstream_st::Item item) {
    if (!std::count(streams.begin(), streams.end(), stream) || stream->device != current_device())
        return misuse("work for a stream that is not one of this device's",
                      cudaErrorInvalidResourceHandle);
    if (stream->capturing)
        return misuse("a capture, which any other thread's cublasDestroy would spoil");
    stream->pending.push_back(std::move(item));
    return stream->fault;
}

template <class Object> cudaError_t create(Object **handle, Object object) {
    *handle = new Object(std::move(object));
    emulator_state.live_objects++;
    return cudaSuccess;
}

template <class Object> cudaError_t destroy(Object *handle) {
    const std::lock_guard<std::mutex> held(lock());
    delete handle;
    emulator_state.live_objects--;
    return cudaSuccess;
}

} // namespace

void spend(double seconds) {
    static const char *const speed = std::getenv("MOTZKIN_EMULATOR_SPEED");
    now += speed ? seconds / std::atof(speed) : seconds;
}

cudaError_t enqueue(cudaStream_t stream, Work work) {
    return add(stream, {std::move(work), false});
}

cudaError_t enqueue_release(cudaStream_t stream, Work work) {
    return add(stream, {std::move(work), true});
}

// It spoils every capture on the device, whichever thread began it and in whichever mode.
void synchronise_device() {
    for (cudaStream_t stream : streams) {
        if (stream->device != current_device())
            continue;
        stream->spoiled |= stream->capturing;
        if (!stream->pending.empty())
            finish(stream);
    }
}

} // namespace emulator

using namespace emulator;

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    if (streams.empty())
        chance.seed(); // NOLINT(cert-msc*)
    create(stream, {current_device()});
    streams.push_back(*stream);
    return cudaSuccess;
}

// A priority is only a hint.
cudaError_t cudaStreamCreateWithPriority(cudaStream_t *stream, unsigned flags, int) {
    return cudaStreamCreateWithFlags(stream, flags);
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    {
        const std::lock_guard<std::mutex> held(lock());
        finish(stream);
        streams.erase(std::find(streams.begin(), streams.end(), stream));
    }
    return destroy(stream);
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    const std::lock_guard<std::mutex> held(lock());
    return finish(stream);
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned flags) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    return create(event, {!(flags & cudaEventDisableTiming)});
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    return destroy(event);
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    ENTER_RUNTIME(cudaErrorLaunchFailure);
    const auto mark = std::make_shared<Mark>(Mark{stream});
    event->last = mark;
    return enqueue_release(stream, [mark] {
        mark->time = now;
        mark->fault = mark->stream->fault;
    });
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned) {
    ENTER_RUNTIME(cudaErrorLaunchFailure);
    return event->last ? add(stream, {nullptr, true, event->last}) : cudaSuccess;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
    ENTER_RUNTIME(cudaErrorLaunchFailure);
    return wait_for(event->last.get());
}

cudaError_t cudaEventQuery(cudaEvent_t event) {
    ENTER_RUNTIME(cudaErrorLaunchFailure);
    if (event->last && !event->last->is_reached() && chance() % 2)
        return cudaErrorNotReady;
    return wait_for(event->last.get());
}

cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t began, cudaEvent_t ended) {
    ENTER_RUNTIME(cudaErrorLaunchFailure);
    for (cudaEvent_t event : {began, ended})
        if (!event->timed || !event->last || !event->last->is_reached())
            return misuse("timing an event that has no time, or has not been reached");
    *milliseconds = static_cast<float>(1e3 * (ended->last->time - began->last->time));
    return cudaSuccess;
}

// A capture may hold no work here, so it never gives a graph.
cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    stream->capturing = true;
    stream->spoiled = false;
    return cudaSuccess;
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t *graph) {
    const std::lock_guard<std::mutex> held(lock());
    stream->capturing = false;
    *graph = nullptr;
    return stream->spoiled ? cudaErrorStreamCaptureInvalidated : cudaSuccess;
}
