// The devices themselves, and the names of errors.
#include "machine.hpp"

#include <cstdio>

emulator_control emulator_state = {2, size_t{1} << 30};

namespace emulator {
namespace {
thread_local int selected_device = 0;
}

std::mutex &lock() {
    static std::mutex mutex;
    return mutex;
}

int current_device() {
    return selected_device;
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

cudaError_t cudaGetDevice(int *device) {
    ENTER_RUNTIME(cudaErrorInitializationError);
    *device = emulator::selected_device;
    return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
    ENTER_RUNTIME(cudaErrorDevicesUnavailable);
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
    NAME(cudaErrorMemoryAllocation);
    NAME(cudaErrorNoDevice);
    NAME(cudaErrorNoKernelImageForDevice);
    NAME(cudaErrorSystemDriverMismatch);
    return "cudaErrorUnknown";
}

const char *cudaGetErrorString(cudaError_t) {
    return "emulated";
}
