// The factorization on one GPU. The starts of an order go through their inner iterations together:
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
    void take(const mz_order &order) override;
    void work(int64_t bar, mz_harvest &harvest) override;

    void upload_task();
    void multiply();
    void multiply_gram();
    void iterate(int iterations);
    void gather(mz_harvest &harvest);
    Shape shape() const;

    mz_factor_task task_; // with its arrays on the device
    mz_factor_arrays arrays_ = {};
    mz_factor_state *states_seen_ = nullptr;
    double *factor_seen_ = nullptr;
    Graph graph_;
    int graph_width_ = 0;

    mz_order order_ = {};
    int iteration_ = 0;
};

} // namespace motzkin
