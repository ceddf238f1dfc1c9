#include "standings.cuh"

#include "collectives.cuh"

namespace motzkin {
namespace {

struct Totals {
    int64_t moves, value;
    int finished, largest, winner, padding;
};

__device__ __forceinline__ Totals combine(Totals a, Totals b) {
    const bool a_wins = a.value > b.value || (a.value == b.value && a.winner < b.winner);
    return {a.moves + b.moves,
            a_wins ? a.value : b.value,
            a.finished + b.finished,
            MZ_MAX(a.largest, b.largest),
            a_wins ? a.winner : b.winner,
            0};
}

// One block.
__global__ void survey_standings(const Standing *entries, int count, int64_t goal,
                                 const uint32_t *rows, size_t stride, size_t length,
                                 Survey *report) {
    Totals totals = {0, INT64_MIN, 0, 0, count, 0};
    for (int i = threadIdx.x; i < count; i += blockDim.x) {
        const Standing entry = entries[i];
        totals = combine(totals, {entry.moves, MZ_MIN(entry.value, goal), entry.finished,
                                  entry.finished ? 0 : entry.size, i, 0});
    }
    totals = block_reduce(totals, [](Totals a, Totals b) { return combine(a, b); });
    if (threadIdx.x == 0)
        *report = {totals.moves, totals.finished, totals.largest, totals.winner,
                   entries[totals.winner]};
    auto *row = reinterpret_cast<uint32_t *>(report + 1);
    for (size_t w = threadIdx.x; w < length; w += blockDim.x)
        row[w] = rows[totals.winner * stride + w];
}

size_t surveys_holding(size_t row_words) {
    return 1 + (4 * row_words + sizeof(Survey) - 1) / sizeof(Survey);
}

} // namespace

Standings::Standings(Device &device, int capacity, size_t row_words)
    : device_(device), entries_(device.allocate<Standing>(capacity)),
      report_(device.allocate_zeroed<Survey>(surveys_holding(row_words))),
      host_(device.allocate_pinned<Survey>(surveys_holding(row_words))) {}

const Survey &Standings::survey(int count, int64_t goal, const void *rows, size_t stride_words,
                                size_t row_words) {
    device_.launch(survey_standings, {1, MAX_THREADS, COLLECTIVE_BYTES}, entries_, count, goal,
                   static_cast<const uint32_t *>(rows), stride_words, row_words, report_);
    device_.download(host_, report_, surveys_holding(row_words));
    device_.wait();
    if (host_->winner < 0 || host_->winner >= count || host_->finished < 0 ||
        host_->finished > count)
        fail("it gave a wrong answer: its report names starts that it was not given");
    return *host_;
}

} // namespace motzkin
