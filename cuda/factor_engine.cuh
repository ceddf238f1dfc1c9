// The factorization on one GPU. The starts of an order go through their inner iterations together:
// two wide GEMMs, a kernel with a block for each start, a batched GEMM for the Gram matrices, and a
// second kernel. After each outer iteration, only the best start's factor comes back.
#pragma once

#include "device.cuh"

namespace motzkin {

class FactorEngine : public mz_engine {
  public:
    FactorEngine(const mz_factor_task &task, const mz_engine_settings &settings);

    int ordinal() const {
        return ordinal_;
    }
    void take(const mz_order &order);
    void work(int64_t bar, mz_harvest &harvest);

    // The inner iterations a second that the products alone would allow.
    double time_product(double seconds);

  private:
    void upload_task();
    void multiply();
    void multiply_gram();
    void iterate(int iterations);
    void gather(mz_harvest &harvest);
    Shape shape() const;

    int ordinal_;
    Device device_;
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
