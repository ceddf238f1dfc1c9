#include "factor_engine.cuh"

#include "collectives.cuh"

#include <algorithm>
#include <curand_kernel.h>
#include <tuple>

namespace motzkin {
namespace {

// A block is the team of factor_step.h. Its warps share the columns, and their lanes the rows.
#define MZ_TEAM_FUNCTION MZ_KERNEL_INLINE
#define TEAM_FOR(i, count) for (size_t i = threadIdx.x; (i) < size_t(count); (i) += blockDim.x)
#define FOR_COLUMNS(c, count) \
    for (size_t c = threadIdx.x / WARP; (c) < size_t(count); (c) += blockDim.x / WARP)
#define FOR_ROWS(r, count) for (size_t r = lane(); (r) < size_t(count); (r) += WARP)
#define TEAM_SUM_FOR(sums, i, count) TEAM_FOR(i, count)
#define SUM_ROWS(sums, r, count) FOR_ROWS(r, count)
#define OWN_SUM_FOR(sums, i, count) for (size_t i = 0; (i) < (count); (i)++)

MZ_KERNEL_INLINE double team_sum(double value) {
    return block_sum(value);
}

MZ_KERNEL_INLINE double column_sum(double value) {
    return warp_reduce(value, [](double a, double b) { return a + b; });
}

MZ_KERNEL_INLINE void team_sync() {
    __syncthreads();
}

MZ_KERNEL_INLINE bool team_leads() {
    return threadIdx.x == 0;
}

MZ_KERNEL_INLINE double team_uniform(uint64_t seed, uint64_t start, size_t index) {
    curandStatePhilox4_32_10_t stream;
    curand_init(seed, start, index - index % 4, &stream);
    const uint4 block = curand4(&stream);
    return mz_start_coordinate(index % 4 < 2 ? index % 2 ? block.y : block.x
                               : index % 2   ? block.w
                                             : block.z);
}

#include "backend/factor_step.h"

__global__ void __launch_bounds__(MAX_THREADS, 1)
    begin_factors(mz_factor_task task, mz_factor_arrays all, uint64_t seed, uint64_t first) {
    const mz_factor_arrays own = mz_factor_part(&task, all, blockIdx.x);
    mz_factor_begin(&task, &own, seed, first + blockIdx.x);
}

__global__ void __launch_bounds__(MAX_THREADS, 1)
    prepare_factors(mz_factor_task task, mz_factor_arrays all) {
    const mz_factor_arrays own = mz_factor_part(&task, all, blockIdx.x);
    mz_factor_prepare(&task, &own);
}

__global__ void __launch_bounds__(MAX_THREADS, 1)
    project_factors(mz_factor_task task, mz_factor_arrays all) {
    const mz_factor_arrays own = mz_factor_part(&task, all, blockIdx.x);
    mz_factor_project(&task, &own);
}

constexpr int STARTS_A_MULTIPROCESSOR = 2, MOST_STARTS = 65535;

// Small enough for a GPU with few double-precision units to answer the time limit.
constexpr double FLOPS_BETWEEN_LOOKS = 5e10;

double flops_of_iteration(const mz_factor_task &task) {
    const double stack = task.constraints.kind == MZ_DENSE ? task.constraints.rows : 0;
    return 2.0 * task.k * ((task.n + stack) * task.n + stack * task.m + 100.0 * task.n);
}

size_t dense_entries(const mz_operator &matrix, int n) {
    return matrix.kind == MZ_DENSE ? size_t(matrix.rows) * n : 0;
}

} // namespace

void FactorEngine::upload_task() {
    mz_operator &constraints = task_.constraints;
    mz_slices &slices = task_.slices;
    const size_t rows = constraints.rows;
    const size_t entries = constraints.kind == MZ_SPARSE ? constraints.first[rows]
                                                         : dense_entries(constraints, task_.n);
    task_.objective.values =
        device_.copy(task_.objective.values, dense_entries(task_.objective, task_.n));
    constraints.values = device_.copy(constraints.values, entries);
    constraints.columns = device_.copy(constraints.columns, entries);
    constraints.first = device_.copy(constraints.first, rows + 1);
    slices = {device_.copy(slices.first, task_.m + 1), device_.copy(slices.row, rows),
              device_.copy(slices.constraint, rows), device_.copy(slices.row_first, task_.n + 1),
              device_.copy(slices.by_row, rows)};
    task_.b = device_.copy(task_.b, task_.m);
    task_.blas = nullptr;
}

FactorEngine::FactorEngine(const mz_factor_task &task, const mz_engine_settings &settings)
    : GpuEngine(settings.ordinal), task_(task) {
    const size_t fixed =
        dense_entries(task.objective, task.n) + dense_entries(task.constraints, task.n);
    const int filling = static_cast<int>(
        std::min<double>(STARTS_A_MULTIPROCESSOR * device_.properties().multiProcessorCount,
                         std::max(1.0, FLOPS_BETWEEN_LOOKS / flops_of_iteration(task))));
    batch = capacity = device_.choose_batch(
        std::min({settings.batch, MOST_STARTS, INT32_MAX / task.k}), filling,
        fixed * sizeof(double), mz_factor_lay_out(&task, 1, nullptr, &arrays_) * sizeof(double));
    upload_task();
    mz_factor_lay_out(&task, batch,
                      device_.allocate<double>(mz_factor_lay_out(&task, batch, nullptr, &arrays_)),
                      &arrays_);
    arrays_.state = device_.allocate<mz_factor_state>(batch);
    states_seen_ = device_.allocate_pinned<mz_factor_state>(batch);
    factor_seen_ = device_.allocate_pinned<double>(size_t(task.n) * task.k);
    // A GPU that cannot run our kernels says so now, while `auto` can still do without it.
    order_.count = batch;
    device_.launch(begin_factors, shape(), task_, arrays_, 1, 0);
    device_.wait();
}

Shape FactorEngine::shape() const {
    return {order_.count, size_t(task_.n) * task_.k < 2048 ? 2 * WARP : MAX_THREADS,
            COLLECTIVE_BYTES};
}

void FactorEngine::take(const mz_order &order) {
    order_ = order;
    iteration_ = -1;
}

void FactorEngine::multiply() {
    const double one = 1, zero = 0;
    for (const auto &[matrix, product] :
         {std::pair{task_.objective, arrays_.cu}, std::pair{task_.constraints, arrays_.jacobian}})
        if (matrix.kind == MZ_DENSE)
            check(cublasGemmEx(device_.blas(), CUBLAS_OP_N, CUBLAS_OP_N, matrix.rows,
                               task_.k * order_.count, task_.n, &one, matrix.values, CUDA_R_64F,
                               matrix.rows, arrays_.u, CUDA_R_64F, task_.n, &zero, product,
                               CUDA_R_64F, matrix.rows, CUBLAS_COMPUTE_64F, CUBLAS_GEMM_DEFAULT),
                  "multiplying");
}

void FactorEngine::multiply_gram() {
    const double one = 1, zero = 0;
    const int m = task_.m, length = task_.n * task_.k;
    const long long stride = static_cast<long long>(m) * length;
    if (mz_needs_gram_product(&task_))
        check(cublasDgemmStridedBatched(device_.blas(), CUBLAS_OP_T, CUBLAS_OP_N, m, m, length,
                                        &one, arrays_.masked, length, stride, arrays_.masked,
                                        length, stride, &zero, arrays_.gram, m,
                                        static_cast<long long>(m) * m, order_.count),
              "multiplying");
}

// From one prepared iteration to the next.
void FactorEngine::iterate(int iterations) {
    if (graph_width_ != order_.count) {
        multiply_gram(); // lets cuBLAS load its kernel outside the recording
        graph_ = device_.capture([&] {
            multiply_gram();
            device_.launch(project_factors, shape(), task_, arrays_);
            multiply();
            device_.launch(prepare_factors, shape(), task_, arrays_);
        });
        graph_width_ = order_.count;
    }
    for (int i = 0; i < iterations; i++)
        device_.replay(graph_);
    iteration_ += iterations;
}

// Where the plan mends the constraints, a start that meets them beats any that does not.
void FactorEngine::gather(mz_harvest &harvest) {
    const auto rank = [&](const mz_factor_state &state) {
        const bool infeasible =
            task_.plan.restoring && !(state.kept_residual <= 1e-11 * state.size);
        return std::tuple(!std::isfinite(state.kept_objective), infeasible,
                          infeasible ? state.kept_residual : state.kept_objective);
    };
    const mz_factor_state *begin = states_seen_, *end = begin + order_.count;
    const size_t winner =
        std::min_element(begin, end, [&](auto &a, auto &b) { return rank(a) < rank(b); }) - begin;
    const size_t entries = size_t(task_.n) * task_.k;
    device_.download(factor_seen_, arrays_.v + winner * entries, entries);
    device_.wait();
    harvest.factor = factor_seen_;
    harvest.start = order_.first + winner;
    harvest.filled = iteration_ == task_.plan.outer * mz_factor_period(&task_) ||
                     std::all_of(begin, end, [](auto &state) { return state.converged != 0; });
    harvest.finished = harvest.filled ? order_.count : 0;
}

void FactorEngine::work(int64_t, mz_harvest &harvest) {
    if (iteration_ < 0) {
        device_.launch(begin_factors, shape(), task_, arrays_, order_.seed, order_.first);
        multiply();
        device_.launch(prepare_factors, shape(), task_, arrays_);
        iteration_ = 0;
    }
    const int period = mz_factor_period(&task_);
    const double affordable = FLOPS_BETWEEN_LOOKS / (flops_of_iteration(task_) * order_.count);
    const int iterations =
        static_cast<int>(std::clamp<double>(affordable, 1, period - iteration_ % period));
    iterate(iterations);
    device_.download(states_seen_, arrays_.state, order_.count);
    device_.wait();
    for (int i = 0; i < order_.count; i++)
        if (states_seen_[i].iteration != iteration_)
            fail("it gave a wrong answer: its count of iterations is impossible");
    harvest.evaluations = int64_t{iterations} * order_.count;
    if (iteration_ % period == 0)
        gather(harvest);
}

double FactorEngine::time_product(double seconds) {
    return batch * device_.rate_of([&] { multiply(); }, seconds);
}

} // namespace motzkin
