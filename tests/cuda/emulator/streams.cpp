// Streams, events and graphs.
#include "machine.hpp"

#include <set>

using emulator::Work;

struct CUstream_st {
    int device;
    std::vector<Work> pending, recorded;
    bool recording = false, spoiled = false;
    cudaError_t fault = cudaSuccess; // sticky, as after an illegal address
};

struct CUevent_st {
    cudaStream_t stream = nullptr;
};

struct CUgraph_st {
    std::vector<Work> nodes;
};

struct CUgraphExec_st {
    std::vector<Work> nodes;
};

namespace emulator {
namespace {

std::set<cudaStream_t> streams;
thread_local cudaStream_t recording_here = nullptr;

cudaError_t finish(cudaStream_t stream) {
    const long misuses = emulator_state.misuses;
    open_memory(stream->device);
    for (const Work &work : stream->pending)
        if (stream->fault == cudaSuccess && (work(), emulator_state.misuses > misuses))
            stream->fault = cudaErrorLaunchFailure;
    close_memory(stream->device);
    stream->pending.clear();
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

cudaError_t enqueue(cudaStream_t stream, Work work) {
    if (!streams.count(stream) || stream->device != current_device())
        return misuse("work for a stream that is not one of this device's",
                      cudaErrorInvalidResourceHandle);
    (stream->recording ? stream->recorded : stream->pending).push_back(std::move(work));
    return stream->fault;
}

bool is_recording(cudaStream_t stream) {
    return streams.count(stream) && stream->recording;
}

void finish_all_work() {
    for (cudaStream_t stream : streams)
        if (stream->device == current_device() && !stream->pending.empty())
            finish(stream);
}

bool forbidden_in_capture() {
    if (!recording_here)
        return false;
    recording_here->spoiled = true;
    misuse("a call that is illegal while a graph is recorded");
    return true;
}

} // namespace emulator

using namespace emulator;

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    create(stream, {current_device()});
    streams.insert(*stream);
    return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    {
        const std::lock_guard<std::mutex> held(lock());
        if (stream->recording)
            misuse("destroying a stream that is recording");
        finish(stream);
        streams.erase(stream);
    }
    return destroy(stream);
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    const std::lock_guard<std::mutex> held(lock());
    return forbidden_in_capture() ? cudaErrorStreamCaptureUnsupported : finish(stream);
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    return create(event, {});
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    return destroy(event);
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    ENTER_RUNTIME(cudaErrorLaunchFailure);
    event->stream = stream;
    return enqueue(stream, [] {});
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
    ENTER_RUNTIME(cudaErrorLaunchFailure);
    if (forbidden_in_capture())
        return cudaErrorCapturedEvent;
    return event->stream ? finish(event->stream) : cudaSuccess;
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode mode) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    if (!streams.count(stream) || stream->recording)
        return misuse("recording the default stream, or twice", cudaErrorStreamCaptureUnsupported);
    if (mode == cudaStreamCaptureModeGlobal)
        return misuse("a global capture would break the calls of other threads");
    stream->recording = true;
    stream->spoiled = false;
    stream->recorded.clear();
    recording_here = stream;
    return cudaSuccess;
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t *graph) {
    const std::lock_guard<std::mutex> held(lock());
    if (recording_here != stream)
        return misuse("ending a recording that this thread did not begin");
    stream->recording = false;
    recording_here = nullptr;
    *graph = nullptr;
    if (injected_failure() || stream->spoiled)
        return cudaErrorStreamCaptureInvalidated;
    return create(graph, {stream->recorded});
}

cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t *executable, cudaGraph_t graph,
                                          unsigned long long) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    return create(executable, {graph->nodes});
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream) {
    ENTER_RUNTIME(cudaErrorLaunchFailure);
    emulator_state.graph_launches++;
    cudaError_t status = cudaSuccess;
    for (const Work &node : executable->nodes)
        status = enqueue(stream, node);
    return status;
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
    return destroy(graph);
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable) {
    return destroy(executable);
}
