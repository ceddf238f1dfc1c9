#include "descents.cuh"

#include "descent_kernels.cuh"

#include <algorithm>
#include <array>

namespace motzkin {
namespace {

// A 0/1 matrix is exact in half precision, and y needs only to show its support, so graphs run on
// the tensor cores. A general Q stays in single precision: rounded to 11 bits, it would merge
// minima that the caller asks us to tell apart. Both accumulate in single precision.
template <class T> class DescentsIn final : public Descents {
    static constexpr bool HALF = std::is_same_v<T, __half>;
    static constexpr int LEVELS = 4, MOST_ROUNDS = 8;
    static constexpr double FLOPS_BETWEEN_LOOKS = 4e11;

  public:
    DescentsIn(Device &device, const mz_task &task, mz_conflicts graph, int batch, int capacity,
               Standing *standings)
        : device_(device), stride_(static_cast<int>(mz_padded_order(task.n))), columns_(batch),
          threads_(std::min(MAX_THREADS, static_cast<int>(mz_round_up(stride_ / 8, WARP)))),
          q_(device.allocate_zeroed<T>(size_t(stride_) * stride_)),
          seen_(device.allocate_pinned<Agenda>(1)) {
        const size_t quads = stride_ / 4;
        batch_ = {task.n,
                  stride_ / 4,
                  device.allocate<Four<float>>(quads * batch),
                  device.allocate<Four<float>>(quads * batch),
                  device.allocate<Four<float>>(quads * batch),
                  device.allocate_zeroed<Four<T>>(quads * batch),
                  device.allocate_zeroed<Column>(batch),
                  device.allocate<Agenda>(1),
                  device.allocate<Four<float>>(quads * capacity),
                  standings};
        if constexpr (HALF)
            device.launch(expand_conflicts<T>, {task.n, MAX_THREADS}, graph, q_, size_t(stride_));
        else
            for (int j = 0; j < task.n; j += MZ_PANEL)
                device.upload_rows(q_ + j, stride_, task.panels + mz_panel_entry(task.n, 0, j),
                                   MZ_PANEL, task.n);
    }

    void begin(const mz_order &order) override {
        // Rounding y to a half leaves noise of 3e-4 in z, which no tolerance can get below.
        const mz_descent_rule rule = {order.form, HALF, HALF ? 1e-3F : 1e-4F,
                                      mz_evaluation_limit(&order)};
        const Agenda agenda = {order.seed, order.first, order.count, rule, 0, 0, 0, 0};
        count_ = order.count;
        level_ = level_for(count_);
        finished_ = rounds_without_finish_ = 0;
        patience_ = rule.evaluations;
        device_.upload(batch_.agenda, &agenda, 1);
        device_.launch(step_descents<T>, shape(), batch_, true);
    }

    DescentProgress advance() override {
        narrow();
        const double flops = 2.0 * stride_ * stride_ * width(level_);
        const int rounds = static_cast<int>(
            std::clamp(FLOPS_BETWEEN_LOOKS / flops, 1.0, static_cast<double>(MOST_ROUNDS)));
        if (!graphs_[level_]) {
            multiply(width(level_)); // lets cuBLAS load its kernel outside the recording
            graphs_[level_] = device_.capture([&] {
                for (int round = 0; round < rounds; round++) {
                    multiply(width(level_));
                    device_.launch(step_descents<T>, shape(), batch_, false);
                }
            });
        }
        device_.replay(graphs_[level_]);
        device_.download(seen_, batch_.agenda, 1);
        device_.wait();
        rounds_without_finish_ = seen_->finished > finished_ ? 0 : rounds_without_finish_ + rounds;
        if (seen_->finished < finished_ || seen_->finished > count_ ||
            rounds_without_finish_ > patience_)
            fail("it gave a wrong answer: its count of finished descents is impossible");
        finished_ = seen_->finished;
        return {finished_, static_cast<int64_t>(seen_->evaluations % (uint64_t{1} << 48))};
    }

    const float *points() const override {
        return reinterpret_cast<const float *>(batch_.points);
    }

    void multiply() override {
        multiply(columns_);
    }

  private:
    // The last descents of an order leave most columns idle, so the batch shrinks by quarters.
    int width(int level) const {
        return std::min(columns_,
                        static_cast<int>(mz_round_up(std::max(columns_ >> 2 * level, 1), 8)));
    }

    int level_for(int busy) const {
        int level = 0;
        while (level + 1 < LEVELS && width(level + 1) < width(level) && width(level + 1) >= busy)
            level++;
        return level;
    }

    void narrow() {
        const int level = level_for(count_ - finished_), none = 0;
        if (level == level_)
            return;
        device_.upload(&batch_.agenda->vacancy, &none, 1);
        device_.launch(pack_columns<T>, shape(), batch_, width(level));
        level_ = level;
    }

    Shape shape() const {
        return {width(level_), threads_, COLLECTIVE_BYTES};
    }

    // Q is symmetric, and a start's vector is a column, so nothing is transposed.
    void multiply(int columns) {
        const cudaDataType type = HALF ? CUDA_R_16F : CUDA_R_32F;
        const float one = 1, zero = 0;
        check(cublasGemmEx(device_.blas(), CUBLAS_OP_N, CUBLAS_OP_N, stride_, columns, stride_,
                           &one, q_, type, stride_, batch_.y, type, stride_, &zero, batch_.z,
                           CUDA_R_32F, stride_, CUBLAS_COMPUTE_32F, CUBLAS_GEMM_DEFAULT),
              "multiplying");
    }

    Device &device_;
    int stride_, columns_, threads_;
    T *q_;
    Agenda *seen_;
    Batch<T> batch_ = {};
    std::array<Graph, LEVELS> graphs_;
    int level_ = 0, count_ = 0, finished_ = 0, rounds_without_finish_ = 0, patience_ = 0;
};

size_t entry_bytes(const mz_task &task) {
    return task.panels ? sizeof(float) : sizeof(__half);
}

} // namespace

std::unique_ptr<Descents> Descents::make(Device &device, const mz_task &task, mz_conflicts graph,
                                         int batch, int capacity, Standing *standings) {
    if (task.panels)
        return std::make_unique<DescentsIn<float>>(device, task, graph, batch, capacity, standings);
    return std::make_unique<DescentsIn<__half>>(device, task, graph, batch, capacity, standings);
}

size_t Descents::matrix_bytes(const mz_task &task) {
    return mz_padded_order(task.n) * mz_padded_order(task.n) * entry_bytes(task);
}

size_t Descents::bytes_per_column(const mz_task &task) {
    return mz_padded_order(task.n) * (3 * sizeof(float) + entry_bytes(task)) + sizeof(Column);
}

} // namespace motzkin
