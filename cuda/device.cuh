// One GPU, with every call checked. Inside the module a failure is an exception, so that
// destructors free everything; `guarded` turns it into an mz_error at the seam.
#pragma once

#include "seam.cuh"

#include <functional>
#include <memory>
#include <new>
#include <type_traits>
#include <vector>

namespace motzkin {

struct Failure {
    char cause[MZ_MESSAGE_SIZE];
};

[[noreturn]] MZ_PRINTF(1, 2) void fail(const char *format, ...);
void check(cudaError_t status, const char *doing);
void check(cublasStatus_t status, const char *doing);

// `ordinal` is -1 where no one GPU is concerned.
template <class Body> mz_code guarded(int ordinal, mz_error *error, Body body) {
    try {
        body();
        return MZ_OK;
    } catch (const Failure &failure) {
        if (ordinal < 0)
            return mz_fail(error, MZ_ERROR_DEVICE, "%.900s", failure.cause);
        return mz_fail(error, MZ_ERROR_DEVICE, "cuda:%d: %.900s", ordinal, failure.cause);
    } catch (const std::bad_alloc &) {
        return mz_out_of_memory(error);
    }
}

// A CUDA handle that is released when its owner goes. Nothing can be done if that fails.
template <auto release> struct Releaser {
    template <class Handle> void operator()(Handle handle) const {
        release(handle);
    }
};
template <class Handle, auto release>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Releaser<release>>;

using Graph = Owned<cudaGraphExec_t, cudaGraphExecDestroy>;

struct Shape {
    int blocks, threads;
    size_t shared_bytes = 0;
};

int count_devices();

// All work goes to one stream, in order; only `wait` blocks. Memory lasts as long as the device.
class Device {
  public:
    explicit Device(int ordinal);
    ~Device();
    Device(const Device &) = delete;
    Device &operator=(const Device &) = delete;

    const cudaDeviceProp &properties() const {
        return properties_;
    }
    cublasHandle_t blas() const {
        return blas_.get();
    }

    template <class T> T *allocate(size_t count) {
        return static_cast<T *>(allocate_bytes(count * sizeof(T)));
    }
    template <class T> T *allocate_zeroed(size_t count) {
        T *array = allocate<T>(count);
        check(cudaMemsetAsync(array, 0, count * sizeof(T), stream_.get()), "clearing memory");
        return array;
    }
    // Host memory for `download` to fill.
    template <class T> T *allocate_pinned(size_t count) {
        return static_cast<T *>(allocate_pinned_bytes(count * sizeof(T)));
    }

    // From ordinary host memory, which may be reused as soon as the call returns.
    template <class T> void upload(T *to, const T *from, size_t count) {
        check(cudaMemcpyAsync(to, from, count * sizeof(T), cudaMemcpyHostToDevice, stream_.get()),
              "copying to the GPU");
    }
    template <class T>
    void upload_rows(T *to, size_t to_stride, const T *from, size_t length, size_t rows) {
        check(cudaMemcpy2DAsync(to, to_stride * sizeof(T), from, length * sizeof(T),
                                length * sizeof(T), rows, cudaMemcpyHostToDevice, stream_.get()),
              "copying to the GPU");
    }
    // A copy on the device, or null for none.
    template <class T> const T *copy(const T *array, size_t count) {
        T *copied = array && count ? allocate<T>(count) : nullptr;
        if (copied)
            upload(copied, array, count);
        return copied;
    }
    template <class T> void download(T *to, const T *from, size_t count) {
        check(cudaMemcpyAsync(to, from, count * sizeof(T), cudaMemcpyDeviceToHost, stream_.get()),
              "copying from the GPU");
    }

    template <class... Parameters, class... Arguments>
    void launch(void (*kernel)(Parameters...), Shape shape, Arguments... arguments) {
        cudaLaunchConfig_t config = {};
        config.gridDim = dim3(shape.blocks);
        config.blockDim = dim3(shape.threads);
        config.dynamicSmemBytes = shape.shared_bytes;
        config.stream = stream_.get();
        check(cudaLaunchKernelEx(&config, kernel, arguments...), "launching a kernel");
    }

    // Records the work that `enqueue` gives the stream, in place of doing it.
    Graph capture(const std::function<void()> &enqueue);
    void replay(const Graph &graph);

    // Sleeps rather than spins, since the cores have their own searches to run.
    void wait();

    // How many times a second the work that `enqueue` gives the stream gets done.
    double rate_of(const std::function<void()> &enqueue, double seconds);

    // The starts to run together: `wanted` if that is not 0, else `filling` or as many as fit.
    int choose_batch(int wanted, int filling, size_t fixed_bytes, size_t bytes_each) const;

  private:
    // Makes a GPU this thread's current one, and puts the caller's back at the end.
    class Selection {
      public:
        explicit Selection(int ordinal);
        ~Selection();
        Selection(const Selection &) = delete;
        Selection &operator=(const Selection &) = delete;

      private:
        int before_ = 0, ordinal_;
    };

    void *allocate_bytes(size_t bytes);
    void *allocate_pinned_bytes(size_t bytes);

    Selection selection_;
    cudaDeviceProp properties_ = {};
    Owned<cudaStream_t, cudaStreamDestroy> stream_;
    Owned<cudaEvent_t, cudaEventDestroy> done_;
    std::vector<Owned<void *, cudaFree>> arrays_;
    std::vector<Owned<void *, cudaFreeHost>> pinned_arrays_;
    Owned<cublasHandle_t, cublasDestroy_v2> blas_;
};

} // namespace motzkin
