#include "walks.cuh"

#include "walk_kernels.cuh"

#include <algorithm>
#include <array>

namespace motzkin {
namespace {

// More words a lane share the scalar work among more walkers, until the registers run out.
constexpr int FEW_WORDS = 2, USUAL_WORDS = 4, MOST_IN_REGISTERS = 64 * WARP * USUAL_WORDS;
static_assert(MZ_BULK_MAX_ORDER <= MOST_IN_REGISTERS, "graphs of a bulk run share launches");

struct Kernel {
    WalkKernel function;
    int largest_order, lane_words, planes; // 0 words: a 32nd of the row
};

// A launch takes the first that suits all its walkers. Among the graphs that can share a launch, a
// later kernel suits all that an earlier one does.
constexpr std::array<Kernel, 5> KERNELS = {{
    {walk<FEW_WORDS, 7>, 64 * FEW_WORDS, FEW_WORDS, 7},
    {walk<USUAL_WORDS, 7>, MOST_IN_REGISTERS, USUAL_WORDS, 7},
    {walk<USUAL_WORDS, 13>, MOST_IN_REGISTERS, USUAL_WORDS, 13},
    {walk<0, 7>, Walks::MAX_VERTICES, 0, 7},
    {walk<0, MZ_MAX_PLANES>, Walks::MAX_VERTICES, 0, MZ_MAX_PLANES},
}};

// Of a launch. Resuming a walker costs about half a step for each member of its clique.
constexpr int FEWEST_STEPS = 32, MOST_STEPS = 1 << 20;

// A launch is cut short where more than this share of its lanes' steps would go unused.
constexpr double MOST_UNUSED = 0.05;

// Walkers take all the registers, so descents run beside them only if they leave some. A third is
// enough for a block of four warps, and costs the walks about 15% meanwhile.
constexpr double SHARE_BESIDE_DESCENTS = 2.0 / 3;

int first_kernel_for(const mz_conflicts &graph, int size) {
    int kernel = 0;
    while (graph.n > KERNELS.at(kernel).largest_order ||
           !mz_planes_suffice(KERNELS.at(kernel).planes, graph.most, size))
        kernel++;
    return kernel;
}

// Whole parts for every lane, each on a 16-byte boundary.
size_t row_words(int n) {
    return mz_round_up(std::max<size_t>(mz_words_for(n), 1),
                       n <= MOST_IN_REGISTERS ? USUAL_WORDS : 2 * WARP);
}

int words_a_lane(const Kernel &kernel, const mz_conflicts &graph) {
    return kernel.lane_words ? kernel.lane_words : static_cast<int>(row_words(graph.n) / WARP);
}

int lanes_a_walker(const mz_conflicts &graph) {
    return static_cast<int>(std::min<size_t>(row_words(graph.n) / USUAL_WORDS, WARP));
}

} // namespace

Walks::Walks(Device &device)
    : device_(device), resident_lanes_(load_kernels(device)), timed_steps_(FEWEST_STEPS),
      new_walkers_(device),
      waiting_for_kernel_(KERNELS.size()), flights_{Flight(device), Flight(device)} {}

std::vector<int> Walks::load_kernels(const Device &device) {
    std::vector<int> lanes;
    lanes.reserve(KERNELS.size());
    for (const Kernel &kernel : KERNELS)
        lanes.push_back(WARP * device.resident_blocks(kernel.function, WARP, WHEEL_BYTES));
    return lanes;
}

size_t Walks::graph_bytes(int n) {
    return ((n + 2) * row_words(n) + n) * sizeof(uint64_t);
}

size_t Walks::bytes_per_walker(int n) {
    return walker_bytes(row_words(n));
}

int Walks::resident_walkers(const mz_conflicts &graph) const {
    return resident_warps(graph) * (WARP / lanes_a_walker(graph));
}

int Walks::resident_warps(const mz_conflicts &graph) const {
    return resident_lanes_[first_kernel_for(graph, 0)] / WARP;
}

mz_conflicts Walks::graph_of(const mz_task *task) {
    if (const auto found = graphs_.find(task); found != graphs_.end())
        return found->second->view;
    const mz_conflicts &given = task->graph;
    const size_t words = row_words(given.n), rows = given.n + 2;
    Graph graph = {DeviceArray<uint64_t>(device_, uploads_), given, lanes_a_walker(given)};
    graph.view.rows = graph.memory.reserve(rows * words + given.n);
    graph.view.words = words;
    uploader_.upload_rows(graph.memory.data(), words, rows, [&](size_t v, uint64_t *row) {
        const size_t common = std::min(words, given.words);
        std::fill(std::copy_n(given.rows + v * given.words, common, row), row + words, 0);
    });
    if (given.weights) {
        auto *weights = reinterpret_cast<int64_t *>(graph.memory.data() + rows * words);
        uploader_.upload(weights, given.weights, given.n);
        graph.view.weights = weights;
    }
    graph.memory.hand_over(device_.stream(), uploaded_);
    return graphs_.emplace(task, std::make_shared<Graph>(std::move(graph))).first->second->view;
}

// Its walkers are dropped as their turns come.
void Walks::forget(const mz_task *task) {
    const auto found = graphs_.find(task);
    if (found == graphs_.end())
        return;
    found->second->forgotten = true;
    lanes_ -= found->second->lanes;
    graphs_.erase(found);
    if (empty()) {
        while (!waiting_.empty())
            dequeue();
        arrivals_.clear();
    }
}

void Walks::count_walkers(Graph &graph, int walkers) {
    const int64_t lanes = int64_t{walkers} * graph.team_lanes;
    graph.lanes += lanes;
    lanes_ += lanes;
}

void Walks::begin(const std::vector<WalkRequest> &requests) {
    if (requests.empty())
        return;
    Arrival arrival;
    std::vector<NewWalkers> all;
    int most_starts = 0;
    for (const auto &[request, points, point_stride, seconds] : requests) {
        const mz_conflicts graph = graph_of(request.task);
        DeviceArray<char> memory(device_, request.count * walker_bytes(graph.words));
        all.push_back({request, graph, points, point_stride, memory.data()});
        const auto group = std::make_shared<Group>(
            Group{graphs_.at(request.task), std::move(memory), request, {}});
        group->walkers.reserve(request.count);
        for (int index = 0; index < request.count; index++)
            group->walkers.push_back({group.get(), index, seconds});
        arrival.groups.push_back(group);
        count_walkers(*group->graph, request.count);
        most_starts = std::max(most_starts, request.count);
    }
    device_.upload(new_walkers_.reserve(all.size()), all.data(), all.size());
    device_.launch(begin_walks, {static_cast<int>(all.size()) * most_starts, WARP},
                   new_walkers_.data(), most_starts);
    arrival.ready.record(device_.stream());
    arrivals_.push_back(std::move(arrival));
}

void Walks::enqueue(const WalkerShare &walker) {
    walker->kernel = first_kernel_for(walker->group->graph->view, walker->size);
    waiting_for_kernel_[walker->kernel]++;
    waiting_.push_back(walker);
}

void Walks::admit_arrivals() {
    for (; !arrivals_.empty() && arrivals_.front().ready.is_reached(); arrivals_.pop_front())
        for (const auto &group : arrivals_.front().groups)
            for (Walker &walker : group->walkers)
                enqueue({group, &walker});
}

// A walker that outgrows the planes pauses, and a later launch has more.
int Walks::choose_kernel() const {
    int kernel = static_cast<int>(KERNELS.size()) - 1;
    while (kernel > 0 && !waiting_for_kernel_[kernel])
        kernel--;
    return kernel;
}

Walks::WalkerShare Walks::dequeue() {
    WalkerShare walker = std::move(waiting_.front());
    waiting_.pop_front();
    waiting_for_kernel_[std::exchange(walker->kernel, NOT_WAITING)]--;
    return walker;
}

// Packs the walkers that have waited longest into whole warps.
void Walks::assign_lanes(Flight &flight, int most_lanes) {
    LaneTask *tasks = flight.launch.tasks(resident_lanes_[flight.kernel]);
    int &used = flight.lanes;
    const auto finish_warp = [&] {
        for (; used % WARP; used++)
            tasks[used] = {tasks[used - 1].walker, 1U << used % WARP, IDLE_LANE};
    };
    for (used = 0; !waiting_.empty();) {
        const Walker *walker = waiting_.front().get();
        if (!walker->is_alive()) {
            dequeue();
            continue;
        }
        const Group &group = *walker->group;
        const int lanes = group.graph->team_lanes;
        if (used % WARP + lanes > WARP)
            finish_warp();
        if (used >= most_lanes)
            break;
        char *stored = group.memory.data() + walker->index * walker_bytes(group.graph->view.words);
        const LaneTask task = {reinterpret_cast<StoredWalker *>(stored),
                               WHOLE_WARP >> (WARP - lanes) << used % WARP,
                               static_cast<int>(flight.walkers.size())};
        std::fill_n(tasks + used, lanes, task);
        used += lanes;
        flight.walkers.push_back(dequeue());
    }
    finish_warp();
}

int Walks::choose_steps(const Flight &flight) const {
    const auto unused_share = [&](int steps) {
        int64_t unused = 0;
        for (const WalkerShare &walker : flight.walkers)
            unused += std::max(0, steps - walker->moves_left());
        return double(unused) / steps / double(flight.walkers.size());
    };
    int steps = timed_steps_;
    while (steps / 2 >= std::max(FEWEST_STEPS, timed_steps_ / 8) &&
           unused_share(steps) > MOST_UNUSED)
        steps /= 2;
    return steps;
}

// A walker that may end in this launch stays out of the next.
void Walks::launch(bool beside_descents) {
    admit_arrivals();
    while (in_flight_ < 2 && !waiting_.empty()) {
        const int next = (oldest_ + in_flight_) % 2;
        Flight &flight = flights_.at(next);
        flight.kernel = choose_kernel();
        const int warps = resident_lanes_[flight.kernel] / WARP;
        const double share = beside_descents ? SHARE_BESIDE_DESCENTS : 1;
        assign_lanes(flight, WARP * std::max(1, static_cast<int>(share * warps)));
        if (flight.walkers.empty())
            return;
        const Kernel &kernel = KERNELS.at(flight.kernel);
        flight.lane_words = words_a_lane(kernel, flight.walkers.front()->group->graph->view);
        flight.steps = choose_steps(flight);
        flight.launch.enqueue({kernel.function,
                               {flight.lanes / WARP, WARP, WHEEL_BYTES},
                               static_cast<int>(flight.walkers.size()),
                               flight.lane_words,
                               flight.steps},
                              flights_.at(1 - next).launch);
        in_flight_++;
        last_kernel_ = flight.kernel;
        for (const WalkerShare &walker : flight.walkers) {
            walker->steps_ahead += flight.steps;
            if (walker->moves_left() > 0)
                enqueue(walker);
        }
    }
}

const Event *Walks::next_report() const {
    return in_flight_ ? &flights_.at(oldest_).launch.reported() : nullptr;
}

const Event *Walks::next_arrival() const {
    return in_flight_ < 2 && !arrivals_.empty() ? &arrivals_.front().ready : nullptr;
}

void Walks::go_before(const Stream &stream) const {
    for (const Flight &flight : flights_)
        flight.launch.kernel_ended().hold_up(stream);
}

// Returns the words of news that they announce.
size_t Walks::check_reports(const Flight &flight) {
    const WalkReport *next = flight.launch.reports();
    size_t words = 0, furthest = 0;
    bool possible = true;
    for (const WalkerShare &walker : flight.walkers) {
        const WalkReport &report = *next++;
        const Graph &graph = *walker->group->graph;
        const int last_move = walker->group->request.moves;
        const bool was_cut_short =
            report.steps < flight.steps &&
            mz_planes_suffice(KERNELS.at(flight.kernel).planes, graph.view.most, report.size);
        if (report.news != NO_NEWS) {
            const size_t own = NEWS_CLIQUE + size_t(graph.team_lanes) * flight.lane_words;
            words += own;
            furthest = std::max(furthest, static_cast<unsigned>(report.news) + own);
        }
        if (!walker->is_alive())
            continue;
        possible = possible && report.steps >= 0 && report.steps <= flight.steps &&
                   report.size >= 0 && report.size <= graph.view.n &&
                   report.moves >= walker->moves && report.moves <= last_move &&
                   report.moves - walker->moves <= report.steps &&
                   (report.news != NO_NEWS || (report.moves < last_move && !was_cut_short));
    }
    if (!possible || furthest > words)
        fail("it gave a wrong answer: its count of moves is impossible");
    return words;
}

mz_outcome Walks::take_news(Walker &walker, const uint64_t *news) {
    const mz_request &request = walker.group->request;
    const auto best = static_cast<int64_t>(news[NEWS_BEST]);
    const auto rounded = static_cast<int64_t>(news[NEWS_ROUNDED]);
    walker.ended = walker.moves >= request.moves || best >= request.goal;
    if (rounded < 0 || best < std::max(walker.best + !walker.ended, rounded))
        fail("it gave a wrong answer: its best clique has an impossible value");
    mz_outcome outcome = {};
    outcome.owner = request.owner;
    outcome.start = request.first + walker.index;
    outcome.finished = walker.ended;
    outcome.seconds = walker.ended ? walker.seconds : 0;
    outcome.clique = news + NEWS_CLIQUE;
    outcome.value = best;
    outcome.improved = best > walker.best;
    outcome.by_walk = best > rounded;
    walker.best = best;
    return outcome;
}

void Walks::read(mz_progress &progress, std::vector<mz_outcome> &outcomes) {
    Flight &flight = flights_.at(oldest_);
    const uint64_t *news = flight.launch.fetch_news(check_reports(flight));
    const WalkReport *next = flight.launch.reports();
    const double seconds = flight.launch.seconds();
    const double turns = std::max(1.0, double(lanes_) / flight.lanes);
    int longest = 0;
    for (const WalkerShare &walker : flight.walkers) {
        const WalkReport &report = *next++;
        if (!walker->is_alive())
            continue;
        Graph &graph = *walker->group->graph;
        progress.moves += report.moves - walker->moves;
        progress.busy_lane_steps += int64_t{report.steps} * graph.team_lanes;
        longest = std::max(longest, report.steps);
        walker->moves = report.moves;
        walker->size = report.size;
        walker->steps_ahead -= flight.steps;
        walker->seconds += seconds * graph.team_lanes / flight.lanes;
        if (report.news != NO_NEWS)
            outcomes.push_back(take_news(*walker, news + report.news));
        if (walker->ended)
            count_walkers(graph, -1);
        else if (walker->kernel == NOT_WAITING && walker->moves_left() > 0)
            enqueue(walker);
    }
    progress.lane_steps = int64_t{longest} * flight.lanes;
    if (longest == flight.steps) {
        progress.step_seconds = turns * seconds / longest;
        timed_steps_ = static_cast<int>(
            std::clamp<double>(longest * SECONDS_BETWEEN_WAITS / seconds, FEWEST_STEPS,
                               std::min(2 * timed_steps_, MOST_STEPS)));
    }
    flight.walkers.clear();
    oldest_ = 1 - oldest_;
    in_flight_--;
}

} // namespace motzkin
