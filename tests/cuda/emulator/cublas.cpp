// The part of cuBLAS that the module uses, with the real one's rules.
#include "machine.hpp"

#include <algorithm>
#include <array>
#include <cublas_v2.h>
#include <numeric>
#include <thread>

struct cublasContext {
    int device;
    cudaStream_t stream;
};

namespace {

using namespace emulator;

constexpr double SECONDS_A_TERM = 3e-10;

cublasStatus_t refuse(const char *rule, cublasStatus_t status = CUBLAS_STATUS_INVALID_VALUE) {
    misuse(rule);
    return status;
}

// A column-major matrix, as a product reads it.
struct Operand {
    const void *data;
    cudaDataType type;
    int rows, columns, leading; // as stored
    bool transposed = false;

    size_t entry_bytes() const {
        return type == CUDA_R_16F ? 2 : type == CUDA_R_32F ? 4 : 8;
    }
    Operand after(long long entries) const {
        Operand moved = *this;
        moved.data = static_cast<const char *>(data) + entries * entry_bytes();
        return moved;
    }
    bool fits() const {
        return rows > 0 && columns > 0 && leading >= rows &&
               reinterpret_cast<uintptr_t>(data) % entry_bytes() == 0 &&
               is_device_range(data, (size_t(leading) * (columns - 1) + rows) * entry_bytes());
    }
};

const std::vector<float> &half_values() {
    static const std::vector<float> values = [] {
        std::vector<float> all(65536);
        for (unsigned bits = 0; bits < all.size(); bits++)
            all[bits] = __half2float(__half(__half_raw{static_cast<unsigned short>(bits)}));
        return all;
    }();
    return values;
}

// The ranges are checked beforehand, and unchecked loops keep n = 4000 quick.
#ifdef __clang__
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))
#else
#define UNCHECKED __attribute__((no_sanitize("address", "undefined"), optimize("O3")))
#endif

template <class Real> UNCHECKED void read_column(const Operand &matrix, int j, Real *column) {
    const size_t first = size_t(j) * matrix.leading;
    const float *halves = half_values().data();
    for (int i = 0; i < matrix.rows; i++)
        column[i] = matrix.type == CUDA_R_16F
                        ? halves[static_cast<const uint16_t *>(matrix.data)[first + i]]
                        : static_cast<const Real *>(matrix.data)[first + i];
}

template <class Real>
UNCHECKED void add_multiple(Real *to, const Real *from, Real factor, int count) {
    for (int i = 0; i < count; i++)
        to[i] += factor * from[i];
}

template <class Real>
void multiply(const Operand &a, const Operand &b, const Operand &c, Real alpha, Real beta) {
    spend(SECONDS_A_TERM * a.rows * a.columns * b.columns);
    std::vector<Real> column(a.rows), right(size_t(b.rows) * b.columns),
        sums(size_t(c.rows) * c.columns);
    for (int j = 0; j < b.columns; j++)
        read_column(b, j, &right[size_t(j) * b.rows]);
    for (int k = 0; k < a.columns; k++) {
        read_column(a, k, column.data());
        for (size_t j = 0; j < size_t(b.columns); j++)
            if (a.transposed)
                sums[j * c.rows + k] =
                    std::inner_product(column.begin(), column.end(), &right[j * b.rows], Real{0});
            else
                add_multiple(&sums[j * c.rows], column.data(), right[j * b.rows + k], a.rows);
    }
    for (int j = 0; j < c.columns; j++)
        for (int i = 0; i < c.rows; i++) { // with beta = 0, C is never read
            Real &entry =
                static_cast<Real *>(const_cast<void *>(c.data))[size_t(j) * c.leading + i];
            entry = alpha * sums[size_t(j) * c.rows + i] + (beta == 0 ? 0 : beta * entry);
        }
}

// Scalars on the host are read during the call.
template <class Real>
cudaError_t enqueue_product(cudaStream_t stream, Operand a, Operand b, Operand c, const void *alpha,
                            const void *beta) {
    const Real alpha_now = *static_cast<const Real *>(alpha);
    const Real beta_now = *static_cast<const Real *>(beta);
    return enqueue(stream, [=] { multiply(a, b, c, alpha_now, beta_now); });
}

cublasStatus_t product(cublasHandle_t handle, const Operand &a, const Operand &b, const Operand &c,
                       const void *alpha, const void *beta, cublasComputeType_t compute) {
    const bool single = compute == CUBLAS_COMPUTE_32F && c.type == CUDA_R_32F &&
                        (a.type == CUDA_R_16F || a.type == CUDA_R_32F);
    const bool twice =
        compute == CUBLAS_COMPUTE_64F && c.type == CUDA_R_64F && a.type == CUDA_R_64F;
    if (a.type != b.type || !(single || twice))
        return refuse("a combination of types that cuBLAS or its stand-in lacks",
                      CUBLAS_STATUS_NOT_SUPPORTED);
    if (!a.fits() || !b.fits() || !c.fits())
        return refuse("a matrix has a bad leading dimension, or lies outside this device's memory");
    if (c.data == a.data || c.data == b.data)
        return refuse("a product overwrites its own input");
    if (!is_host_range(alpha, 4) || !is_host_range(beta, 4))
        return refuse("alpha and beta must be on the host");
    if (handle->device != current_device())
        return refuse("a handle is used on another device");
    emulator_state.products++;
    const auto queue = single ? enqueue_product<float> : enqueue_product<double>;
    return queue(handle->stream, a, b, c, alpha, beta) == cudaSuccess
               ? CUBLAS_STATUS_SUCCESS
               : CUBLAS_STATUS_EXECUTION_FAILED;
}

