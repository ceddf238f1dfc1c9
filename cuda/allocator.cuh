// The memory of one GPU. It comes from a pool, in stream order, so that a graph can arrive or leave
// without stopping the device. Some virtual GPUs have no pools.
#pragma once

#include "streams.cuh"

#include <array>

namespace motzkin {

class Allocator {
  public:
    explicit Allocator(int ordinal);
    ~Allocator();
    Allocator(const Allocator &) = delete;
    Allocator &operator=(const Allocator &) = delete;

    // The memory may be used from this point of the stream on, and until that at which it is freed.
    void *allocate(size_t bytes, const Stream &stream);
    void free(void *memory, const Stream &stream) noexcept;

    // Gives what has been freed back to the driver.
    void trim() noexcept;

  private:
    Owned<cudaMemPool_t, cudaMemPoolDestroy> pool_;

    // Without a pool, freeing waits for the whole device, so many blocks share one wait.
    std::array<void *, 256> unfreed_ = {};
    size_t unfreed_count_ = 0;
};

} // namespace motzkin
