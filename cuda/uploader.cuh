// Copies from the host to a GPU in the order of one stream, through pinned memory.
#pragma once

#include "streams.cuh"

#include <algorithm>
#include <array>

namespace motzkin {

class Uploader {
  public:
    explicit Uploader(const Stream &stream);

    // `write(r, row)` makes each row in pinned memory, from where it travels. A copy from ordinary
    // memory might still be reading it after the call has returned.
    template <class T, class Write>
    void upload_rows(T *to, size_t length, size_t rows, Write write) {
        const size_t rows_a_copy = std::max<size_t>(1, STAGING_BYTES / (length * sizeof(T)));
        for (size_t first = 0; first < rows; first += rows_a_copy) {
            const size_t count = std::min(rows_a_copy, rows - first);
            T *staged = static_cast<T *>(stage(count * length * sizeof(T)));
            for (size_t r = 0; r < count; r++)
                write(first + r, staged + r * length);
            check(cudaMemcpyAsync(to + first * length, staged, count * length * sizeof(T),
                                  cudaMemcpyHostToDevice, stream_.get()),
                  "copying to the GPU");
        }
    }
    template <class T> void upload(T *to, const T *from, size_t count) {
        upload_rows(to, 1, count, [from](size_t i, T *entry) { *entry = from[i]; });
    }

  private:
    static constexpr size_t STAGING_BYTES = size_t{2} << 20; // in each of two halves

    // Pinned memory that no copy is reading.
    void *stage(size_t bytes);

    const Stream &stream_;
    Owned<void *, cudaFreeHost> staging_;
    std::array<Event, 2> half_is_read_;
    int half_ = 0; // that is being filled
    size_t staged_bytes_ = 0;
};

} // namespace motzkin