cublasStatus_t products(cublasHandle_t handle, const Operand &a, const Operand &b, const Operand &c,
                        std::array<long long, 3> strides, int count, const void *alpha,
                        const void *beta, cublasComputeType_t compute) {
    if (strides[0] == 0 || strides[1] == 0 || count < 1 || count > 65535 ||
        strides[2] < static_cast<long long>(c.leading) * (c.columns - 1) + c.rows)
        return refuse("a zero stride, outputs that overlap, or a batch too large for some GPUs");
    emulator_state.batched_products++;
    cublasStatus_t status = CUBLAS_STATUS_SUCCESS;
    for (int i = 0; i < count && status == CUBLAS_STATUS_SUCCESS; i++)
        status = product(handle, a.after(i * strides[0]), b.after(i * strides[1]),
                         c.after(i * strides[2]), alpha, beta, compute);
    return status;
}

} // namespace

cublasStatus_t cublasCreate_v2(cublasHandle_t *handle) {
    while (emulator_state.cublas_may_begin && !emulator_state.cublas_may_begin())
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    ENTER_RUNTIME(CUBLAS_STATUS_ALLOC_FAILED);
    *handle = new cublasContext{current_device(), nullptr};
    emulator_state.handles_made++;
    emulator_state.live_objects++;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDestroy_v2(cublasHandle_t handle) {
    const std::lock_guard<std::mutex> held(lock());
    synchronise_device();
    delete handle;
    emulator_state.live_objects--;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetStream_v2(cublasHandle_t handle, cudaStream_t stream) {
    ENTER_RUNTIME(CUBLAS_STATUS_NOT_INITIALIZED);
    handle->stream = stream;

    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetWorkspace_v2(cublasHandle_t, void *workspace, size_t bytes) {
    ENTER_RUNTIME(CUBLAS_STATUS_NOT_INITIALIZED);
    if (!is_device_range(workspace, bytes) || reinterpret_cast<uintptr_t>(workspace) % 256)
        return refuse("a workspace must be device memory on a 256-byte boundary");

    return CUBLAS_STATUS_SUCCESS;
}

const char *cublasGetStatusName(cublasStatus_t status) {
    return status == CUBLAS_STATUS_ALLOC_FAILED ? "CUBLAS_STATUS_ALLOC_FAILED"
                                                : "CUBLAS_STATUS_EXECUTION_FAILED";
}

cublasStatus_t cublasGemmEx(cublasHandle_t handle, cublasOperation_t a_form,
                            cublasOperation_t b_form, int m, int n, int k, const void *alpha,
                            const void *a_data, cudaDataType a_type, int lda, const void *b_data,
                            cudaDataType b_type, int ldb, const void *beta, void *c_data,
                            cudaDataType c_type, int ldc, cublasComputeType_t compute,
                            cublasGemmAlgo_t algorithm) {
    ENTER_RUNTIME(CUBLAS_STATUS_EXECUTION_FAILED);
    if (a_form != CUBLAS_OP_N || b_form != CUBLAS_OP_N || algorithm != CUBLAS_GEMM_DEFAULT)
        return refuse("only plain products are emulated", CUBLAS_STATUS_NOT_SUPPORTED);
    return product(handle, {a_data, a_type, m, k, lda}, {b_data, b_type, k, n, ldb},
                   {c_data, c_type, m, n, ldc}, alpha, beta, compute);
}

cublasStatus_t cublasDgemmStridedBatched(cublasHandle_t handle, cublasOperation_t a_form,
                                         cublasOperation_t b_form, int m, int n, int k,
                                         const double *alpha, const double *a, int lda,
                                         long long a_stride, const double *b, int ldb,
                                         long long b_stride, const double *beta, double *c, int ldc,
                                         long long c_stride, int count) {
    ENTER_RUNTIME(CUBLAS_STATUS_EXECUTION_FAILED);
    if (a_form != CUBLAS_OP_T || b_form != CUBLAS_OP_N)
        return refuse("only batches of A'B are emulated", CUBLAS_STATUS_NOT_SUPPORTED);
    return products(handle, {a, CUDA_R_64F, k, m, lda, true}, {b, CUDA_R_64F, k, n, ldb},
                    {c, CUDA_R_64F, m, n, ldc}, {a_stride, b_stride, c_stride}, count, alpha, beta,
                    CUBLAS_COMPUTE_64F);
}

cublasStatus_t cublasGemmStridedBatchedEx(cublasHandle_t handle, cublasOperation_t a_form,
                                          cublasOperation_t b_form, int m, int n, int k,
                                          const void *alpha, const void *a, cudaDataType a_type,
                                          int lda, long long a_stride, const void *b,
                                          cudaDataType b_type, int ldb, long long b_stride,
                                          const void *beta, void *c, cudaDataType c_type, int ldc,
                                          long long c_stride, int count,
                                          cublasComputeType_t compute, cublasGemmAlgo_t algorithm) {
    ENTER_RUNTIME(CUBLAS_STATUS_EXECUTION_FAILED);
    if (a_form != CUBLAS_OP_N || b_form != CUBLAS_OP_N || algorithm != CUBLAS_GEMM_DEFAULT)
        return refuse("only plain products are emulated", CUBLAS_STATUS_NOT_SUPPORTED);
    return products(handle, {a, a_type, m, k, lda}, {b, b_type, k, n, ldb}, {c, c_type, m, n, ldc},
                    {a_stride, b_stride, c_stride}, count, alpha, beta, compute);
}
