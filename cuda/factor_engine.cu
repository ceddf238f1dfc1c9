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
    decompose_grams(mz_factor_task task, mz_factor_arrays all, int first, int end) {
    const mz_factor_arrays own = mz_factor_part(&task, all, blockIdx.x);
    mz_factor_decompose(&task, &own, first, end);
}

__global__ void __launch_bounds__(MAX_THREADS, 1)
    project_factors(mz_factor_task task, mz_factor_arrays all) {
    const mz_factor_arrays own = mz_factor_part(&task, all, blockIdx.x);
    mz_factor_project(&task, &own);
}

constexpr int MOST_STARTS = 65535;

// Of one iteration of all starts: small enough for a GPU with few double-precision units to answer
// the time limit.
constexpr double MOST_FLOPS = 5e10;

// The two products, the Gram product, the Cholesky factorization, and the passes over the factor.
double flops_of_iteration(const mz_factor_task &task) {
    const double n = task.n, m = task.m, k = task.k;
    const double stack = task.constraints.kind == MZ_DENSE ? task.constraints.rows : 0;
    const double gram = mz_needs_gram_product(&task) ? m * m * n : 0;
    return 2 * k * ((n + stack) * n + gram + 100 * (n + task.constraints.rows)) + m * m * m / 3;
}

// A start's Cholesky factorization has only one block, so a long one is cut into launches of these
// many flops. A column takes at most m²/2.
constexpr double FLOPS_OF_A_PIECE = 2e7;

int columns_a_piece(int m) {
    return static_cast<int>(std::clamp<double>(2 * FLOPS_OF_A_PIECE / m / m, 1, m));
}

size_t dense_entries(const mz_operator &matrix, int n) {
    return matrix.kind == MZ_DENSE ? size_t(matrix.rows) * n : 0;
}

} // namespace

// Null for none.
template <class T> const T *FactorEngine::copy(const T *array, size_t count) {
    if (!array || !count)
        return nullptr;
    T *copied = reinterpret_cast<T *>(task_arrays_.emplace_back(device_, count * sizeof(T)).data());
    device_.upload(copied, array, count);
    return copied;
}

void FactorEngine::upload_task() {
    mz_operator &constraints = task_.constraints;
    mz_slices &slices = task_.slices;
    const size_t rows = constraints.rows;
    const size_t entries = constraints.kind == MZ_SPARSE ? constraints.first[rows]
                                                         : dense_entries(constraints, task_.n);
    task_.objective.values = copy(task_.objective.values, dense_entries(task_.objective, task_.n));
    constraints.values = copy(constraints.values, entries);
    constraints.columns = copy(constraints.columns, entries);
    constraints.first = copy(constraints.first, rows + 1);
    slices = {copy(slices.first, task_.m + 1), copy(slices.row, rows),
              copy(slices.constraint, rows), copy(slices.row_first, task_.n + 1),
              copy(slices.by_row, rows)};
    if (mz_operator &pairs = task_.exclusions; pairs.rows) {
        pairs.values = copy(pairs.values, pairs.first[pairs.rows]);
        pairs.columns = copy(pairs.columns, pairs.first[pairs.rows]);
        pairs.first = copy(pairs.first, pairs.rows + 1);
    }
    task_.b = copy(task_.b, task_.m);
    task_.blas = nullptr;
}

FactorEngine::FactorEngine(const mz_factor_task &task, const mz_engine_settings &settings)
    : GpuEngine(*settings.gpu), task_(task), memory_(device_), states_(device_) {
    const size_t fixed =
        dense_entries(task.objective, task.n) + dense_entries(task.constraints, task.n);
    const int filling = static_cast<int>(
        std::min<double>(device_.resident_blocks(project_factors, threads(), COLLECTIVE_BYTES),
                         std::max(1.0, MOST_FLOPS / flops_of_iteration(task))));
    batch = capacity = device_.choose_batch(
        std::min({settings.batch, MOST_STARTS, INT32_MAX / task.k}), filling,
        fixed * sizeof(double), mz_factor_lay_out(&task, 1, nullptr, &arrays_) * sizeof(double));
    upload_task();
    mz_factor_lay_out(&task, batch,
                      memory_.reserve(mz_factor_lay_out(&task, batch, nullptr, &arrays_)),
                      &arrays_);
    arrays_.state = states_.reserve(batch);
    // A GPU that cannot run our kernels says so now, while `auto` can still do without it.
    request_.count = batch;
    device_.launch(begin_factors, shape(), task_, arrays_, 1, 0);
    device_.wait();
}

