// The devices themselves, and the names of errors.
#include "machine.hpp"

#include <cstdio>
#include <cublas_v2.h>
#include <map>
#include <thread>

namespace emulator {
namespace {

thread_local int selected_device = -1;

// Resident warps of the one multiprocessor: few, so that a launch is quick.
constexpr int RESIDENT_WARPS = 8;

bool capture_survives_destroy() {
    cudaStream_t stream;
    cudaGraph_t graph;
    cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking);
    cudaStreamBeginCapture(stream, cudaStreamCaptureModeThreadLocal);
    std::thread([] {
        cublasHandle_t handle;
        cublasCreate(&handle);
        cublasDestroy(handle);
    }).join();
    const bool survived = cudaStreamEndCapture(stream, &graph) == cudaSuccess;
    cudaStreamDestroy(stream);
    return survived;
}

emulator_control fresh_machine() {
    emulator_control state = {2, size_t{1} << 30};
    if (const char *call = std::getenv("MOTZKIN_EMULATOR_FAIL_AT"))
        state.fail_at = std::atol(call);
    state.selected_device = [] { return selected_device; };
    state.capture_survives_destroy = capture_survives_destroy;
    return state;
}

} // namespace

std::mutex &lock() {
    static std::mutex mutex;
    return mutex;
}

int current_device() {
    return std::max(selected_device, 0);
}

cudaError_t misuse(const char *rule, cudaError_t error) {
    std::fprintf(stderr, "emulated CUDA: %s\n", rule);
    emulator_state.misuses++;
    return error;
}

bool injected_failure() {
    return ++emulator_state.calls == emulator_state.fail_at;
}

} // namespace emulator

emulator_control emulator_state = emulator::fresh_machine();

cudaError_t cudaGetDeviceCount(int *count) {
    ENTER_RUNTIME(cudaErrorInitializationError);
    if (emulator_state.probe_failure) // the real one leaves the count unwritten too
        return static_cast<cudaError_t>(emulator_state.probe_failure);
    *count = emulator_state.devices;
    return cudaSuccess;
}

cudaError_t cudaDriverGetVersion(int *version) {
    *version = emulator_state.devices ? 11000 : 0;
    return cudaSuccess;
}

cudaError_t cudaRuntimeGetVersion(int *version) {
    *version = CUDART_VERSION;
    return cudaSuccess;
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int *blocks, const void *, int threads,
                                                          size_t) {
    ENTER_RUNTIME(cudaErrorNoKernelImageForDevice);
    *blocks = emulator::RESIDENT_WARPS * 32 / threads;
    return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
    const std::lock_guard<std::mutex> held(emulator::lock());
    if (device < 0 || device >= emulator_state.devices)
        return cudaErrorInvalidDevice;
    emulator::selected_device = device;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int device) {
    ENTER_RUNTIME(cudaErrorInitializationError);
    if (device < 0 || device >= emulator_state.devices)
        return cudaErrorInvalidDevice;
    *properties = {};
    std::snprintf(properties->name, sizeof properties->name, "emulated");
    properties->major = 8;
    properties->multiProcessorCount = 1;
    properties->totalGlobalMem = emulator_state.memory;
    return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int) {
    ENTER_RUNTIME(cudaErrorInitializationError);
    const std::map<cudaDeviceAttr, int> values = {
        {cudaDevAttrMemoryPoolsSupported, !emulator_state.lacks_pools},
        {cudaDevAttrComputeCapabilityMajor, 8},
        {cudaDevAttrComputeCapabilityMinor, 0},
        {cudaDevAttrMultiProcessorCount, 1},
        {cudaDevAttrClockRate, 1000},
        {cudaDevAttrMemoryClockRate, 1000},
        {cudaDevAttrGlobalMemoryBusWidth, 64}};
    if (!values.count(attribute))
        return emulator::misuse("an attribute that is not emulated");
    *value = values.at(attribute);
    return cudaSuccess;
}

const char *cudaGetErrorName(cudaError_t error) {
#define NAME(code)       \
    if (error == (code)) \
    return #code
    NAME(cudaErrorDevicesUnavailable);
    NAME(cudaErrorInitializationError);
    NAME(cudaErrorInsufficientDriver);
    NAME(cudaErrorInvalidValue);
    NAME(cudaErrorLaunchFailure);
    NAME(cudaErrorLaunchTimeout);
    NAME(cudaErrorMemoryAllocation);
    NAME(cudaErrorNoDevice);
    NAME(cudaErrorNoKernelImageForDevice);
    NAME(cudaErrorSystemDriverMismatch);
    return "cudaErrorUnknown";
}

const char *cudaGetErrorString(cudaError_t) {
    return "emulated";
}
