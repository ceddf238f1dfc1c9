// Runs kernels, with a fiber for each thread of a block.
//
// Blocks, warps and lanes run in shuffled orders, and each warp runs as far as it can before the
// next begins. That is the most lopsided schedule that CUDA allows, so a missing barrier shows.
#include "machine.hpp"

#include <algorithm>
#include <array>
#include <boost/context/detail/fcontext.hpp>
#include <numeric>
#include <random>
#include <sanitizer/asan_interface.h>
#include <set>
#include <sys/mman.h>

constexpr size_t SHARED_LIMIT = size_t{48} * 1024;

uint3 threadIdx, blockIdx;
dim3 blockDim;
alignas(16) uint32_t block_scratch[SHARED_LIMIT / 4];

namespace emulator {
namespace {

// The layer below boost::context::fiber, since a broken kernel's fibers are simply abandoned.
namespace context = boost::context::detail;

constexpr unsigned WARP = 32, MOST_THREADS = 1024;
constexpr size_t STACK_BYTES = size_t{256} * 1024;

// With the code between two of them, for a whole warp.
constexpr double SECONDS_A_COLLECTIVE = 1e-6;

struct Stack {
    const void *bottom;
    size_t bytes;
};

struct Fiber {
    context::fcontext_t resume_point;
    bool exited;
    Collective waiting_in;
    int line;
    unsigned mask;
    uint64_t value;
};

std::array<Fiber, MOST_THREADS> fibers;
std::array<uint64_t, WARP> exchanged;
context::fcontext_t scheduler;
Stack scheduler_stack;
const Work *kernel;
std::minstd_rand shuffler;

char *stack_of(unsigned thread) {
    static void *const stacks = mmap(nullptr, MOST_THREADS * STACK_BYTES, PROT_READ | PROT_WRITE,
                                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    // Staggered, so that the tops of the stacks do not all share one cache set.
    return static_cast<char *>(stacks) + thread * (STACK_BYTES - 320);
}

constexpr size_t USABLE_BYTES = STACK_BYTES - 320;

// ASan must be told of each change of stack.
void note_arrival([[maybe_unused]] void *saved, [[maybe_unused]] Stack *came_from) {
#ifdef __SANITIZE_ADDRESS__
    __sanitizer_finish_switch_fiber(saved, came_from ? &came_from->bottom : nullptr,
                                    came_from ? &came_from->bytes : nullptr);
#endif
}

context::fcontext_t jump(context::fcontext_t to, [[maybe_unused]] Stack stack, Stack *came_from,
                         [[maybe_unused]] bool for_good = false) {
    void *saved = nullptr;
#ifdef __SANITIZE_ADDRESS__
    __sanitizer_start_switch_fiber(for_good ? nullptr : &saved, stack.bottom, stack.bytes);
#endif
    const context::fcontext_t from = context::jump_fcontext(to, nullptr).fctx;
    note_arrival(saved, came_from);
    return from;
}

void run_thread(context::transfer_t transfer) {
    note_arrival(nullptr, &scheduler_stack);
    scheduler = transfer.fctx;
    (*kernel)();
    fibers[threadIdx.x].exited = true;
    jump(scheduler, scheduler_stack, nullptr, true);
}

std::vector<unsigned> shuffled(unsigned count) {
    std::vector<unsigned> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), shuffler);
    return order;
}

bool at_same_place(const Fiber &a, const Fiber &b) {
    return a.exited == b.exited && (a.exited || (a.waiting_in == b.waiting_in && a.line == b.line));
}

// Runs until the warp has exited or stands at a barrier. False if it broke a rule.
bool run_warp(unsigned warp) {
    Fiber *lanes = &fibers[warp * WARP];
    while (!lanes->exited) {
        spend(SECONDS_A_COLLECTIVE);
        const unsigned dice = shuffler(), stride = dice >> 5 | 1;
        for (unsigned k = 0; k < WARP; k++) {
            const unsigned thread = threadIdx.x = warp * WARP + (dice + k * stride) % WARP;
            fibers[thread].resume_point =
                jump(fibers[thread].resume_point, {stack_of(thread), USABLE_BYTES}, nullptr);
        }
        for (unsigned lane = 0; lane < WARP; lane++) {
            if (!at_same_place(lanes[lane], *lanes) || lanes[lane].mask != ~0U)
                return misuse("the lanes of a warp do not all reach the same collective"), false;
            exchanged[lane] = lanes[lane].value;
        }
        if (lanes->waiting_in == Collective::BARRIER)
            break;
    }
    return true;
}

bool run_block(size_t shared_bytes) {
    ASAN_UNPOISON_MEMORY_REGION(block_scratch, SHARED_LIMIT);
    std::memset(block_scratch, 0xff, std::min(SHARED_LIMIT, shared_bytes + 256));
    ASAN_POISON_MEMORY_REGION(block_scratch + shared_bytes / 4, SHARED_LIMIT - shared_bytes);
    for (unsigned thread = 0; thread < blockDim.x; thread++) {
        char *top = stack_of(thread) + USABLE_BYTES;
        ASAN_UNPOISON_MEMORY_REGION(top - 4096, 4096); // the last fiber here never returned
        fibers[thread] = {context::make_fcontext(top, USABLE_BYTES, run_thread),
                          false,
                          Collective::SYNC_WARP,
                          0,
                          ~0U,
                          0};
    }
    while (!fibers[0].exited) {
        for (const unsigned warp : shuffled(blockDim.x / WARP))
            if (!run_warp(warp))
                return false;
        for (unsigned thread = 0; thread < blockDim.x; thread += WARP)
            if (!at_same_place(fibers[thread], fibers[0]))
                return misuse("the warps of a block do not all reach the same barrier"), false;
    }
    return true;
}

} // namespace

const uint64_t *meet(Collective kind, unsigned mask, uint64_t value, int line) {
    fibers[threadIdx.x] = {nullptr, false, kind, line, mask, value};
    scheduler = jump(scheduler, scheduler_stack, &scheduler_stack);
    return exchanged.data();
}

cudaError_t launch(const cudaLaunchConfig_t &config, const Call &call) {
    ENTER_RUNTIME(cudaErrorNoKernelImageForDevice);
    const dim3 grid = config.gridDim, block = config.blockDim;
    const size_t shared_bytes = config.dynamicSmemBytes;
    static std::set<const void *> launched;
    if (emulator_state.kernels_launched == 0)
        launched.clear();
    emulator_state.kernels_launched += launched.insert(call.kernel).second;
    if (!call.valid)
        return misuse("a kernel's argument points to memory that is not this device's");
    if (grid.x == 0 || grid.x > INT32_MAX || block.x == 0 || block.x > MOST_THREADS ||
        shared_bytes > SHARED_LIMIT)
        return misuse("a launch beyond the device's limits", cudaErrorInvalidConfiguration);
    if (grid.y * grid.z * block.y * block.z != 1 || block.x % WARP)
        return misuse("only launches in one dimension and of whole warps are emulated");
    return enqueue(config.stream, [=, thread = call.thread] {
        kernel = &thread;
        blockDim = block;
        for (const unsigned index : shuffled(grid.x)) {
            blockIdx.x = index;
            if (!run_block(shared_bytes))
                break;
        }
    });
}

} // namespace emulator
