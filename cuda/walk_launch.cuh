// One launch of a walk kernel, from the upload of its tasks to the download of its news. Each has
// a stream of its own, so that its copies overlap with the kernel of the other.
#pragma once

#include "arrays.cuh"

namespace motzkin {

struct LaneTask {
    struct StoredWalker *walker;
    unsigned team; // the lanes that share it, as a mask
    int report;    // the walker's place among the reports, or IDLE_LANE
};

// Such a lane is left over, and only reads.
constexpr int IDLE_LANE = -1;

struct WalkReport {
    int moves, size, steps;
    int news; // the first word of it, or NO_NEWS
};

// A walker has news if it improved or ended. These words come first, and then its best clique.
enum { NEWS_BEST, NEWS_ROUNDED, NEWS_CLIQUE };
constexpr int NO_NEWS = -1;

struct WalkOutput {
    WalkReport *reports;
    uint64_t *news;
    int *news_words; // so far
};

using WalkKernel = void (*)(const LaneTask *tasks, int lane_words, int steps, WalkOutput output);

class WalkLaunch {
  public:
    struct Plan {
        WalkKernel kernel;
        Shape shape;
        int walkers, lane_words, steps;
    };

    explicit WalkLaunch(Device &device);
    ~WalkLaunch();
    WalkLaunch(const WalkLaunch &) = delete;
    WalkLaunch &operator=(const WalkLaunch &) = delete;

    // Room for the tasks of the next launch. The last must have been read.
    LaneTask *tasks(size_t most_lanes);

    // The two launches may share walkers, so this one's kernel waits for the other's.
    void enqueue(const Plan &plan, const WalkLaunch &previous);

    const Event &kernel_ended() const {
        return ended_;
    }
    const Event &reported() const {
        return reported_;
    }

    // These are for when it has reported.
    const WalkReport *reports() const {
        return reports_on_host_;
    }
    const uint64_t *fetch_news(size_t words);
    double seconds() const;

  private:
    Stream stream_{Stream::ORDINARY};
    Event began_, ended_, reported_;
    size_t most_lanes_ = 0;
    PinnedArray<LaneTask> tasks_on_host_;
    DeviceArray<LaneTask> tasks_;
    Readback<WalkReport> reports_;
    Readback<uint64_t> news_;
    DeviceArray<int> news_words_;
    const WalkReport *reports_on_host_ = nullptr;
};

} // namespace motzkin
