#include "engine.cuh"

namespace motzkin {
namespace {

// Waves of the fused kernel in a round. With more, a round outlasts the host's work of enqueueing
// it; with fewer, its vectors stay in the cache.
constexpr int WAVES_A_ROUND = 4;

// With several starts for each column, the columns stay refilled for most rounds.
constexpr int STARTS_A_COLUMN = 4;

// Walkers beyond one wave stand in for those that are still descending or have just ended.
constexpr double WAVES_OF_WALKERS = 1.5;

// What the matrices of a batch may take, and what a bulk run's tasks may, here or on the host.
constexpr size_t MOST_MATRIX_BYTES = size_t{512} << 20, MOST_TASK_BYTES = size_t{2} << 30;

// Orders are padded to two binary digits, so that few classes cover them: 128, 192, 256, 384, ...
int bulk_stride(int n) {
    size_t step = MZ_PANEL;
    while (4 * step < size_t(n))
        step *= 2;
    return static_cast<int>(mz_round_up(std::max(n, 1), step));
}

bool can_share_products(const mz_task &a, const mz_task &b) {
    return bulk_stride(a.n) == bulk_stride(b.n) && !a.graph.rows == !b.graph.rows &&
           Descents::in_half_precision(a) == Descents::in_half_precision(b);
}

} // namespace

Engine::Engine(const mz_task *task, const mz_engine_settings &settings)
    : GpuEngine(*settings.gpu), task_(task), settings_(settings),
      usable_bytes_(device_.usable_bytes()), walks_(device_), descents_(device_) {
    saturation = [](const mz_engine *base, const mz_task *asked) {
        return static_cast<const Engine *>(base)->saturating_starts(*asked);
    };
    forget = [](mz_engine *base, const mz_task *gone) { static_cast<Engine *>(base)->drop(gone); };
    advance_specialists = [](mz_engine *base, const mz_specialist_task *special, uint64_t random,
                             mz_specialist_report *best, mz_error *error) {
        auto *engine = static_cast<Engine *>(base);
        return guarded(engine->device_.ordinal(), error, [&] {
            engine->walks_.go_before(engine->device_.stream());
            if (!engine->specialists_)
                engine->specialists_.emplace(engine->device_, *special, random);
            *best = engine->specialists_->advance();
        });
    };
    if (task)
        prepare_for_task();
    else
        prepare_for_bulk();
}

// The matrix is set once. A GPU that cannot hold it, or run our kernels, says so now, while `auto`
// can still do without it.
void Engine::prepare_for_task() {
    const int n = task_->n;
    const bool walks = task_->graph.rows;
    if (walks && n > Walks::MAX_VERTICES)
        fail("%d vertices are over a GPU's limit of %d; use --device cpu", n, Walks::MAX_VERTICES);
    stride_ = static_cast<int>(mz_padded_order(std::max(n, 1)));
    const size_t start_bytes = stride_ * sizeof(float) + (walks ? Walks::bytes_per_walker(n) : 0);
    batch = device_.choose_batch(
        settings_.batch, WAVES_A_ROUND * descents_.resident_columns(stride_),
        Descents::matrix_bytes(*task_, stride_) + (walks ? Walks::graph_bytes(n) : 0),
        Descents::column_bytes(*task_, stride_) + STARTS_A_COLUMN * start_bytes);
    capacity = STARTS_A_COLUMN * batch;
    descending_.push_back({});
    descending_.front().task = task_;
    set_matrices({stride_, 1, batch, false});
    descending_.clear();
    device_.wait();
}

void Engine::prepare_for_bulk() {
    constexpr int TYPICAL_ORDER = 256, BYTES_AN_ENTRY = 4 * (4 + STARTS_A_COLUMN);
    resident_entries_ =
        std::min(size_t{WAVES_A_ROUND} * descents_.resident_columns(TYPICAL_ORDER) * TYPICAL_ORDER,
                 usable_bytes_ / 4 / BYTES_AN_ENTRY);
    batch = bulk_columns(TYPICAL_ORDER);
    capacity = settings_.repeatable ? MZ_BULK_STARTS : std::max<int>(batch, MZ_BULK_STARTS);
}

int Engine::bulk_columns(int stride) const {
    return settings_.batch
               ? settings_.batch
               : std::max<int>(MZ_BULK_STARTS, static_cast<int>(resident_entries_ / stride));
}

int Engine::saturating_starts(const mz_task &task) const {
    const int columns = task_ ? batch : bulk_columns(bulk_stride(task.n));
    double starts = STARTS_A_COLUMN * columns;
    if (task.graph.rows && !settings_.batch)
        starts = WAVES_OF_WALKERS * walks_.resident_walkers(task.graph);
    const size_t task_bytes = (task.graph.rows ? 2 * Walks::graph_bytes(task.n) : 0) +
                              (task.panels ? Descents::matrix_bytes(task, task.n) : 0);
    const size_t most_tasks = std::min(MOST_TASK_BYTES, usable_bytes_ / 2) / (task_bytes + 1);
    if (!task_)
        starts = std::min(starts, double(MZ_FEW_STARTS * std::max<size_t>(most_tasks, 1)));
    return std::max(1, static_cast<int>(starts));
}

void Engine::take(const mz_request &request) {
    waiting_.push_back(request);
    if (task_)
        waiting_.back().task = task_;
}

void Engine::drop(const mz_task *task) {
    waiting_.remove_if([task](const mz_request &request) { return request.task == task; });
    for (mz_request &request : descending_)
        if (request.task == task)
            request.task = nullptr;
    if (std::none_of(descending_.begin(), descending_.end(),
                     [](const mz_request &request) { return request.task; }))
        descending_.clear();
    walks_.forget(task);
}

// Takes the oldest request and, in bulk, those that can share its products.
BatchShape Engine::gather_batch() {
    const auto in_eights = [](int count) { return static_cast<int>(mz_round_up(count, 8)); };
    const mz_task &oldest = *waiting_.front().task;
    if (task_) {
        descending_.push_back(waiting_.front());
        waiting_.pop_front();
        return {stride_, 1, std::min(batch, in_eights(descending_.front().count)), false};
    }
    const int stride = bulk_stride(oldest.n), columns = bulk_columns(stride);
    const size_t fitting = std::min(MOST_MATRIX_BYTES, device_.properties().totalGlobalMem / 8) /
                           Descents::matrix_bytes(oldest, stride);
    const int least_columns = settings_.repeatable ? MZ_BULK_STARTS : MZ_FEW_STARTS;
    const int most = std::max(1, std::min(columns / least_columns, static_cast<int>(fitting)));
    int starts = 0, largest = 0;
    for (auto next = waiting_.begin(); next != waiting_.end() && int(descending_.size()) < most &&
                                       starts < STARTS_A_COLUMN * columns;) {
        if (!can_share_products(*next->task, oldest)) {
            ++next;
            continue;
        }
        descending_.push_back(*next);
        starts += next->count;
        largest = std::max(largest, next->count);
        next = waiting_.erase(next);
    }
    if (settings_.repeatable)
        return {stride, most, std::min<int>(columns, MZ_BULK_STARTS), true};
    const int matrices = static_cast<int>(descending_.size());
    return {stride, matrices,
            std::min({columns, in_eights(columns / matrices), in_eights(largest)}), false};
}

void Engine::set_matrices(BatchShape shape) {
    const mz_task &first = *descending_.front().task;
    if (!first.graph.rows)
        return descents_.upload(descending_, shape);
    std::vector<ResidentGraph> graphs;
    graphs.reserve(descending_.size());
    for (const mz_request &request : descending_)
        graphs.push_back({walks_.graph_of(request.task), request.task->weighted_form});
    descents_.expand(graphs, Descents::in_half_precision(first), shape);
}

void Engine::begin_descents() {
    const BatchShape shape = gather_batch();
    if (!task_)
        set_matrices(shape);
    descents_.begin(descending_, shape);
    stride_ = shape.stride;
}

void Engine::begin_plain_walks() {
    std::vector<WalkRequest> ready;
    waiting_.remove_if([&ready](const mz_request &request) {
        if (request.form == MZ_NO_DESCENT)
            ready.push_back({request, nullptr, 0, 0});
        return request.form == MZ_NO_DESCENT;
    });
    walks_.begin(ready);
}

void Engine::end_descents() {
    int starts = 0;
    bool wants_points = false;
    for (const mz_request &request : descending_) {
        starts += request.count;
        wants_points |= !request.styles;
    }
    if (wants_points)
        descents_.select_points();
    std::vector<WalkRequest> ready;
    for (size_t k = 0; k < descending_.size(); k++) {
        const mz_request &request = descending_[k];
        if (request.task && request.styles) {
            ready.push_back(
                {request, descents_.points(k), size_t(stride_), descents_.seconds() / starts});
        } else if (request.task) {
            mz_outcome &outcome = outcomes_.emplace_back();
            outcome.owner = request.owner;
            outcome.start = request.first + descents_.best_start(k);
            outcome.finished = request.count;
            outcome.point = descents_.best_point(k);
        }
    }
    walks_.begin(ready);
    descending_.clear();
}

bool Engine::is_idle() const {
    return waiting_.empty() && descending_.empty() && walks_.empty();
}

// Descents begin only when their walkers are needed. Requests gather meanwhile, so that the
// products are wide.
void Engine::work(mz_progress &progress) {
    begin_plain_walks();
    if (descending_.empty() && !waiting_.empty() && walks_.has_room())
        begin_descents();
    const Event *rounds = descending_.empty() ? nullptr : &descents_.enqueue_rounds();
    for (bool has_read = false; !has_read && !is_idle();) {
        walks_.launch(/*beside_descents=*/rounds != nullptr);
        const Event *report = walks_.next_report();
        if (!wait_for_any({report, rounds, walks_.next_arrival()}))
            fail("it gave a wrong answer: its walks do not end");
        if (report && report->is_reached()) {
            walks_.read(progress, outcomes_);
            has_read = true;
        }
        if (rounds && rounds->is_reached()) {
            if (descents_.read(progress))
                end_descents();
            has_read = true;
        }
    }
    progress.idle = is_idle();
}

// On real starts, since a GPU multiplies zeros at a higher clock.
double Engine::time_product(double seconds) {
    mz_request request = {};
    request.count = batch;
    take(request);
    begin_descents();
    return batch * device_.rate_of([&] { descents_.multiply(); }, seconds);
}

} // namespace motzkin
