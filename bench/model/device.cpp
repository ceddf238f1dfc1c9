// The device that MOTZKIN_MODEL_GPU names, by its data sheet, and its cuBLAS.
#include "runtime.hpp"

#include <map>
#include <thread>

struct cublasContext {
    cudaStream_t stream;
};

struct CUmemPoolHandle_st {};

namespace model {
namespace {

struct Profile {
    int major, minor, multiprocessors, kilohertz, memory_kilohertz, bus_bits;
    size_t gigabytes;
};

const Profile &profile() {
    static const std::map<std::string, Profile> PROFILES = {
        {"A100", {8, 0, 108, 1'410'000, 1'593'000, 5120, 80}},
        {"T4", {7, 5, 40, 1'590'000, 5'001'000, 256, 16}},
        {"RTX4090", {8, 9, 128, 2'520'000, 10'501'000, 384, 24}}};
    static const Profile &chosen = PROFILES.at(setting("GPU", "A100"));
    return chosen;
}

cublasStatus_t multiply(cublasHandle_t handle, int order, int columns, int matrices,
                        cudaDataType type) {
    if (type == CUDA_R_64F) // factorizations have no replay
        return CUBLAS_STATUS_NOT_SUPPORTED;
    const Call call;
    enqueue(handle->stream,
            {Kind::KERNEL, costs().product_seconds(order, columns, matrices, type == CUDA_R_16F)});
    return CUBLAS_STATUS_SUCCESS;
}

} // namespace

const motzkin::CostModel &costs() {
    static const motzkin::CostModel model(0);
    return model;
}

int multiprocessors() {
    return profile().multiprocessors;
}

} // namespace model

using namespace model;

cudaError_t cudaGetDeviceCount(int *count) {
    *count = 1;
    return cudaSuccess;
}

cudaError_t cudaSetDevice(int) {
    return cudaSuccess;
}

cudaError_t cudaDriverGetVersion(int *version) {
    return cudaRuntimeGetVersion(version);
}

cudaError_t cudaRuntimeGetVersion(int *version) {
    *version = CUDART_VERSION;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int) {
    *properties = {};
    std::snprintf(properties->name, sizeof properties->name, "a model of the %s",
                  setting("GPU", "A100").c_str());
    properties->major = profile().major;
    properties->minor = profile().minor;
    properties->multiProcessorCount = profile().multiprocessors;
    properties->totalGlobalMem = profile().gigabytes << 30;
    return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attribute, int) {
    const std::map<cudaDeviceAttr, int> values = {
        {cudaDevAttrMemoryPoolsSupported, 1},
        {cudaDevAttrComputeCapabilityMajor, profile().major},
        {cudaDevAttrComputeCapabilityMinor, profile().minor},
        {cudaDevAttrMultiProcessorCount, profile().multiprocessors},
        {cudaDevAttrClockRate, profile().kilohertz},
        {cudaDevAttrMemoryClockRate, profile().memory_kilohertz},
        {cudaDevAttrGlobalMemoryBusWidth, profile().bus_bits}};
    *value = values.at(attribute);
    return cudaSuccess;
}

cudaError_t cudaMemGetInfo(size_t *free, size_t *total) {
    *free = *total = profile().gigabytes << 30;
    return cudaSuccess;
}

cudaError_t cudaMemPoolCreate(cudaMemPool_t *pool, const cudaMemPoolProps *) {
    *pool = new CUmemPoolHandle_st;
    return cudaSuccess;
}

cudaError_t cudaMemPoolDestroy(cudaMemPool_t pool) {
    delete pool;
    return cudaSuccess;
}

cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t, cudaMemPoolAttr, void *) {
    return cudaSuccess;
}

cudaError_t cudaMemPoolTrimTo(cudaMemPool_t, size_t) {
    return cudaSuccess;
}

const char *cudaGetErrorName(cudaError_t) {
    return "an error";
}

const char *cudaGetErrorString(cudaError_t) {
    return "in the model";
}

const char *cublasGetStatusName(cublasStatus_t) {
    return "a product that is not modelled";
}

// It stands for the whole start-up of a GPU.
cublasStatus_t cublasCreate_v2(cublasHandle_t *handle) {
    std::this_thread::sleep_for(
        std::chrono::duration<double>(std::stod(setting("START_UP", "0.5"))));
    *handle = new cublasContext{};
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDestroy_v2(cublasHandle_t handle) {
    delete handle;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetStream_v2(cublasHandle_t handle, cudaStream_t stream) {
    handle->stream = stream;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetWorkspace_v2(cublasHandle_t, void *, size_t) {
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasGemmEx(cublasHandle_t handle, cublasOperation_t, cublasOperation_t, int m,
                            int n, int, const void *, const void *, cudaDataType type, int,
                            const void *, cudaDataType, int, const void *, void *, cudaDataType,
                            int, cublasComputeType_t, cublasGemmAlgo_t) {
    return multiply(handle, m, n, 1, type);
}

cublasStatus_t cublasGemmStridedBatchedEx(cublasHandle_t handle, cublasOperation_t,
                                          cublasOperation_t, int m, int n, int, const void *,
                                          const void *, cudaDataType type, int, long long,
                                          const void *, cudaDataType, int, long long, const void *,
                                          void *, cudaDataType, int, long long, int count,
                                          cublasComputeType_t, cublasGemmAlgo_t) {
    return multiply(handle, m, n, count, type);
}

cublasStatus_t cublasDgemmStridedBatched(cublasHandle_t handle, cublasOperation_t,
                                         cublasOperation_t, int m, int n, int, const double *,
                                         const double *, int, long long, const double *, int,
                                         long long, const double *, double *, int, long long,
                                         int count) {
    return multiply(handle, m, n, count, CUDA_R_64F);
}
