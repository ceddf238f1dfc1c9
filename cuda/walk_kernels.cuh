// The kernels that put walkers on their first cliques, and that advance them.
#pragma once

#include "walk_team.cuh"
#include "walks.cuh"

#include <curand_kernel.h>

namespace motzkin {

// A walker between launches. Its sets follow it in memory.
struct alignas(32) StoredWalker {
    mz_conflicts graph;
    mz_walker state;
    mz_wheel wheel;
    int64_t goal, rounded, reported;
    int last_move;
};

__host__ __device__ __forceinline__ size_t walker_bytes(size_t row_words) {
    return sizeof(StoredWalker) + MZ_WALKER_SETS * row_words * sizeof(uint64_t);
}

__device__ __forceinline__ uint64_t *sets_of(StoredWalker *walker) {
    return reinterpret_cast<uint64_t *>(walker + 1);
}

// The walkers of one request, one after another.
struct NewWalkers {
    mz_request request;
    mz_conflicts graph;
    const float *points; // or null
    size_t point_stride;
    char *memory;
};

// The vertex of `fitting` with the largest y, the lowest among equals; -1 if there is none.
__device__ __forceinline__ int heaviest(const uint64_t *fitting, int words, const float *y) {
    uint64_t best = 0;
    for (int w = 0; w < words; w++)
        for (int bit = lane(); bit < 64; bit += WARP)
            if (fitting[w] >> bit & 1) {
                const auto v = static_cast<uint32_t>(64 * w + bit);
                const uint64_t key = uint64_t{__float_as_uint(y[v])} << 32 | ~v;
                best = MZ_MAX(best, key);
            }
    best = warp_reduce(best, [](uint64_t a, uint64_t b) { return MZ_MAX(a, b); });
    return static_cast<int>(~static_cast<uint32_t>(best));
}

// The rule of mz_round_to_clique. It leaves `fitting` empty.
__device__ __forceinline__ int round_to_clique(const mz_conflicts &graph, const float *y,
                                               uint64_t *clique, uint64_t *fitting,
                                               int64_t &value) {
    const int words = static_cast<int>(graph.words);
    for (int w = lane(); w < words; w += WARP)
        fitting[w] = mz_full_word(graph.n, w);
    for (int size = 0;; size++) {
        __syncwarp(); // every lane reads all of `fitting`
        const int v = heaviest(fitting, words, y);
        if (v < 0)
            return size;
        __syncwarp(); // and has read it
        value += mz_weight_of(graph.weights, v);
        for (int w = lane(); w < words; w += WARP) {
            const uint64_t bit = uint64_t{w == v / 64} << v % 64;
            clique[w] |= bit;
            fitting[w] &= ~(graph.rows[v * graph.words + w] | bit);
        }
    }
}

// A block is one warp and one start; each request has `most_starts` blocks.
__global__ void __launch_bounds__(WARP) begin_walks(const NewWalkers *requests, int most_starts) {
    const NewWalkers own = requests[blockIdx.x / most_starts];
    const int index = static_cast<int>(blockIdx.x % most_starts);
    if (index >= own.request.count)
        return;
    const size_t words = own.graph.words;
    auto *walker = reinterpret_cast<StoredWalker *>(own.memory + index * walker_bytes(words));
    uint64_t *sets = sets_of(walker), *clique = sets + MZ_SET_CLIQUE * words;
    for (size_t w = lane(); w < words; w += WARP)
        clique[w] = sets[MZ_SET_TABU * words + w] = sets[MZ_SET_USED * words + w] = 0;
    int64_t value = 0;
    const int size = own.points ? round_to_clique(own.graph, own.points + index * own.point_stride,
                                                  clique, sets + MZ_SET_TABU * words, value)
                                : 0;
    for (size_t w = lane(); w < words; w += WARP)
        sets[MZ_SET_BEST * words + w] = clique[w];
    walker->wheel.slots[lane()] = 0;
    if (lane() != 0)
        return;

    const uint64_t start = own.request.first + index;
    curandStatePhilox4_32_10_t stream;
    curand_init(own.request.seed, start, 4 * MZ_WALK_BLOCK, &stream);
    const uint4 random = curand4(&stream);
    walker->graph = own.graph;
    walker->state =
        mz_walker_begin(mz_style_of(own.request.styles, start), random.x, random.y, size, value);
    walker->goal = own.request.goal;
    walker->rounded = value;
    walker->reported = 0;
    walker->last_move = own.request.moves;
}
static_assert(MZ_WHEEL_SLOTS == WARP);

constexpr int MOST_LANE_WORDS = Walks::MAX_VERTICES / (64 * WARP);

// A block is one warp. With LANE_WORDS known a walker lives in registers; with 0 a lane takes
// `lane_words`, in local memory. Each team's first lane ends by writing its report. If there is
// news, each lane adds its words of the best clique.
template <int LANE_WORDS, int PLANES>
__global__ void __launch_bounds__(WARP, LANE_WORDS *PLANES <= 28 ? 12 : 8)
    walk(const LaneTask *tasks, int lane_words, int steps, WalkOutput output) {
    const int vectors = LANE_WORDS ? LANE_WORDS : lane_words;
    const LaneTask task = tasks[size_t{blockIdx.x} * WARP + threadIdx.x];
    const bool idle = task.report == IDLE_LANE;
    const unsigned earlier = task.team & ((1U << threadIdx.x) - 1);
    const mz_team team = {task.team, earlier, __popc(earlier) * vectors};
    StoredWalker *stored = in_global_memory(task.walker);
    mz_conflicts graph = stored->graph;
    graph.rows = in_global_memory(graph.rows) + team.first_word;
    mz_walker walker = stored->state;
    uint64_t *sets = sets_of(stored) + team.first_word;
    for (unsigned slot = 0; slot < MZ_WHEEL_SLOTS; slot++)
        *wheel_slot(team, slot) = stored->wheel.slots[slot];
    const mz_walk_limits limits = {stored->last_move, idle ? 0 : steps, stored->goal};
    __syncwarp(); // every lane has read what its team's first lane will overwrite

    mz_lanes memory[(LANE_WORDS ? LANE_WORDS : MOST_LANE_WORDS) * (PLANES + MZ_WALK_SCRATCH_SETS)];
    const int taken = mz_walk(team, graph, vectors, PLANES, memory, &walker, sets, limits);
    const bool leads = !idle && !earlier;
    const bool ended = walker.moves >= limits.last_move || walker.best >= limits.goal;
    int news = NO_NEWS;
    if (leads && (ended || walker.best > stored->reported))
        news = atomicAdd(output.news_words, NEWS_CLIQUE + __popc(task.team) * vectors);
    news = __shfl_sync(WHOLE_WARP, news, lowest_bit(task.team));
    if (news != NO_NEWS)
        for (int i = 0; i < vectors; i++)
            output.news[news + NEWS_CLIQUE + team.first_word + i] =
                sets[MZ_SET_BEST * graph.words + i];
    if (!leads)
        return;
    if (news != NO_NEWS) {
        output.news[news + NEWS_BEST] = walker.best;
        output.news[news + NEWS_ROUNDED] = stored->rounded;
    }
    stored->state = walker;
    stored->reported = walker.best;
    for (unsigned slot = 0; slot < MZ_WHEEL_SLOTS; slot++)
        stored->wheel.slots[slot] = *wheel_slot(team, slot);
    output.reports[task.report] = {walker.moves, walker.size, taken, news};
}

} // namespace motzkin
