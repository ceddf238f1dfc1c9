#include "engine.cuh"

#include <algorithm>

namespace motzkin {
namespace {

// A batch has a warp for each place that the walk kernel can fill. An order of several batches
// keeps the columns refilled for most of its rounds.
constexpr int STARTS_A_MULTIPROCESSOR = 32, BATCHES_AN_ORDER = 4;

} // namespace

Engine::Engine(const mz_task &task, const mz_engine_settings &settings)
    : GpuEngine(settings.ordinal), n_(task.n) {
    if (task.graph.rows && n_ > Walks::MAX_VERTICES)
        fail("%d vertices are over a GPU's limit of %d; use --device cpu", n_, Walks::MAX_VERTICES);
    choose_batch(task, settings.batch);
    standings_.emplace(device_, capacity, std::max(mz_padded_order(n_), 2 * Walks::row_words(n_)));
    mz_conflicts graph = {};
    if (task.graph.rows) {
        graph = Walks::upload(device_, task.graph);
        walks_.emplace(device_, graph, capacity, *standings_);
    }
    descents_ = Descents::make(device_, task, graph, batch, capacity, standings_->entries());
    // A GPU that cannot run our kernels says so now, while `auto` can still do without it.
    descents_->begin({0, 0, 1, MZ_QUOTIENT, 0, 0, 0, 0});
    device_.wait();
}

void Engine::take(const mz_order &order) {
    order_ = order;
    stage_ = Stage::SUBMITTED;
}

void Engine::choose_batch(const mz_task &task, int wanted) {
    const size_t rows = task.graph.rows ? (n_ + 2) * Walks::row_words(n_) * sizeof(uint64_t) : 0;
    const size_t per_start = mz_padded_order(n_) * sizeof(float) + sizeof(Standing) +
                             (task.graph.rows ? Walks::bytes_per_start(n_) : 0);
    batch = device_.choose_batch(wanted,
                                 STARTS_A_MULTIPROCESSOR * device_.properties().multiProcessorCount,
                                 Descents::matrix_bytes(task) + rows,
                                 Descents::bytes_per_column(task) + BATCHES_AN_ORDER * per_start);
    capacity = BATCHES_AN_ORDER * batch;
}

bool Engine::descend(mz_harvest &harvest) {
    const DescentProgress now = descents_->advance();
    harvest.descents = now.finished - descended_.finished;
    harvest.evaluations = now.evaluations - descended_.evaluations;
    descended_ = now;
    return now.finished == order_.count;
}

void Engine::gather_point(mz_harvest &harvest) {
    const size_t stride = mz_padded_order(n_);
    const Survey &survey =
        standings_->survey(order_.count, INT64_MAX, descents_->points(), stride, stride);
    harvest.point = standings_->winning_row<float>();
    harvest.start = order_.first + survey.winner;
    harvest.finished = order_.count;
    harvest.filled = true;
}

void Engine::gather_clique(const Survey &survey, int64_t bar, mz_harvest &harvest) {
    if (survey.best.began_with < 0 || survey.best.value < survey.best.began_with)
        fail("it gave a wrong answer: its best clique has an impossible value");
    const bool news = survey.best.value != walked_.best.value || survey.winner != walked_.winner;
    if (news && survey.best.value >= bar) {
        harvest.clique = standings_->winning_row<uint64_t>();
        harvest.value = survey.best.value;
        harvest.start = order_.first + survey.winner;
        harvest.by_walk = survey.best.value > survey.best.began_with;
    }
    harvest.moves = survey.moves - walked_.moves;
    harvest.finished = survey.finished - walked_.finished;
    harvest.filled = survey.finished == order_.count;
    walked_ = survey;
}

void Engine::work(int64_t bar, mz_harvest &harvest) {
    const bool descends = order_.form != MZ_NO_DESCENT;
    if (stage_ == Stage::SUBMITTED) {
        descended_ = {};
        walked_ = {};
        stage_ = Stage::DESCENDING;
        if (descends)
            descents_->begin(order_);
    }
    if (stage_ == Stage::WALKING) {
        gather_clique(walks_->advance(), bar, harvest);
    } else if (descends && !descend(harvest)) {
        return;
    } else if (order_.styles) {
        stage_ = Stage::WALKING;
        gather_clique(walks_->begin(order_, descends ? descents_->points() : nullptr), bar,
                      harvest);
    } else {
        gather_point(harvest);
    }
}

double Engine::time_product(double seconds) {
    // On real starts, since a GPU multiplies zeros at a higher clock.
    descents_->begin({1, 0, batch, MZ_QUOTIENT, 0, 0, 0, 0});
    return batch * device_.rate_of([&] { descents_->multiply(); }, seconds);
}

} // namespace motzkin
