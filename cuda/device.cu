#include "device.cuh"

#include <algorithm>
#include <chrono>

namespace motzkin {
namespace {

const char *remedy(cudaError_t status) {
    switch (status) {
    case cudaErrorInsufficientDriver:
    case cudaErrorUnsupportedPtxVersion:
        return "update the NVIDIA driver (CUDA 13 needs 580, CUDA 12 needs 525), or build with an "
               "older CUDA";
    case cudaErrorStubLibrary:
        return "take CUDA's stubs folder off LD_LIBRARY_PATH";
    case cudaErrorNoDevice:
    case cudaErrorInvalidDevice:
        return "check nvidia-smi and CUDA_VISIBLE_DEVICES; in Docker, pass --gpus all";
    case cudaErrorSystemDriverMismatch:
    case cudaErrorCompatNotSupportedOnDevice:
        return "the driver's kernel module and its libraries differ: reboot after a driver update, "
               "or use an image whose CUDA the host's driver supports";
    case cudaErrorDevicesUnavailable:
        return "another process holds the GPU in exclusive mode";
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorInvalidDeviceFunction:
        return "build with this GPU in CMAKE_CUDA_ARCHITECTURES (before Turing, that needs CUDA "
               "12)";
    case cudaErrorMemoryAllocation:
        return "free some GPU memory, or lower --batch";
    case cudaErrorLaunchTimeout:
        return "the display's watchdog ended a kernel: lower --batch";
    default:
        return "run 'motzkin selftest' to check this GPU, or use --device cpu";
    }
}

} // namespace

void fail(const char *format, ...) {
    Failure failure;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(failure.cause, sizeof failure.cause, format, arguments);
    va_end(arguments);
    throw failure; // NOLINT(misc-throw-by-value-catch-by-reference)
}

void check(cudaError_t status, const char *doing) {
    if (status != cudaSuccess)
        fail("%s while %s (%s); %s", cudaGetErrorName(status), doing, cudaGetErrorString(status),
             remedy(status));
}

void check(cublasStatus_t status, const char *doing) {
    if (status != CUBLAS_STATUS_SUCCESS)
        fail("%s while %s; %s", cublasGetStatusName(status), doing,
             remedy(status == CUBLAS_STATUS_ALLOC_FAILED ? cudaErrorMemoryAllocation
                                                         : cudaErrorUnknown));
}

int count_devices() {
    int count = 0, driver = 0;
    const cudaError_t status = cudaGetDeviceCount(&count);
    // A missing driver gives the same code as an old one; its version tells them apart.
    if (status == cudaErrorInsufficientDriver && cudaDriverGetVersion(&driver) == cudaSuccess &&
        driver == 0)
        fail("there is no NVIDIA driver (%s); install one, or in Docker pass --gpus all",
             cudaGetErrorName(status));
    check(status == cudaSuccess && count == 0 ? cudaErrorNoDevice : status, "looking for GPUs");
    return count;
}

Device::Selection::Selection(int ordinal) : ordinal_(ordinal) {
    check(cudaGetDevice(&before_), "selecting the GPU");
    check(cudaSetDevice(ordinal), "selecting the GPU");
}

// GPU 0 is what a thread reports if it never chose, and selecting it would make a context there.
Device::Selection::~Selection() {
    if (before_ != 0 && before_ != ordinal_)
        cudaSetDevice(before_);
}

Device::Device(int ordinal) : selection_(ordinal) {
    check(cudaGetDeviceProperties(&properties_, ordinal), "reading the GPU's properties");
    cudaStream_t stream;
    check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "making a stream");
    stream_.reset(stream);
    cudaEvent_t event;
    check(cudaEventCreateWithFlags(&event, cudaEventBlockingSync | cudaEventDisableTiming),
          "making an event");
    done_.reset(event);
    cublasHandle_t handle;
    check(cublasCreate(&handle), "starting cuBLAS");
    blas_.reset(handle);

    // With a workspace of our own, cuBLAS allocates nothing inside a graph. Setting the stream
    // would discard it, so that comes first.
    const size_t workspace = size_t{properties_.major >= 9 ? 32U : 4U} << 20;
    check(cublasSetStream(handle, stream), "starting cuBLAS");
    check(cublasSetWorkspace(handle, allocate_bytes(workspace), workspace), "starting cuBLAS");
}

Device::~Device() {
    cudaStreamSynchronize(stream_.get());
}

int Device::choose_batch(int wanted, int filling, size_t fixed_bytes, size_t bytes_each) const {
    constexpr double SHARE = 0.7; // the rest is left to cuBLAS, the driver and other programs
    size_t free = 0, total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for the free memory");
    const double fitting = (SHARE * double(free) - double(fixed_bytes)) / double(bytes_each);
    const int least = std::max(wanted, 1);
    if (fitting < least)
        fail("the problem needs %.0f MiB of GPU memory and %zu MiB are free; %s",
             double(fixed_bytes + bytes_each * least) / SHARE / 0x1p20, free >> 20,
             fitting < 1 ? "use --device cpu" : "lower --batch");
    const int batch = static_cast<int>(std::min<double>(filling, fitting));
    return wanted ? wanted : batch > 8 ? batch - batch % 8 : batch; // tensor cores work in eights
}

double Device::rate_of(const std::function<void()> &enqueue, double seconds) {
    constexpr int BETWEEN_LOOKS = 8;
    enqueue();
    wait();
    const auto began = std::chrono::steady_clock::now();
    std::chrono::duration<double> took{};
    int64_t done = 0;
    for (; took.count() < seconds; took = std::chrono::steady_clock::now() - began) {
        for (int i = 0; i < BETWEEN_LOOKS; i++, done++)
            enqueue();
        wait();
    }
    return double(done) / took.count();
}

void *Device::allocate_bytes(size_t bytes) {
    void *array;
    arrays_.emplace_back();
    check(cudaMalloc(&array, bytes), "allocating GPU memory");
    arrays_.back().reset(array);
    return array;
}

void *Device::allocate_pinned_bytes(size_t bytes) {
    void *array;
    pinned_arrays_.emplace_back();
    check(cudaMallocHost(&array, bytes), "allocating pinned memory");
    pinned_arrays_.back().reset(array);
    return array;
}

Graph Device::capture(const std::function<void()> &enqueue) {
    cudaGraph_t recorded = nullptr;
    check(cudaStreamBeginCapture(stream_.get(), cudaStreamCaptureModeThreadLocal),
          "recording a graph");
    try {
        enqueue();
    } catch (...) {
        if (cudaStreamEndCapture(stream_.get(), &recorded) == cudaSuccess)
            cudaGraphDestroy(recorded);
        throw;
    }
    check(cudaStreamEndCapture(stream_.get(), &recorded), "recording a graph");
    const Owned<cudaGraph_t, cudaGraphDestroy> owner(recorded);
    cudaGraphExec_t graph;
    check(cudaGraphInstantiateWithFlags(&graph, recorded, 0), "preparing a graph");
    return Graph(graph);
}

void Device::replay(const Graph &graph) {
    check(cudaGraphLaunch(graph.get(), stream_.get()), "launching a graph");
}

void Device::wait() {
    check(cudaEventRecord(done_.get(), stream_.get()), "running kernels");
    check(cudaEventSynchronize(done_.get()), "running kernels");
}

} // namespace motzkin
