#include "engine.cuh"

#include <algorithm>
#include <chrono>

namespace motzkin {
namespace {

// A batch has a warp for each place that the walk kernel can fill. An order of several batches
// keeps the columns refilled for most of its rounds.
constexpr int STARTS_A_MULTIPROCESSOR = 32, BATCHES_AN_ORDER = 4;

// The rest of the free memory is left to cuBLAS, the driver and other programs.
constexpr double MEMORY_SHARE = 0.7;

} // namespace

Engine::Engine(const mz_task &task, const mz_engine_settings &settings)
    : mz_engine(), ordinal_(settings.ordinal), n_(task.n), device_(settings.ordinal) {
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

    snprintf(name, sizeof name, "cuda:%d (%.70s)", ordinal_, device_.properties().name);
    submit = [](mz_engine *base, const mz_order *order) {
        auto *self = static_cast<Engine *>(base);
        self->order_ = *order;
        self->stage_ = Stage::SUBMITTED;
    };
    advance = [](mz_engine *base, int64_t bar, mz_harvest *harvest, mz_error *error) {
        auto *self = static_cast<Engine *>(base);
        return guarded(self->ordinal_, error, [&] { self->advance_order(bar, *harvest); });
    };
    close = [](mz_engine *base) { delete static_cast<Engine *>(base); };
}

void Engine::choose_batch(const mz_task &task, int wanted) {
    const size_t rows = task.graph.rows ? (n_ + 2) * Walks::row_words(n_) * sizeof(uint64_t) : 0;
    const size_t per_start = mz_padded_order(n_) * sizeof(float) + sizeof(Standing) +
                             (task.graph.rows ? Walks::bytes_per_start(n_) : 0);
    const auto fixed = static_cast<double>(Descents::matrix_bytes(task) + rows);
    const auto per_column =
        static_cast<double>(Descents::bytes_per_column(task) + BATCHES_AN_ORDER * per_start);
    const auto free = static_cast<double>(device_.free_bytes());
    const double fitting = (MEMORY_SHARE * free - fixed) / per_column;
    if (fitting < std::max(wanted, 1))
        fail("the problem needs %.0f MiB of GPU memory and %.0f MiB are free; %s",
             (fixed + per_column * std::max(wanted, 1)) / MEMORY_SHARE / 0x1p20, free / 0x1p20,
             fitting < 1 ? "use --device cpu" : "lower --batch");
    const int filling = STARTS_A_MULTIPROCESSOR * device_.properties().multiProcessorCount;
    batch = wanted ? wanted : static_cast<int>(std::min<double>(filling, fitting));
    if (!wanted && batch > 8)
        batch -= batch % 8; // tensor cores work in eights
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

void Engine::advance_order(int64_t bar, mz_harvest &harvest) {
    const bool descends = order_.form != MZ_NO_DESCENT;
    harvest = {};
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
    constexpr int BETWEEN_LOOKS = 8;
    // On real starts, since a GPU multiplies zeros at a higher clock.
    descents_->begin({1, 0, batch, MZ_QUOTIENT, 0, 0, 0, 0});
    descents_->multiply();
    device_.wait();
    const auto began = std::chrono::steady_clock::now();
    std::chrono::duration<double> took{};
    double columns = 0;
    while (took.count() < seconds) {
        for (int i = 0; i < BETWEEN_LOOKS; i++)
            descents_->multiply();
        device_.wait();
        columns += BETWEEN_LOOKS * batch;
        took = std::chrono::steady_clock::now() - began;
    }
    return columns / took.count();
}

} // namespace motzkin
