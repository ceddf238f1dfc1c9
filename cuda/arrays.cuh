// Arrays on a GPU, and the pinned arrays that they are copied from and to.
#pragma once

#include "device.cuh"

#include <utility>

namespace motzkin {

// It is made and freed in the order of one stream. Any other must be done with it by then.
template <class T> class DeviceArray {
  public:
    DeviceArray(Device &device, const Stream &stream)
        : memory_(nullptr, Free{&device.allocator(), &stream}) {}
    explicit DeviceArray(Device &device) : DeviceArray(device, device.stream()) {}
    DeviceArray(Device &device, size_t count) : DeviceArray(device) {
        reserve(count);
    }

    T *data() const {
        return memory_.get();
    }

    // Makes room for `count`. If the array must grow for that, it loses its contents.
    T *reserve(size_t count) {
        if (count > capacity_) {
            memory_.reset();
            capacity_ = 0;
            Allocator *allocator = memory_.get_deleter().allocator;
            memory_.reset(static_cast<T *>(allocator->allocate(count * sizeof(T), stream())));
            capacity_ = count;
        }
        return data();
    }

    T *zeroed(size_t count) {
        check(cudaMemsetAsync(reserve(count), 0, count * sizeof(T), stream().get()),
              "clearing memory");
        return data();
    }

    // The other stream waits for what this one has been given, and has the array from then on.
    void hand_over(const Stream &other, Event &event) {
        event.record(stream());
        event.hold_up(other);
        memory_.get_deleter().stream = &other;
    }

    const Stream &stream() const {
        return *memory_.get_deleter().stream;
    }

  private:
    struct Free {
        Allocator *allocator;
        const Stream *stream;
        void operator()(T *memory) const {
            allocator->free(memory, *stream);
        }
    };

    std::unique_ptr<T, Free> memory_;
    size_t capacity_ = 0;
};

// The host must keep off it until the stream has passed its last copy.
template <class T> class PinnedArray {
  public:
    // Freeing pinned memory stops the whole device, so it grows by more than it must.
    T *reserve(size_t count) {
        if (count > capacity_) {
            void *memory;
            check(cudaMallocHost(&memory, 2 * count * sizeof(T)), "allocating pinned memory");
            memory_.reset(memory);
            capacity_ = 2 * count;
        }
        return static_cast<T *>(memory_.get());
    }

    void upload(T *to, size_t count, const Stream &stream) const {
        check(cudaMemcpyAsync(to, memory_.get(), count * sizeof(T), cudaMemcpyHostToDevice,
                              stream.get()),
              "copying to the GPU");
    }

    const T *download(const T *from, size_t count, const Stream &stream) {
        T *to = reserve(count);
        check(cudaMemcpyAsync(to, from, count * sizeof(T), cudaMemcpyDeviceToHost, stream.get()),
              "copying from the GPU");
        return to;
    }

  private:
    Owned<void *, cudaFreeHost> memory_;
    size_t capacity_ = 0;
};

// An array that kernels write and the host reads.
template <class T> class Readback : public DeviceArray<T> {
  public:
    using DeviceArray<T>::DeviceArray;

    const T *download(size_t count) {
        return host_.download(this->data(), count, this->stream());
    }

    // So that no download of up to `count` has to stop the device.
    T *reserve_both(size_t count) {
        host_.reserve(count);
        return this->reserve(count);
    }

  private:
    PinnedArray<T> host_;
};

} // namespace motzkin
