#include "walk_launch.cuh"

namespace motzkin {

WalkLaunch::WalkLaunch(Device &device)
    : tasks_(device, stream_), reports_(device, stream_), news_(device, stream_),
      news_words_(device, stream_) {}

WalkLaunch::~WalkLaunch() {
    stream_.drain();
}

LaneTask *WalkLaunch::tasks(size_t most_lanes) {
    most_lanes_ = most_lanes;
    return tasks_on_host_.reserve(most_lanes);
}

void WalkLaunch::enqueue(const Plan &plan, const WalkLaunch &previous) {
    const size_t lanes = size_t(plan.shape.blocks) * plan.shape.threads;
    const WalkOutput output = {reports_.reserve_both(most_lanes_),
                               news_.reserve_both(most_lanes_ * (NEWS_CLIQUE + plan.lane_words)),
                               news_words_.zeroed(1)};
    tasks_on_host_.upload(tasks_.reserve(most_lanes_), lanes, stream_);
    previous.ended_.hold_up(stream_);
    began_.record(stream_);
    stream_.launch(plan.kernel, plan.shape, tasks_.data(), plan.lane_words, plan.steps, output);
    ended_.record(stream_);
    reports_on_host_ = reports_.download(plan.walkers);
    reported_.record(stream_);
}

const uint64_t *WalkLaunch::fetch_news(size_t words) {
    if (!words)
        return nullptr;
    const uint64_t *news = news_.download(words);
    reported_.record(stream_);
    reported_.wait();
    return news;
}

double WalkLaunch::seconds() const {
    return ended_.seconds_since(began_);
}

} // namespace motzkin
