// One GPU: its memory, its cuBLAS handle, and the main stream, which runs everything but walks.
#pragma once

#include "allocator.cuh"
#include "uploader.cuh"

#include <algorithm>
#include <functional>
#include <vector>

namespace motzkin {

// The work between two waits should take about this long. More would spend less on the host, and
// answer a time limit or Ctrl-C later.
constexpr double SECONDS_BETWEEN_WAITS = 0.01;

int count_devices();

// Nothing is recorded in a CUDA graph. cublasDestroy synchronises the device, which spoils a
// capture in any other thread, and a library cannot know what other threads do.
class Device {
  public:
    explicit Device(int ordinal);
    ~Device();
    Device(const Device &) = delete;
    Device &operator=(const Device &) = delete;

    // Makes it this thread's current device.
    void select() const;

    int ordinal() const {
        return ordinal_;
    }
    const cudaDeviceProp &properties() const {
        return properties_;
    }
    const Stream &stream() const {
        return stream_;
    }
    Allocator &allocator() {
        return allocator_;
    }
    cublasHandle_t blas() const {
        return blas_.get();
    }

    // The part of the free memory that an engine may plan with.
    size_t usable_bytes() const;

    // The starts to run together: `wanted` if that is not 0, else `filling` or as many as fit.
    int choose_batch(int wanted, int filling, size_t fixed_bytes, size_t bytes_each) const;

    // The blocks of a kernel that the whole GPU runs at once.
    template <class... Parameters>
    int resident_blocks(void (*kernel)(Parameters...), int threads, size_t shared_bytes) const {
        int blocks = 0;
        check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(
                  &blocks, reinterpret_cast<const void *>(kernel), threads, shared_bytes),
              "asking for a kernel's occupancy");
        return std::max(blocks, 1) * properties_.multiProcessorCount;
    }

    // By the main stream.
    template <class T, class Write>
    void upload_rows(T *to, size_t length, size_t rows, Write write) {
        uploader_.upload_rows(to, length, rows, write);
    }
    template <class T> void upload(T *to, const T *from, size_t count) {
        uploader_.upload(to, from, count);
    }

    template <class... Parameters, class... Arguments>
    void launch(void (*kernel)(Parameters...), Shape shape, Arguments... arguments) {
        stream_.launch(kernel, shape, arguments...);
    }

    // For the main stream.
    void wait();

    // The GPU's own time, from `begin_timing` to the end of the work that was last waited for.
    void begin_timing();
    double timed_seconds() const;

    // How many times a second the work that `enqueue` gives the stream gets done.
    double rate_of(const std::function<void()> &enqueue, double seconds);

  private:
    int ordinal_;
    cudaDeviceProp properties_;
    Allocator allocator_;
    Stream stream_{Stream::URGENT};
    Event began_, done_;
    Owned<void *, cudaFree> blas_workspace_;
    Uploader uploader_{stream_};
    Owned<cublasHandle_t, cublasDestroy_v2> blas_;
};

} // namespace motzkin