int FactorEngine::threads() const {
    return size_t(task_.n) * task_.k < 2048 ? 2 * WARP : MAX_THREADS;
}

Shape FactorEngine::shape() const {
    return {request_.count, threads(), COLLECTIVE_BYTES};
}

void FactorEngine::take(const mz_request &request) {
    request_ = request;
    iteration_ = -1;
    decomposed_ = 0;
    timed_iterations_ = 1;
}

void FactorEngine::multiply() {
    const double one = 1, zero = 0;
    for (const auto &[matrix, product] :
         {std::pair{task_.objective, arrays_.cu}, std::pair{task_.constraints, arrays_.jacobian}})
        if (matrix.kind == MZ_DENSE)
            check(cublasGemmEx(device_.blas(), CUBLAS_OP_N, CUBLAS_OP_N, matrix.rows,
                               task_.k * request_.count, task_.n, &one, matrix.values, CUDA_R_64F,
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
                                        static_cast<long long>(m) * m, request_.count),
              "multiplying");
}

void FactorEngine::decompose_piece() {
    if (decomposed_ == 0)
        multiply_gram();
    const int end = std::min(task_.m, decomposed_ + columns_a_piece(task_.m));
    if (!task_.boxed)
        device_.launch(decompose_grams, shape(), task_, arrays_, decomposed_, end);
    decomposed_ = end;
}

// To the next prepared iteration. Only one piece of the decomposition may be left.
void FactorEngine::iterate() {
    decompose_piece();
    decomposed_ = 0;
    device_.launch(project_factors, shape(), task_, arrays_);
    multiply();
    device_.launch(prepare_factors, shape(), task_, arrays_);
    iteration_++;
}

// Where the plan mends the constraints, a start that meets them beats any that does not.
void FactorEngine::gather(const mz_factor_state *states, mz_progress &progress) {
    const auto rank = [&](const mz_factor_state &state) {
        const bool infeasible =
            task_.plan.restoring && !(state.kept_residual <= 1e-11 * state.size);
        return std::tuple(!std::isfinite(state.kept_objective), infeasible,
                          infeasible ? state.kept_residual : state.kept_objective);
    };
    const mz_factor_state *begin = states, *end = begin + request_.count;
    const size_t winner =
        std::min_element(begin, end, [&](auto &a, auto &b) { return rank(a) < rank(b); }) - begin;
    const size_t entries = size_t(task_.n) * task_.k;
    progress.idle = iteration_ == task_.plan.outer * mz_factor_period(&task_) ||
                    std::all_of(begin, end, [](auto &state) { return state.converged != 0; });
    mz_outcome &outcome = outcomes_.emplace_back();
    outcome.owner = request_.owner;
    outcome.start = request_.first + winner;
    outcome.finished = progress.idle ? request_.count : 0;
    outcome.factor = best_factor_.download(arrays_.v + winner * entries, entries, device_.stream());
    device_.wait();
}

void FactorEngine::work(mz_progress &progress) {
    if (iteration_ < 0) {
        device_.launch(begin_factors, shape(), task_, arrays_, request_.seed, request_.first);
        multiply();
        device_.launch(prepare_factors, shape(), task_, arrays_);
        iteration_ = 0;
    }
    const int piece = columns_a_piece(task_.m);
    if (decomposed_ + piece < task_.m) {
        decompose_piece();
        device_.wait();
        return;
    }
    if (piece < task_.m)
        timed_iterations_ = 1;
    const int period = mz_factor_period(&task_);
    const int iterations = std::min(timed_iterations_, period - iteration_ % period);
    device_.begin_timing();
    for (int i = 0; i < iterations; i++)
        iterate();
    const mz_factor_state *states = states_.download(request_.count);
    device_.wait();
    timed_iterations_ = static_cast<int>(std::clamp<double>(
        iterations * SECONDS_BETWEEN_WAITS / device_.timed_seconds(), 1, 2 * timed_iterations_));
    timed_iterations_ = std::min(timed_iterations_, period);
    for (int i = 0; i < request_.count; i++)
        if (states[i].iteration != iteration_)
            fail("it gave a wrong answer: its count of iterations is impossible");
    progress.evaluations = int64_t{iterations} * request_.count;
    if (iteration_ % period == 0)
        gather(states, progress);
}

double FactorEngine::time_product(double seconds) {
    return batch * device_.rate_of([&] { multiply(); }, seconds);
}

} // namespace motzkin
