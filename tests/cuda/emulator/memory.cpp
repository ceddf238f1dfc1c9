// Device memory. It begins as NaNs, ends at a guard page, and is closed to the host: its pages can
// be touched only while work runs on its own device.
#include "machine.hpp"

#include <algorithm>
#include <map>
#include <sanitizer/asan_interface.h>
#include <sys/mman.h>
#include <unistd.h>

struct CUmemPoolHandle_st {
    uint64_t release_threshold = 0;
};

namespace emulator {
namespace {

constexpr int PINNED = -1;
constexpr size_t ALIGNMENT = 256;

struct Allocation {
    char *pages;
    size_t page_bytes, bytes;
    int device;
};

std::map<const char *, Allocation> allocations;

size_t page_size() {
    return static_cast<size_t>(sysconf(_SC_PAGESIZE));
}

const Allocation *holder(const void *pointer, size_t bytes) {
    const auto *begin = static_cast<const char *>(pointer);
    auto after = allocations.upper_bound(begin);
    if (after == allocations.begin())
        return nullptr;
    --after;
    return begin + bytes <= after->first + after->second.bytes ? &after->second : nullptr;
}

size_t free_bytes() {
    size_t left = emulator_state.memory;
    for (const auto &[begin, allocation] : allocations)
        left -= allocation.device == current_device() ? allocation.bytes : 0;
    return left;
}

cudaError_t allocate(void **pointer, size_t bytes, int device) {

    if (device != PINNED && bytes > free_bytes())
        return cudaErrorMemoryAllocation;
    const size_t page = page_size(), padded = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    const size_t page_bytes = (padded + page - 1) / page * page;
    void *mapping =
        mmap(nullptr, page_bytes + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    char *pages = static_cast<char *>(mapping) + page, *begin = pages + page_bytes - padded;
    mprotect(pages, page_bytes, PROT_READ | PROT_WRITE);
    std::memset(pages, 0xff, page_bytes);
    ASAN_POISON_MEMORY_REGION(pages, page_bytes);
    ASAN_UNPOISON_MEMORY_REGION(begin, bytes);
    if (device != PINNED)
        mprotect(pages, page_bytes, PROT_NONE);
    allocations[begin] = {pages, page_bytes, bytes, device};
    emulator_state.live_objects++;
    *pointer = begin;
    return cudaSuccess;
}

cudaError_t release(void *pointer, bool pinned) {
    const auto found = allocations.find(static_cast<char *>(pointer));
    if (found == allocations.end() || (found->second.device == PINNED) != pinned)
        return misuse("freeing what was not allocated that way");
    const Allocation &allocation = found->second;
    ASAN_UNPOISON_MEMORY_REGION(allocation.pages, allocation.page_bytes);
    munmap(allocation.pages - page_size(), allocation.page_bytes + 2 * page_size());
    allocations.erase(found);
    emulator_state.live_objects--;
    return cudaSuccess;
}

void protect(int device, int access) {
    for (const auto &[begin, allocation] : allocations)
        if (allocation.device == device)
            mprotect(allocation.pages, allocation.page_bytes, access);
}

void garble(char *bytes, size_t count) {
    const emulator_control &state = emulator_state;
    if (++emulator_state.downloads >= state.garble_at && state.garble_at)
        for (size_t i = state.garble_from_byte; i < count; i++)
            bytes[i] = static_cast<char>((i + state.downloads) * 2654435761U >> 13);
}

} // namespace

bool is_device_range(const void *pointer, size_t bytes) {
    const Allocation *allocation = holder(pointer, bytes);
    return allocation && allocation->device == current_device();
}

bool is_pinned_range(const void *pointer, size_t bytes) {
    const Allocation *allocation = holder(pointer, bytes);
    return allocation && allocation->device == PINNED;
}

bool is_host_range(const void *pointer, size_t bytes) {
    return pointer && (!holder(pointer, 1) || is_pinned_range(pointer, bytes));
}

void open_memory(int device) {
    protect(device, PROT_READ | PROT_WRITE);
}

void close_memory(int device) {
    protect(device, PROT_NONE);
}

// Any word that is the address of a mapped page counts as a pointer. Smaller numbers are sizes.
bool holds_host_pointer(const void *argument, size_t size) {
    const std::lock_guard<std::mutex> held(lock());
    for (size_t offset = 0; offset + sizeof(char *) <= size; offset += sizeof(char *)) {
        char *address;
        std::memcpy(&address, static_cast<const char *>(argument) + offset, sizeof address);
        const auto number = reinterpret_cast<uintptr_t>(address);
        if (number >> 46 == 1 && !is_device_range(address, 0) &&
            msync(address - number % page_size(), 1, MS_ASYNC) == 0)
            return true;
    }
    return false;
}

} // namespace emulator

using namespace emulator;

cudaError_t cudaMemGetInfo(size_t *free, size_t *total) {
    ENTER_RUNTIME(cudaErrorInitializationError);
    *free = free_bytes();
    *total = emulator_state.memory;
    return cudaSuccess;
}

cudaError_t cudaMalloc(void **pointer, size_t bytes) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    return allocate(pointer, bytes, current_device());
}

