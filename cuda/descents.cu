#include "descents.cuh"

#include "descent_kernels.cuh"

namespace motzkin {
namespace {

// More rounds between waits hide the host's latency, and run on after the last descent has ended.
// A batch that can narrow is looked at more often.
constexpr int MOST_ROUNDS = 32, ROUNDS_BETWEEN_NARROWINGS = 8;

// Tensor cores take columns in eights.
constexpr int NARROWEST = 8;

int threads_for(int stride) {
    return std::min(MAX_THREADS, static_cast<int>(mz_round_up(stride / 8, WARP)));
}

size_t entry_bytes(bool half) {
    return half ? sizeof(__half) : sizeof(float);
}

template <class T, class From> Four<T> *as_quads(const DeviceArray<From> &array) {
    return reinterpret_cast<Four<T> *>(array.data());
}

} // namespace

Descents::Descents(Device &device)
    : device_(device), matrices_(device), y_(device), columns_(device), x_(device),
      gradient_(device), z_(device), points_(device), objectives_(device), vacancies_(device),
      graphs_(device), device_queues_(device), selected_(device) {}

size_t Descents::matrix_bytes(const mz_task &task, size_t stride) {
    return stride * stride * entry_bytes(in_half_precision(task));
}

size_t Descents::column_bytes(const mz_task &task, size_t stride) {
    return stride * (3 * sizeof(float) + entry_bytes(in_half_precision(task))) + sizeof(Column);
}

int Descents::resident_columns(int stride) const {
    return device_.resident_blocks(step_descents<__half>, threads_for(stride), COLLECTIVE_BYTES);
}

// Calls `body` with the batch in the type of its precision.
template <class Body> void Descents::with_batch(Body body) {
    const auto batch_of = [&](auto entry) {
        using T = decltype(entry);
        return Batch<T>{shape_.stride / 4,
                        shape_.columns,
                        width_,
                        as_quads<float>(x_),
                        as_quads<float>(gradient_),
                        as_quads<float>(z_),
                        as_quads<T>(y_),
                        reinterpret_cast<Column *>(columns_.data()),
                        device_queues_.data(),
                        as_quads<float>(points_),
                        objectives_.data()};
    };
    if (half_)
        body(batch_of(__half{}), step_descents<__half>, pack_columns<__half>);
    else
        body(batch_of(float{}), step_descents<float>, pack_columns<float>);
}

Shape Descents::grid() const {
    return {static_cast<int>(queues_.size()) * width_, threads_for(shape_.stride),
            COLLECTIVE_BYTES};
}

void Descents::expand(const std::vector<ResidentGraph> &graphs, bool half, BatchShape shape) {
    half_ = half;
    matrices_.reserve(size_t(shape.stride) * shape.stride * shape.matrices * entry_bytes(half));
    device_.upload(graphs_.reserve(graphs.size()), graphs.data(), graphs.size());
    const Shape rows = {static_cast<int>(graphs.size()) * shape.stride, threads_for(shape.stride)};
    if (half)
        device_.launch(expand_conflicts<__half>, rows, graphs_.data(), shape.stride,
                       reinterpret_cast<__half *>(matrices_.data()));
    else
        device_.launch(expand_conflicts<float>, rows, graphs_.data(), shape.stride,
                       reinterpret_cast<float *>(matrices_.data()));
}

void Descents::upload(const std::vector<mz_request> &requests, BatchShape shape) {
    const size_t stride = shape.stride;
    half_ = false;
    matrices_.reserve(stride * stride * shape.matrices * sizeof(float));
    device_.upload_rows(reinterpret_cast<float *>(matrices_.data()), stride,
                        requests.size() * stride, [&](size_t r, float *row) {
                            const mz_task &task = *requests[r / stride].task;
                            const int i = static_cast<int>(r % stride);
                            std::fill_n(row, stride, 0.0F);
                            for (int j = 0; i < task.n && j < task.n; j += MZ_PANEL)
                                std::copy_n(task.panels + mz_panel_entry(task.n, i, j), MZ_PANEL,
                                            row + j);
                        });
}

void Descents::begin(const std::vector<mz_request> &requests, BatchShape shape) {
    size_t points = 0;
    queues_.clear();
    for (const mz_request &request : requests) {
        StartQueue queue = {};
        queue.seed = request.seed;
        queue.first = request.first;
        queue.first_point = points;
        queue.n = request.task->n;
        queue.count = request.count;
        // Rounding y to a half leaves noise of 3e-4 in z, which no tolerance can get below.
        queue.rule = {request.form, half_, half_ ? 1e-3F : 1e-4F, mz_evaluation_limit(&request)};
        queues_.push_back(queue);
        points += request.count;
    }
    shape_ = shape;
    width_ = shape.columns;
    timed_rounds_ = 1;
    round_ = rounds_without_finish_ = unread_rounds_ = 0;
    seconds_ = 0;
    const size_t columns = size_t(shape.matrices) * shape.columns, entries = columns * shape.stride;
    x_.reserve(entries);
    gradient_.reserve(entries);
    z_.reserve(entries);
    y_.zeroed(entries * entry_bytes(half_));
    columns_.zeroed(columns * sizeof(Column));
    points_.reserve(points * shape.stride);
    objectives_.reserve(points);
    device_.upload(device_queues_.reserve(queues_.size()), queues_.data(), queues_.size());
    with_batch([&](auto batch, auto step, auto) {
        device_.launch(step, grid(), batch, /*beginning=*/true);
    });
}

// Q is symmetric, and a start's vector is a column, so nothing is transposed.
void Descents::multiply() {
    const cudaDataType type = half_ ? CUDA_R_16F : CUDA_R_32F;
    const float one = 1, zero = 0;
    const int n = shape_.stride;
    const long long matrix_entries = 1LL * n * n, vector_entries = 1LL * n * shape_.columns;
    check(shape_.matrices == 1
              ? cublasGemmEx(device_.blas(), CUBLAS_OP_N, CUBLAS_OP_N, n, width_, n, &one,
                             matrices_.data(), type, n, y_.data(), type, n, &zero, z_.data(),
                             CUDA_R_32F, n, CUBLAS_COMPUTE_32F, CUBLAS_GEMM_DEFAULT)
              : cublasGemmStridedBatchedEx(device_.blas(), CUBLAS_OP_N, CUBLAS_OP_N, n, width_, n,
                                           &one, matrices_.data(), type, n, matrix_entries,
                                           y_.data(), type, n, vector_entries, &zero, z_.data(),
                                           CUDA_R_32F, n, vector_entries, shape_.matrices,
                                           CUBLAS_COMPUTE_32F, CUBLAS_GEMM_DEFAULT),
          "multiplying");
}

void Descents::warm_up() {
    constexpr size_t ORDER = MZ_PANEL, COLUMNS = 8;
    half_ = true;
    shape_ = {ORDER, 1, COLUMNS, true};
    width_ = COLUMNS;
    matrices_.zeroed(ORDER * ORDER * sizeof(__half));
    y_.zeroed(ORDER * COLUMNS * sizeof(__half));
    z_.reserve(ORDER * COLUMNS);
    multiply();
    device_.wait();
}

// The last descents leave most columns idle, so the product shrinks to a quarter when it can.
void Descents::narrow() {
    int busiest = 0;
    for (const StartQueue &queue : queues_)
        busiest = std::max(busiest, queue.count - queue.finished);
    const int narrower = static_cast<int>(mz_round_up(std::max(width_ / 4, 1), NARROWEST));
    if (shape_.fixed || narrower >= width_ || narrower < busiest)
        return;
    with_batch([&](auto batch, auto, auto pack) {
        device_.launch(pack, grid(), batch, narrower, vacancies_.zeroed(queues_.size()));
    });
    width_ = narrower;
}

void Descents::take_counters(const StartQueue *seen, mz_progress &progress) {
    for (StartQueue &queue : queues_) {
        const StartQueue &now = *seen++;
        if (now.finished < queue.finished || now.finished > queue.count ||
            now.evaluations < queue.evaluations ||
            now.evaluations > 1ULL * queue.count * queue.rule.evaluations || now.best < 0 ||
            now.best >= queue.count)
            fail("it gave a wrong answer: its count of finished descents is impossible");
        progress.descents += now.finished - queue.finished;
        progress.evaluations += static_cast<int64_t>(now.evaluations - queue.evaluations);
        queue.finished = now.finished;
        queue.evaluations = now.evaluations;
        queue.best = now.best;
    }
}

const Event &Descents::enqueue_rounds() {
    if (unread_rounds_)
        return counted_;
    // It narrows only at fixed rounds, so that the clock has no say in how cuBLAS rounds.
    if (round_ % ROUNDS_BETWEEN_NARROWINGS == 0)
        narrow();
    const bool may_narrow = !shape_.fixed && width_ > NARROWEST;
    const int period = may_narrow ? ROUNDS_BETWEEN_NARROWINGS : MOST_ROUNDS;
    const int rounds = std::min(timed_rounds_, period - round_ % period);
    round_ += rounds;
    began_.record(device_.stream());
    for (int round = 0; round < rounds; round++) {
        multiply();
        with_batch([&](auto batch, auto step, auto) {
            device_.launch(step, grid(), batch, /*beginning=*/false);
        });
    }
    counters_ = device_queues_.download(queues_.size());
    counted_.record(device_.stream());
    unread_rounds_ = rounds;
    return counted_;
}

bool Descents::read(mz_progress &progress) {
    const int rounds = std::exchange(unread_rounds_, 0);
    const double seconds = counted_.seconds_since(began_);
    const int64_t before = progress.descents;
    take_counters(counters_, progress);
    seconds_ += seconds;
    timed_rounds_ = static_cast<int>(
        std::clamp<double>(rounds * SECONDS_BETWEEN_WAITS / seconds, 1, MOST_ROUNDS));
    rounds_without_finish_ = progress.descents > before ? 0 : rounds_without_finish_ + rounds;
    bool done = true;
    int longest_descent = 0;
    for (const StartQueue &queue : queues_) {
        done &= queue.finished == queue.count;
        longest_descent = std::max(longest_descent, queue.rule.evaluations);
    }
    if (rounds_without_finish_ > longest_descent)
        fail("it gave a wrong answer: its descents do not end");
    return done;
}

const float *Descents::points(size_t request) const {
    return points_.data() + queues_[request].first_point * shape_.stride;
}

void Descents::select_points() {
    const size_t entries = queues_.size() * shape_.stride;
    device_.launch(motzkin::select_points,
                   {static_cast<int>(queues_.size()), threads_for(shape_.stride), COLLECTIVE_BYTES},
                   device_queues_.data(), objectives_.data(), points_.data(), shape_.stride,
                   selected_.reserve(entries));
    selected_on_host_ = selected_.download(entries);
    counters_ = device_queues_.download(queues_.size());
    device_.wait();
    mz_progress none = {};
    take_counters(counters_, none);
}

const float *Descents::best_point(size_t request) const {
    return selected_on_host_ + request * shape_.stride;
}

int Descents::best_start(size_t request) const {
    return queues_[request].best;
}

} // namespace motzkin
