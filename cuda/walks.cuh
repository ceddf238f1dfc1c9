// The walkers that a GPU holds, on any number of graphs. Each launch gives as many as the GPU can
// run at once some more steps; if there are more, they take turns.
//
// A second launch is queued before the first is read, so a walker may be in both. New walkers
// are made by the main stream. A launch takes them only when the host has seen that they are there,
// and keeps them alive until it is read, so it never waits for that stream.
#pragma once

#include "walk_launch.cuh"

#include <deque>
#include <unordered_map>

namespace motzkin {

// A request that is ready to walk.
struct WalkRequest {
    mz_request request;
    const float *points; // of its descents, on the device; or null
    size_t point_stride;
    double seconds; // that each of the descents took
};

class Walks {
  public:
    static constexpr int MAX_VERTICES = 32768;

    explicit Walks(Device &device);

    // Gives the lanes of each that the GPU runs at once.
    static std::vector<int> load_kernels(const Device &device);

    static size_t graph_bytes(int n);
    static size_t bytes_per_walker(int n);

    // How many walkers on such a graph run at once, and in how many warps.
    int resident_walkers(const mz_conflicts &graph) const;
    int resident_warps(const mz_conflicts &graph) const;

    // The task's graph on the device, where it stays until it is forgotten.
    mz_conflicts graph_of(const mz_task *task);
    void forget(const mz_task *task);

    // Rounds each start's point, if there are points, and puts a walker on the clique.
    void begin(const std::vector<WalkRequest> &requests);

    // Queues launches until there are two. Beside descents, they leave those a part of the GPU.
    void launch(bool beside_descents);

    // What to wait for, or null: the oldest launch, and new walkers that a launch could take.
    const Event *next_report() const;
    const Event *next_arrival() const;

    // Reads the oldest launch, which must have reported.
    void read(mz_progress &progress, std::vector<mz_outcome> &outcomes);

    // What the stream is given next has the GPU to itself.
    void go_before(const Stream &stream) const;

    bool empty() const {
        return lanes_ == 0;
    }

    // Whether the walkers are too few to fill the GPU.
    bool has_room() const {
        return lanes_ < resident_lanes_[last_kernel_];
    }

  private:
    struct Graph {
        DeviceArray<uint64_t> memory;
        mz_conflicts view;
        int team_lanes;    // of each walker
        int64_t lanes = 0; // of all that have not ended
        bool forgotten = false;
    };
    static constexpr int NOT_WAITING = -1;
    struct Group;
    struct Walker {
        Group *group;
        int index; // within the request
        double seconds;
        int64_t best = 0;
        int moves = 0, size = 0;
        int steps_ahead = 0;      // of the launches that are not read yet
        int kernel = NOT_WAITING; // the first that suits it
        bool ended = false;

        bool is_alive() const {
            return !ended && !group->graph->forgotten;
        }
        // A step makes at most one move, so there are at least so many left.
        int moves_left() const {
            return group->request.moves - moves - steps_ahead;
        }
    };
    struct Group {
        std::shared_ptr<Graph> graph;
        DeviceArray<char> memory;
        mz_request request;
        std::vector<Walker> walkers;
    };
    using WalkerShare = std::shared_ptr<Walker>; // it keeps the walker's group alive

    struct Arrival {
        Event ready;
        std::vector<std::shared_ptr<Group>> groups;
    };
    struct Flight {
        explicit Flight(Device &device) : launch(device) {}
        std::vector<WalkerShare> walkers; // they outlast the launch, whose end waits for its kernel
        WalkLaunch launch;
        int kernel = 0, lanes = 0, lane_words = 0, steps = 0;
    };

    void admit_arrivals();
    void enqueue(const WalkerShare &walker);
    WalkerShare dequeue();
    int choose_kernel() const;
    void assign_lanes(Flight &flight, int most_lanes);
    int choose_steps(const Flight &flight) const;
    static size_t check_reports(const Flight &flight);
    static mz_outcome take_news(Walker &walker, const uint64_t *news);
    void count_walkers(Graph &graph, int walkers);

    Device &device_;
    std::vector<int> resident_lanes_; // by kernel
    int last_kernel_ = 0;
    int timed_steps_; // that a launch has time for

    Stream uploads_{Stream::ORDINARY}; // of graphs, which need not wait for any kernel
    Uploader uploader_{uploads_};
    Event uploaded_;
    std::unordered_map<const mz_task *, std::shared_ptr<Graph>> graphs_;
    DeviceArray<struct NewWalkers> new_walkers_;
    std::deque<Arrival> arrivals_;
    std::deque<WalkerShare> waiting_;
    std::vector<int> waiting_for_kernel_;
    int64_t lanes_ = 0; // of the walkers that are alive

    std::array<Flight, 2> flights_;
    int oldest_ = 0, in_flight_ = 0;
};

} // namespace motzkin
