#include "walks.cuh"

#include "warp_lanes.cuh"

#include <algorithm>
#include <chrono>

namespace motzkin {
namespace {

constexpr int WALKERS_A_BLOCK = 4, THREADS = WALKERS_A_BLOCK * WARP;
constexpr int FEW_PLANES = 7, MAX_VECTORS = Walks::MAX_VERTICES / (64 * WARP);

// Launches stay near this long, so that time limits and Ctrl-C are answered.
constexpr double LAUNCH_SECONDS = 0.02;
constexpr int SHORTEST_STRETCH = 64, LONGEST_STRETCH = 1 << 20;

__device__ __forceinline__ int own_start() {
    return static_cast<int>(blockIdx.x * WALKERS_A_BLOCK + threadIdx.x / WARP);
}

__device__ __forceinline__ uint64_t *sets_of(const Walkers &walkers, int start) {
    return walkers.sets + size_t(start) * MZ_WALKER_SETS * walkers.graph.words;
}

__device__ __forceinline__ void rest(const Walkers &walkers, const mz_order &order, int start,
                                     const mz_walker &walker, mz_wheel wheel) {
    walkers.wheels[start * WARP + lane()] = wheel;
    if (lane() != 0)
        return;
    walkers.states[start] = walker;
    Standing &standing = walkers.standings[start];
    if (walker.moves == 0)
        standing.began_with = walker.best;
    standing.value = walker.best;
    standing.moves = walker.moves;
    standing.size = walker.size;
    standing.finished = walker.moves >= order.moves || walker.best >= order.goal;
}

// The vertex of `fitting` with the largest y, the lowest among equals; -1 if there is none.
__device__ __forceinline__ int heaviest(const uint64_t *fitting, size_t words, const float *y) {
    uint64_t best = 0;
    for (size_t w = lane(); w < words; w += WARP)
        for (uint64_t word = fitting[w]; word; word &= word - 1) {
            const auto v = static_cast<uint32_t>(64 * w + lowest_bit(word));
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
    for (size_t w = lane(); w < graph.words; w += WARP)
        fitting[w] = mz_full_word(graph.n, w);
    int size = 0;
    for (int v; (v = heaviest(fitting, graph.words, y)) >= 0; size++) {
        value += mz_weight_of(graph.weights, v);
        for (size_t w = lane(); w < graph.words; w += WARP) {
            const uint64_t bit = uint64_t{w == size_t(v / 64)} << v % 64;
            clique[w] |= bit;
            fitting[w] &= ~(graph.rows[v * graph.words + w] | bit);
        }
    }
    return size;
}

__global__ void __launch_bounds__(THREADS)
    begin_walks(Walkers walkers, mz_order order, const float *points, size_t point_stride) {
    const int start = own_start();
    if (start >= order.count)
        return;
    const size_t words = walkers.graph.words;
    uint64_t *sets = sets_of(walkers, start), *clique = sets + MZ_SET_CLIQUE * words;
    for (size_t w = lane(); w < MZ_WALKER_SETS * words; w += WARP)
        sets[w] = 0;
    int64_t value = 0;
    const int size = points ? round_to_clique(walkers.graph, points + start * point_stride, clique,
                                              sets + MZ_SET_TABU * words, value)
                            : 0;
    for (size_t w = lane(); w < words; w += WARP)
        sets[MZ_SET_BEST * words + w] = clique[w];

    rest(walkers, order, start, begin_walker(order, start, size, value), 0);
}

// With VECTORS known the walker lives in registers; with 0 it takes any length, in local memory.
template <int VECTORS, int PLANES>
__global__ void __launch_bounds__(THREADS, 1) walk(Walkers walkers, mz_order order, int stretch) {
    const int start = own_start();
    if (start >= order.count)
        return;
    mz_lanes memory[(VECTORS ? VECTORS : MAX_VECTORS) * (PLANES + MZ_WALK_SCRATCH_SETS)];
    mz_walker walker = walkers.states[start];
    mz_wheel wheel = walkers.wheels[start * WARP + lane()];
    mz_walk(walkers.graph, VECTORS ? VECTORS : static_cast<int>(walkers.graph.words / WARP), PLANES,
            memory, &walker, &wheel, sets_of(walkers, start),
            MZ_MIN(order.moves, walker.moves + stretch), order.goal);
    __syncwarp(); // every lane has read the state that lane 0 now overwrites
    rest(walkers, order, start, walker, wheel);
}

template <int PLANES> auto walk_kernel(size_t words) {
    switch (words / WARP) {
    case 1:
        return walk<1, PLANES>;
    case 2:
        return walk<2, PLANES>;
    case 4: // four vectors of all the planes would not fit the registers
        return walk < PLANES == FEW_PLANES ? 4 : 0, PLANES > ;
    default:
        return walk<0, PLANES>;
    }
}

Shape shape_for(int starts) {
    return {(starts + WALKERS_A_BLOCK - 1) / WALKERS_A_BLOCK, THREADS};
}

} // namespace

size_t Walks::row_words(int n) {
    const size_t words = mz_round_up(mz_padded_words(n), WARP);
    return words == 3 * WARP ? 4 * WARP : words;
}

size_t Walks::bytes_per_start(int n) {
    return sizeof(mz_walker) + WARP * sizeof(int) +
           MZ_WALKER_SETS * row_words(n) * sizeof(uint64_t);
}

mz_conflicts Walks::upload(Device &device, const mz_conflicts &graph) {
    mz_conflicts copy = graph;
    copy.words = row_words(graph.n);
    auto *rows = device.allocate_zeroed<uint64_t>((graph.n + 2) * copy.words);
    device.upload_rows(rows, copy.words, graph.rows, graph.words, graph.n + 2);
    copy.rows = rows;
    copy.weights = device.copy(graph.weights, graph.n);
    return copy;
}

Walks::Walks(Device &device, mz_conflicts graph, int capacity, Standings &standings)
    : device_(device),
      standings_(standings), walkers_{graph, device.allocate<mz_walker>(capacity),
                                      device.allocate<int>(size_t(capacity) * WARP),
                                      device.allocate<uint64_t>(size_t(capacity) * MZ_WALKER_SETS *
                                                                graph.words),
                                      standings.entries()},
      stretch_(SHORTEST_STRETCH) {}

const Survey &Walks::survey() {
    const size_t words = walkers_.graph.words;
    return last_ = standings_.survey(order_.count, order_.goal, walkers_.sets + MZ_SET_BEST * words,
                                     2 * MZ_WALKER_SETS * words, 2 * words);
}

const Survey &Walks::begin(const mz_order &order, const float *points) {
    if (order.count > order_.count)
        stretch_ = SHORTEST_STRETCH;
    order_ = order;
    device_.launch(begin_walks, shape_for(order.count), walkers_, order, points,
                   mz_padded_order(walkers_.graph.n));
    return survey();
}

const Survey &Walks::advance() {
    // A walker that outgrows the planes pauses, and the next launch has more.
    const mz_conflicts &graph = walkers_.graph;
    const bool few = mz_planes_suffice(FEW_PLANES, graph.most, std::min(last_.largest, graph.n));
    const auto began = std::chrono::steady_clock::now();
    const int64_t moves_before = last_.moves;
    device_.launch(few ? walk_kernel<FEW_PLANES>(graph.words)
                       : walk_kernel<MZ_MAX_PLANES>(graph.words),
                   shape_for(order_.count), walkers_, order_, stretch_);
    survey();
    if (last_.moves <= moves_before || last_.moves > int64_t{order_.count} * order_.moves)
        fail("it gave a wrong answer: its count of moves is impossible");
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
    if (took.count() > 2 * LAUNCH_SECONDS)
        stretch_ = std::max(stretch_ / 2, SHORTEST_STRETCH);
    else if (took.count() < LAUNCH_SECONDS / 2 && last_.finished == 0)
        stretch_ = std::min(stretch_ * 2, LONGEST_STRETCH);
    return last_;
}

} // namespace motzkin
