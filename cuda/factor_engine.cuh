// The factorization on one GPU. The starts of a request go through their inner iterations together:
// two wide GEMMs, a kernel with a block for each start, a batched GEMM for the Gram matrices, and a
// second kernel. After each outer iteration, only the best start's factor comes back.
#pragma once

#include "gpu_engine.cuh"

namespace motzkin {

class FactorEngine final : public GpuEngine {
  public:
    FactorEngine(const mz_factor_task &task, const mz_engine_settings &settings);
    double time_product(double seconds) override;

  private:
    void take(const mz_request &request) override;
    void work(mz_progress &progress) override;

    template <class T> const T *copy(const T *array, size_t count);
    void upload_task();
    void multiply();
    void multiply_gram();
    void decompose_piece();
    void iterate();
    void gather(const mz_factor_state *states, mz_progress &progress);
    int threads() const;
    Shape shape() const;

    mz_factor_task task_; // with its arrays on the device
    std::vector<DeviceArray<char>> task_arrays_;
    DeviceArray<double> memory_;
    Readback<mz_factor_state> states_;
    mz_factor_arrays arrays_ = {};
    PinnedArray<double> best_factor_;

    mz_request request_ = {};
    int iteration_ = 0;
    int decomposed_ = 0;       // columns of this iteration's Gram matrix
    int timed_iterations_ = 1; // that there is time for between waits
};

} // namespace motzkin
