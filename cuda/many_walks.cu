#include "many_walks.cuh"

#include "warp_lanes.cuh"

#include <algorithm>

namespace motzkin {
namespace {

constexpr int WALKERS_A_BLOCK = 4, THREADS = WALKERS_A_BLOCK * WARP, PLANES = 11;
static_assert(MZ_SMALL_WORDS == WARP && MZ_SMALL_ORDER < 1 << PLANES, "a row is one vector");

// With this many, a launch fills a large GPU and still ends within a fraction of a second.
constexpr int WALKERS_A_LAUNCH = 8192;

struct Find {
    int64_t value;
    uint64_t clique[WARP];
};

__global__ void __launch_bounds__(THREADS, 1)
    walk_graphs(const mz_small_graph *graphs, int count, mz_order order, uint64_t *all_sets,
                Find *finds) {
    const int own = static_cast<int>(blockIdx.x * WALKERS_A_BLOCK + threadIdx.x / WARP);
    if (own >= count * order.count)
        return;
    const mz_small_graph small = graphs[own / order.count];
    uint64_t *sets = all_sets + size_t(own) * MZ_WALKER_SETS * WARP;
    for (int set = 0; set < MZ_WALKER_SETS; set++)
        sets[set * WARP + lane()] = 0;
    mz_lanes memory[PLANES + MZ_WALK_SCRATCH_SETS];
    mz_walker walker = begin_walker(order, own % order.count, 0, 0);
    mz_wheel wheel = 0;
    mz_walk(small.graph, 1, PLANES, memory, &walker, &wheel, sets, small.moves, order.goal);
    finds[own].clique[lane()] = sets[MZ_SET_BEST * WARP + lane()];
    if (lane() == 0)
        finds[own].value = walker.best;
}

// All rows and weights travel in one copy, with each row padded to a warp.
const mz_small_graph *upload(Device &device, const mz_many_walks &job) {
    std::vector<mz_small_graph> graphs(job.graphs, job.graphs + job.count);
    size_t words = 0, at = 0;
    for (const mz_small_graph &small : graphs)
        words += size_t(small.graph.n + 2) * WARP + mz_round_up(small.graph.n, WARP);
    std::vector<uint64_t> staged(words);
    auto *on_device = device.allocate<uint64_t>(words);
    for (mz_small_graph &small : graphs) {
        const mz_conflicts given = small.graph;
        small.graph.words = WARP;
        small.graph.rows = on_device + at;
        for (int v = 0; v < given.n + 2; v++, at += WARP)
            std::copy_n(given.rows + v * given.words, given.words, staged.data() + at);
        if (given.weights) {
            std::copy_n(given.weights, given.n, staged.data() + at);
            small.graph.weights = reinterpret_cast<const int64_t *>(on_device + at);
        }
        at += mz_round_up(given.n, WARP);
    }
    device.upload(on_device, staged.data(), words);
    return device.copy(graphs.data(), graphs.size());
}

void keep_best(const mz_many_walks &job, const Find *finds, int64_t first, int starts) {
    for (int walker = 0; walker < job.count * starts; walker++) {
        mz_small_graph &small = job.graphs[walker / starts];
        small.starts++;
        if (finds[walker].value <= small.value)
            continue;
        small.value = finds[walker].value;
        small.best_start = first + walker % starts;
        std::copy_n(finds[walker].clique, WARP, small.clique);
    }
}

} // namespace

void walk_many(int ordinal, const mz_many_walks &job) {
    Device device(ordinal);
    const mz_small_graph *graphs = upload(device, job);
    const int most =
        static_cast<int>(std::clamp<int64_t>(WALKERS_A_LAUNCH / job.count, 1, job.starts));
    const size_t room = size_t(most) * job.count;
    auto *sets = device.allocate<uint64_t>(room * MZ_WALKER_SETS * WARP);
    Find *finds = device.allocate<Find>(room), *copies = device.allocate_pinned<Find>(room);
    for (int64_t first = 0; first < job.starts && !job.stop(job.stop_data); first += most) {
        mz_order order = job.order;
        order.first += first;
        order.count = static_cast<int>(std::min<int64_t>(most, job.starts - first));
        const int walkers = job.count * order.count;
        device.launch(walk_graphs, {(walkers + WALKERS_A_BLOCK - 1) / WALKERS_A_BLOCK, THREADS},
                      graphs, job.count, order, sets, finds);
        device.download(copies, finds, walkers);
        device.wait();
        keep_best(job, copies, first, order.count);
    }
}

} // namespace motzkin
