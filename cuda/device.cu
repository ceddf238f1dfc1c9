#include "device.cuh"

namespace motzkin {
namespace {

// The rest of the free memory is left to cuBLAS, the driver and other programs.
constexpr double USABLE_SHARE = 0.7;

cudaDeviceProp select_and_describe(int ordinal) {
    cudaDeviceProp properties = {};
    check(cudaSetDevice(ordinal), "selecting the GPU");
    check(cudaGetDeviceProperties(&properties, ordinal), "reading the GPU's properties");
    return properties;
}

} // namespace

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

Device::Device(int ordinal)
    : ordinal_(ordinal), properties_(select_and_describe(ordinal)), allocator_(ordinal) {
    void *memory;
    cublasHandle_t handle;
    check(cublasCreate(&handle), "starting cuBLAS");
    blas_.reset(handle);

    // With a workspace of its own, a handle rounds alike whatever other streams do. Setting the
    // stream would discard it, so that comes first.
    const size_t workspace = size_t{properties_.major >= 9 ? 32U : 4U} << 20;
    check(cudaMalloc(&memory, workspace), "allocating GPU memory");
    blas_workspace_.reset(memory);
    check(cublasSetStream(handle, stream_.get()), "starting cuBLAS");
    check(cublasSetWorkspace(handle, memory, workspace), "starting cuBLAS");
}

Device::~Device() {
    cudaSetDevice(ordinal_);
    stream_.drain();
}

void Device::select() const {
    check(cudaSetDevice(ordinal_), "selecting the GPU");
}

size_t Device::usable_bytes() const {
    size_t free = 0, total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for the free memory");
    return static_cast<size_t>(USABLE_SHARE * double(free));
}

int Device::choose_batch(int wanted, int filling, size_t fixed_bytes, size_t bytes_each) const {
    const double usable = double(usable_bytes());
    const double fitting = (usable - double(fixed_bytes)) / double(bytes_each);
    const int least = std::max(wanted, 1);
    if (fitting < least)
        fail("the problem needs %.0f MiB of GPU memory and %.0f MiB are free; %s",
             double(fixed_bytes + bytes_each * least) / USABLE_SHARE / 0x1p20,
             usable / USABLE_SHARE / 0x1p20, fitting < 1 ? "use --device cpu" : "lower --batch");
    const int batch = static_cast<int>(std::min<double>(filling, fitting));
    return wanted ? wanted : batch > 8 ? batch - batch % 8 : batch; // tensor cores work in eights
}

double Device::rate_of(const std::function<void()> &enqueue, double seconds) {
    constexpr int BETWEEN_WAITS = 8;
    enqueue();
    wait();
    begin_timing();
    int64_t done = 0;
    do {
        for (int i = 0; i < BETWEEN_WAITS; i++, done++)
            enqueue();
        wait();
    } while (timed_seconds() < seconds);
    return double(done) / timed_seconds();
}

void Device::wait() {
    done_.record(stream_);
    done_.wait();
}

void Device::begin_timing() {
    began_.record(stream_);
}

double Device::timed_seconds() const {
    return done_.seconds_since(began_);
}

} // namespace motzkin
