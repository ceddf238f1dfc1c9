// The engine of one GPU: an order's descents, then its walks.
#pragma once

#include "descents.cuh"
#include "walks.cuh"

#include <optional>

namespace motzkin {

class Engine : public mz_engine {
  public:
    Engine(const mz_task &task, const mz_engine_settings &settings);

    int ordinal() const {
        return ordinal_;
    }
    void take(const mz_order &order);
    void work(int64_t bar, mz_harvest &harvest);

    // The columns a second of the product alone.
    double time_product(double seconds);

  private:
    enum class Stage { SUBMITTED, DESCENDING, WALKING };

    void choose_batch(const mz_task &task, int wanted);
    bool descend(mz_harvest &harvest);
    void gather_point(mz_harvest &harvest);
    void gather_clique(const Survey &survey, int64_t bar, mz_harvest &harvest);

    int ordinal_, n_;
    Device device_;
    std::optional<Standings> standings_;
    std::optional<Walks> walks_;
    std::unique_ptr<Descents> descents_;

    mz_order order_ = {};
    Stage stage_ = Stage::SUBMITTED;
    DescentProgress descended_ = {};
    Survey walked_ = {};
};

} // namespace motzkin
