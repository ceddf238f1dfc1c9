#include "uploader.cuh"

namespace motzkin {

Uploader::Uploader(const Stream &stream) : stream_(stream) {
    void *memory;
    check(cudaMallocHost(&memory, 2 * STAGING_BYTES), "allocating pinned memory");
    staging_.reset(memory);
}

void *Uploader::stage(size_t bytes) {
    if (bytes > STAGING_BYTES)
        fail("a row of %zu bytes is too long to copy; use --device cpu", bytes);
    if (staged_bytes_ + bytes > STAGING_BYTES) {
        half_is_read_.at(half_).record(stream_);
        half_ = 1 - half_;
        half_is_read_.at(half_).wait();
        staged_bytes_ = 0;
    }
    void *staged = static_cast<char *>(staging_.get()) + half_ * STAGING_BYTES + staged_bytes_;
    staged_bytes_ += mz_round_up(bytes, 16);
    return staged;
}

} // namespace motzkin