cudaError_t cudaMallocHost(void **pointer, size_t bytes) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    return allocate(pointer, bytes, PINNED);
}

cudaError_t cudaMemPoolCreate(cudaMemPool_t *pool, const cudaMemPoolProps *properties) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    if (emulator_state.lacks_pools)
        return misuse("a pool on a device that has none", cudaErrorNotSupported);
    if (properties->allocType != cudaMemAllocationTypePinned ||
        properties->location.type != cudaMemLocationTypeDevice ||
        properties->location.id != current_device())
        return misuse("a pool that is not of this device's memory");
    *pool = new CUmemPoolHandle_st;
    emulator_state.live_objects++;
    return cudaSuccess;
}

cudaError_t cudaMemPoolDestroy(cudaMemPool_t pool) {
    const std::lock_guard<std::mutex> held(lock());
    delete pool;
    emulator_state.live_objects--;
    return cudaSuccess;
}

cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t pool, cudaMemPoolAttr attribute, void *value) {
    ENTER_RUNTIME(cudaErrorInvalidValue);
    if (attribute != cudaMemPoolAttrReleaseThreshold)
        return misuse("only a pool's release threshold is emulated");
    pool->release_threshold = *static_cast<uint64_t *>(value);
    return cudaSuccess;
}

cudaError_t cudaMemPoolTrimTo(cudaMemPool_t, size_t) {
    return cudaSuccess;
}

cudaError_t cudaMallocFromPoolAsync(void **pointer, size_t bytes, cudaMemPool_t pool,
                                    cudaStream_t) {
    ENTER_RUNTIME(cudaErrorMemoryAllocation);
    if (pool->release_threshold < bytes)
        return misuse("a pool that gives its memory back at each wait");
    return allocate(pointer, bytes, current_device());
}

cudaError_t cudaFree(void *pointer) {
    const std::lock_guard<std::mutex> held(lock());
    synchronise_device();
    return release(pointer, false);
}

cudaError_t cudaFreeHost(void *pointer) {
    const std::lock_guard<std::mutex> held(lock());
    synchronise_device();
    return release(pointer, true);
}

cudaError_t cudaFreeAsync(void *pointer, cudaStream_t stream) {
    const std::lock_guard<std::mutex> held(lock());
    if (emulator_state.lacks_pools)
        return misuse("freeing in stream order on a device without pools", cudaErrorNotSupported);
    return enqueue_release(stream, [pointer] { release(pointer, false); });
}

cudaError_t cudaMemsetAsync(void *to, int value, size_t bytes, cudaStream_t stream) {
    ENTER_RUNTIME(cudaErrorLaunchFailure);
    if (!is_device_range(to, bytes))
        return misuse("cudaMemsetAsync outside this device's memory");
    return enqueue(stream, [=] { std::memset(to, value, bytes); });
}

// Pinned memory is read or written only when the copy runs. For any other, NVIDIA promises only
// that the copy "might be synchronous", so it is refused.
cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
    ENTER_RUNTIME(cudaErrorLaunchFailure);
    const bool upload = kind == cudaMemcpyHostToDevice, download = kind == cudaMemcpyDeviceToHost;
    if (!(download ? is_pinned_range : is_device_range)(to, bytes) ||
        !(upload ? is_pinned_range : is_device_range)(from, bytes))
        return misuse("a copy whose memory is not pinned, not where its kind says, or too short");
    return enqueue(stream, [=] {
        std::memcpy(to, from, bytes);
        if (download)
            garble(static_cast<char *>(to), bytes);
    });
}
