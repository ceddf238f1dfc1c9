// The engine of one GPU, for one task or in bulk. Requests wait for a batch of descents, and their
// starts then join the walkers. The two run side by side, and each advance returns with the first
// results of either.
#pragma once

#include "descents.cuh"
#include "gpu_engine.cuh"
#include "specialists.cuh"
#include "walks.cuh"

#include <list>
#include <optional>

namespace motzkin {

class Engine final : public GpuEngine {
  public:
    // A null task makes it a bulk engine.
    Engine(const mz_task *task, const mz_engine_settings &settings);
    double time_product(double seconds) override;

  private:
    void take(const mz_request &request) override;
    void work(mz_progress &progress) override;
    int saturating_starts(const mz_task &task) const;
    void drop(const mz_task *task);

    void prepare_for_task();
    void prepare_for_bulk();
    int bulk_columns(int stride) const;
    BatchShape gather_batch();
    void set_matrices(BatchShape shape);
    void begin_descents();
    void begin_plain_walks();
    void end_descents();
    bool is_idle() const;

    const mz_task *task_;
    mz_engine_settings settings_;
    size_t usable_bytes_;
    size_t resident_entries_ = 0; // of the columns that the fused kernel runs at once
    Walks walks_;
    Descents descents_;
    std::optional<Specialists> specialists_;

    std::list<mz_request> waiting_;
    std::vector<mz_request> descending_; // a null task marks one that was dropped
    int stride_ = 0;
};

} // namespace motzkin
