// The walks' host code, with replays for its kernels. A descent gives its walk no head start.
#include "walks.cu" // NOLINT(bugprone-suspicious-include): its kernels have no other declaration

#include "recording.hpp"
#include "runtime.hpp"

namespace motzkin {

namespace {

using model::Kind;
using model::Operation;

// It lies where the StoredWalker would.
struct ReplayedWalker {
    const model::Trace *trace;
    int64_t goal;
    int words; // of a clique
    int last_move, moves, steps;
    size_t improvements; // that it has come to
};
static_assert(sizeof(ReplayedWalker) <= sizeof(StoredWalker));

// Rounding reads a point once for each member of the clique, from the cache.
Operation replay_begin(int blocks, const NewWalkers *requests, int most_starts) {
    double bytes = 0;
    for (const NewWalkers *own = requests; own < requests + blocks / most_starts; own++) {
        const model::Recording &recording = model::Recording::of(own->graph);
        const mz_request &request = own->request;
        const size_t each = walker_bytes(own->graph.words);
        for (int index = 0; index < request.count; index++) {
            const uint64_t start = request.first + index;
            *reinterpret_cast<ReplayedWalker *>(own->memory + index * each) = {
                &recording.trace(mz_style_of(request.styles, start), start), request.goal,
                static_cast<int>(mz_words_for(own->graph.n)), request.moves};
        }
        bytes += double(request.count * (each + own->point_stride * sizeof(float)));
    }
    constexpr double ROUNDING_SECONDS = 5e-5;
    return {Kind::KERNEL, ROUNDING_SECONDS + model::costs().memory_seconds(bytes)};
}

// Returns the steps that it took.
int walk_on(ReplayedWalker &walker, int steps) {
    const auto &improvements = walker.trace->improvements;
    const double steps_a_move = walker.trace->steps_a_move;
    const int reach = static_cast<int>((walker.steps + steps) / steps_a_move);
    int moves = std::min({reach, walker.last_move, walker.moves + steps});
    while (walker.improvements < improvements.size() &&
           improvements[walker.improvements].moves <= moves) {
        const auto &next = improvements[walker.improvements++];
        if (next.value >= walker.goal)
            moves = walker.last_move = next.moves;
    }
    const int made = moves - walker.moves;
    const int taken = moves < walker.last_move
                          ? steps
                          : std::min(steps, static_cast<int>(std::ceil(made * steps_a_move)));
    walker.moves = moves;
    walker.steps += taken;
    return taken;
}

WalkReport replay_walker(const LaneTask &task, int lane_words, int steps, WalkOutput output) {
    auto &walker = *reinterpret_cast<ReplayedWalker *>(task.walker);
    const size_t before = walker.improvements;
    const int taken = walk_on(walker, steps);
    const size_t last = walker.improvements - 1;
    const auto &best = walker.trace->improvements.at(last);
    WalkReport report = {walker.moves, best.size, taken, NO_NEWS};
    if (walker.improvements == before && walker.moves < walker.last_move)
        return report;
    report.news = *output.news_words;
    *output.news_words += NEWS_CLIQUE + __builtin_popcount(task.team) * lane_words;
    uint64_t *news = output.news + report.news;
    news[NEWS_BEST] = best.value;
    news[NEWS_ROUNDED] = 0;
    std::copy_n(&walker.trace->cliques[last * walker.words], walker.words, news + NEWS_CLIQUE);
    return report;
}

// Every warp is charged for the steps of the longest walk, and for resuming it.
bool substitute_walk(WalkKernel kernel, int resident_warps) {
    const auto replay = [=](int warps, const LaneTask *tasks, int lane_words, int steps,
                            WalkOutput output) {
        int longest = 0;
        for (int lane = 0; lane < warps * WARP; lane += __builtin_popcount(tasks[lane].team)) {
            if (tasks[lane].report == IDLE_LANE)
                continue;
            const WalkReport report = replay_walker(tasks[lane], lane_words, steps, output);
            output.reports[tasks[lane].report] = report;
            longest = std::max(longest, report.steps + report.size / 2);
        }
        const bool leaves_room = 3 * warps <= 2 * resident_warps * model::multiprocessors();
        const double parts = std::max(1.0, double(lane_words) / USUAL_WORDS);
        return Operation{leaves_room ? Kind::ROOMY_WALK : Kind::FULL_WALK,
                         parts * longest * model::costs().walk_step_seconds(warps)};
    };
    return model::substitute(kernel, resident_warps, replay);
}

// The warps are those that bench/gpu_registers.py gives.
[[maybe_unused]] const bool SUBSTITUTED =
    model::substitute(begin_walks, 32, replay_begin) && substitute_walk(KERNELS[0].function, 16) &&
    substitute_walk(KERNELS[1].function, 12) && substitute_walk(KERNELS[2].function, 8) &&
    substitute_walk(KERNELS[3].function, 16) && substitute_walk(KERNELS[4].function, 16);

} // namespace
} // namespace motzkin
