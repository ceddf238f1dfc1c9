// The engine of one GPU: an order's descents, then its walks.
#pragma once

#include "descents.cuh"
#include "gpu_engine.cuh"
#include "walks.cuh"

#include <optional>

namespace motzkin {

class Engine final : public GpuEngine {
  public:
    Engine(const mz_task &task, const mz_engine_settings &settings);
    double time_product(double seconds) override;

  private:
    void take(const mz_order &order) override;
    void work(int64_t bar, mz_harvest &harvest) override;

    enum class Stage { SUBMITTED, DESCENDING, WALKING };

    void choose_batch(const mz_task &task, int wanted);
    bool descend(mz_harvest &harvest);
    void gather_point(mz_harvest &harvest);
    void gather_clique(const Survey &survey, int64_t bar, mz_harvest &harvest);

    int n_;
    std::optional<Standings> standings_;
    std::optional<Walks> walks_;
    std::unique_ptr<Descents> descents_;

    mz_order order_ = {};
    Stage stage_ = Stage::SUBMITTED;
    DescentProgress descended_ = {};
    Survey walked_ = {};
};

} // namespace motzkin
