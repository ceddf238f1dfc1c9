#include "errors.cuh"

namespace motzkin {
namespace {

const char *remedy(cudaError_t status) {
    switch (status) {
    case cudaErrorInsufficientDriver:
    case cudaErrorUnsupportedPtxVersion:
        return "update the NVIDIA driver (CUDA 13 needs 580, CUDA 12 needs 525), or build with the "
               "CUDA version that nvidia-smi shows";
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

} // namespace motzkin
