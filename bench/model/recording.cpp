#include "recording.hpp"

#include "runtime.hpp"

#include <filesystem>
#include <fstream>
#include <string_view>
#include <unordered_map>

extern "C" {
#include "recorder.h"
}

namespace model {
namespace {

constexpr size_t WALKS_A_STYLE = 32;
constexpr int MOVES_A_VERTEX = 64;

// A few rows tell the graphs apart. If two were confused, the host would refute their cliques.
size_t key_of(const mz_conflicts &graph) {
    const size_t bytes = std::min(graph.n, 8) * graph.words * sizeof(uint64_t);
    const std::string_view rows(reinterpret_cast<const char *>(graph.rows), bytes);
    return std::hash<std::string_view>()(rows) + (graph.weights != nullptr);
}

} // namespace

void Recording::record(const mz_conflicts &graph) {
    struct Listener {
        Trace &trace;
        size_t words;
    };
    const auto listen = [](const mz_walker *walker, int64_t steps, const uint64_t *clique,
                           void *data) {
        auto &[trace, words] = *static_cast<Listener *>(data);
        trace.steps_a_move = double(steps) / walker->moves;
        if (!clique)
            return;
        trace.improvements.push_back({walker->moves, walker->size, walker->best});
        trace.cliques.insert(trace.cliques.end(), clique, clique + words);
    };
    for (size_t k = 0; k < traces_.size(); k++) {
        Listener listener = {traces_[k], mz_words_for(graph.n)};
        record_walk(graph, mz_style(k % MZ_STYLES), k, MOVES_A_VERTEX * graph.n, listen, &listener);
    }
}

// Reads or writes, as `bytes` does.
template <class Transfer> void Recording::transfer(Transfer bytes) {
    const auto array = [&](auto &items) {
        size_t count = items.size();
        bytes(&count, sizeof count);
        items.resize(count);
        bytes(items.data(), count * sizeof items.front());
    };
    for (Trace &trace : traces_) {
        array(trace.improvements);
        array(trace.cliques);
        bytes(&trace.steps_a_move, sizeof trace.steps_a_move);
    }
}

const Recording &Recording::of(const mz_conflicts &graph) {
    static std::unordered_map<size_t, Recording> all;
    const size_t key = key_of(graph);
    const auto [place, is_new] = all.try_emplace(key);
    Recording &recording = place->second;
    if (!is_new)
        return recording;
    recording.traces_.resize(MZ_STYLES * WALKS_A_STYLE);
    const auto path = std::filesystem::path(setting("RECORDINGS", ".")) / std::to_string(key);
    if (std::ifstream stored{path, std::ios::binary}) {
        recording.transfer([&](void *to, size_t bytes) {
            stored.read(static_cast<char *>(to), std::streamsize(bytes));
        });
        return recording;
    }
    recording.record(graph);
    totals().recordings++;
    std::ofstream file(path, std::ios::binary);
    recording.transfer([&](const void *from, size_t bytes) {
        file.write(static_cast<const char *>(from), std::streamsize(bytes));
    });
    return recording;
}

const Trace &Recording::trace(mz_style style, uint64_t start) const {
    return traces_[start / MZ_STYLES % WALKS_A_STYLE * MZ_STYLES + style];
}

} // namespace model
