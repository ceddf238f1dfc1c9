#include "allocator.cuh"

namespace motzkin {

// The pool is our own, since the default one's settings belong to the whole process.
Allocator::Allocator(int ordinal) {
    int has_pools = 0;
    check(cudaDeviceGetAttribute(&has_pools, cudaDevAttrMemoryPoolsSupported, ordinal),
          "reading the GPU's properties");
    if (!has_pools)
        return;
    cudaMemPoolProps properties = {};
    properties.allocType = cudaMemAllocationTypePinned;
    properties.location.type = cudaMemLocationTypeDevice;
    properties.location.id = ordinal;
    cudaMemPool_t pool;
    check(cudaMemPoolCreate(&pool, &properties), "making a pool of memory");
    pool_.reset(pool);
    uint64_t kept_bytes = UINT64_MAX; // or else each wait would give the memory back
    check(cudaMemPoolSetAttribute(pool, cudaMemPoolAttrReleaseThreshold, &kept_bytes),
          "making a pool of memory");
}

Allocator::~Allocator() {
    trim();
}

void *Allocator::allocate(size_t bytes, const Stream &stream) {
    const auto attempt = [&](void **memory) {
        return pool_ ? cudaMallocFromPoolAsync(memory, bytes, pool_.get(), stream.get())
                     : cudaMalloc(memory, bytes);
    };
    void *memory;
    cudaError_t status = attempt(&memory);
    if (status == cudaErrorMemoryAllocation && unfreed_count_) {
        trim();
        status = attempt(&memory);
    }
    check(status, "allocating GPU memory");
    return memory;
}

void Allocator::free(void *memory, const Stream &stream) noexcept {
    if (pool_) {
        cudaFreeAsync(memory, stream.get());
        return;
    }
    unfreed_[unfreed_count_++] = memory;
    if (unfreed_count_ == unfreed_.size())
        trim();
}

void Allocator::trim() noexcept {
    if (pool_)
        cudaMemPoolTrimTo(pool_.get(), 0);
    while (unfreed_count_)
        cudaFree(unfreed_[--unfreed_count_]);
}

} // namespace motzkin
