// Time, streams, events, memory and launches.
#include "runtime.hpp"

#include <chrono>
#include <fstream>
#include <map>
#include <thread>

struct CUstream_st {
    model::Queue *queue;
};

struct CUevent_st {
    std::shared_ptr<model::Mark> last;
};

// For the kernels, which never run.
uint32_t block_scratch[1];
uint3 threadIdx, blockIdx;
dim3 blockDim;

namespace model {
namespace {

// Assumed: what a call costs the host, and what each kernel or copy costs the GPU beside its work.
constexpr double CALL_SECONDS = 4e-6, OVERHEAD_SECONDS = 3e-6;
constexpr double COPIED_BYTES_A_SECOND = 12e9; // PCIe 3

constexpr int USUAL_WARPS = 32;

Timeline timeline;

std::map<const void *, Substitute> &substitutes() {
    static std::map<const void *, Substitute> all;
    return all;
}

double now() {
    using Clock = std::chrono::steady_clock;
    static const Clock::time_point first = Clock::now();
    return std::chrono::duration<double>(Clock::now() - first).count();
}

// A GPU that is so many times slower stands for a host that is so many times faster.
double slowness() {
    static const double factor = std::stod(setting("SLOWNESS", "1"));
    return factor;
}

double thread_seconds() {
    timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return double(time.tv_sec) + 1e-9 * double(time.tv_nsec);
}

void wait_for(const Mark &mark) {
    for (double next = timeline.run_to(now()); !mark.is_reached(); next = timeline.run_to(now()))
        std::this_thread::sleep_for(std::chrono::duration<double>(next - now()));
}

std::shared_ptr<Mark> record(cudaStream_t stream) {
    auto mark = std::make_shared<Mark>();
    timeline.add(stream->queue, {Kind::RECORD, 0, mark}, now());
    return mark;
}

void write_report() {
    const Totals &sums = totals();
    std::ofstream(setting("REPORT", "/dev/null"))
        << "{\"busy_seconds\": " << timeline.busy_seconds() / slowness()
        << ", \"working_seconds\": " << timeline.working_seconds() / slowness()
        << ", \"calls\": " << sums.calls << ", \"uploaded_bytes\": " << sums.uploaded_bytes
        << ", \"downloaded_bytes\": " << sums.downloaded_bytes
        << ", \"recordings\": " << sums.recordings << ", \"own_seconds\": " << sums.own_seconds
        << ", \"feeding_seconds\": " << sums.feeding_seconds << "}\n";
}

cudaError_t allocate(void **pointer, size_t bytes) {
    const Call call;
    *pointer = std::aligned_alloc(256, mz_round_up(bytes, 256));
    return *pointer ? cudaSuccess : cudaErrorMemoryAllocation;
}

cudaError_t release(void *pointer) {
    const Call call;
    std::free(pointer);
    return cudaSuccess;
}

} // namespace

std::string setting(const char *name, const char *otherwise) {
    const char *value = std::getenv((std::string("MOTZKIN_MODEL_") + name).c_str());
    return value ? value : otherwise;
}

Totals &totals() {
    static Totals sums = {};
    return sums;
}

Call::Call() : began_(now()) {
    totals().calls++;
}

Call::~Call() {
    while (now() < began_ + CALL_SECONDS) {
    }
}

void enqueue(cudaStream_t stream, Operation operation) {
    operation.seconds = slowness() * (operation.seconds + OVERHEAD_SECONDS);
    timeline.add(stream->queue, std::move(operation), now());
}

bool add_substitute(const void *kernel, Substitute substitute) {
    return substitutes().emplace(kernel, std::move(substitute)).second;
}

} // namespace model

using namespace model;

bool emulator::holds_host_pointer(const void *, size_t) {
    return false;
}

const uint64_t *emulator::meet(Collective, unsigned, uint64_t, int) {
    std::abort(); // no kernel runs
}

cudaError_t emulator::launch(const cudaLaunchConfig_t &config, const emulator::Call &launched) {
    const double began = thread_seconds();
    const auto found = substitutes().find(launched.kernel);
    if (found == substitutes().end())
        return cudaErrorNotSupported;
    const Operation operation =
        found->second.replay(static_cast<int>(config.gridDim.x), launched.arguments);
    totals().own_seconds += thread_seconds() - began;
    totals().feeding_seconds = began;
    const model::Call call;
    model::enqueue(config.stream, operation);
    return cudaSuccess;
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int *blocks, const void *kernel,
                                                          int threads, size_t) {
    const auto found = substitutes().find(kernel);
    *blocks =
        (found == substitutes().end() ? USUAL_WARPS : found->second.resident_warps) * 32 / threads;
    return cudaSuccess;
}

cudaError_t cudaStreamCreateWithPriority(cudaStream_t *stream, unsigned, int priority) {
    *stream = new CUstream_st{timeline.open(/*urgent=*/priority < 0)};
    return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    const Call call;
    wait_for(*record(stream));
    return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    cudaStreamSynchronize(stream);
    timeline.close(stream->queue);
    delete stream;
    if (timeline.is_empty())
        write_report();
    return cudaSuccess;
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned) {
    const Call call;
    *event = new CUevent_st;
    return cudaSuccess;
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    const Call call;
    delete event;
    return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    const Call call;
    event->last = record(stream);
    return cudaSuccess;
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned) {
    const Call call;
    if (event->last)
        timeline.add(stream->queue, {Kind::AWAIT, 0, event->last}, now());
    return cudaSuccess;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
    const Call call;
    if (event->last)
        wait_for(*event->last);
    return cudaSuccess;
}

cudaError_t cudaEventQuery(cudaEvent_t event) {
    const Call call;
    timeline.run_to(now());
    return !event->last || event->last->is_reached() ? cudaSuccess : cudaErrorNotReady;
}

cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t began, cudaEvent_t ended) {
    const Call call;
    *milliseconds = static_cast<float>(1e3 * (ended->last->time - began->last->time) / slowness());
    return cudaSuccess;
}

cudaError_t cudaMalloc(void **pointer, size_t bytes) {
    return allocate(pointer, bytes);
}

cudaError_t cudaMallocHost(void **pointer, size_t bytes) {
    return allocate(pointer, bytes);
}

cudaError_t cudaMallocFromPoolAsync(void **pointer, size_t bytes, cudaMemPool_t, cudaStream_t) {
    return allocate(pointer, bytes);
}

cudaError_t cudaFree(void *pointer) {
    return release(pointer);
}

cudaError_t cudaFreeHost(void *pointer) {
    return release(pointer);
}

cudaError_t cudaFreeAsync(void *pointer, cudaStream_t) {
    return release(pointer);
}

// No replay reads a large array that was cleared.
cudaError_t cudaMemsetAsync(void *to, int value, size_t bytes, cudaStream_t stream) {
    const Call call;
    std::memset(to, value, std::min<size_t>(bytes, 1 << 12));
    enqueue(stream, {Kind::UPLOAD, costs().memory_seconds(double(bytes))});
    return cudaSuccess;
}

cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
    const double began = thread_seconds();
    std::memcpy(to, from, bytes);
    totals().own_seconds += thread_seconds() - began;
    const Call call;
    const bool uploads = kind == cudaMemcpyHostToDevice;
    (uploads ? totals().uploaded_bytes : totals().downloaded_bytes) += static_cast<long>(bytes);
    enqueue(stream,
            {uploads ? Kind::UPLOAD : Kind::DOWNLOAD, double(bytes) / COPIED_BYTES_A_SECOND});
    return cudaSuccess;
}
