// What every engine on a GPU has: its device, and the seam's functions.
#pragma once

#include "arrays.cuh"

struct mz_gpu final : motzkin::Device {
    using Device::Device;
};

namespace motzkin {

class GpuEngine : public mz_engine {
  public:
    // Its memory is free for others only once the stream has reached that point.
    virtual ~GpuEngine() {
        device_.stream().drain();
        device_.allocator().trim();
    }

    // The evaluations a second that the products alone would allow.
    virtual double time_product(double seconds) = 0;

  protected:
    explicit GpuEngine(Device &device) : mz_engine(), device_(device) {
        snprintf(name, sizeof name, "cuda:%d (%.70s)", device.ordinal(), device.properties().name);
        submit = [](mz_engine *base, const mz_request *request, mz_error *error) {
            auto *engine = static_cast<GpuEngine *>(base);
            return guarded(engine->device_.ordinal(), error, [&] { engine->take(*request); });
        };
        advance = [](mz_engine *base, mz_progress *progress, mz_error *error) {
            auto *engine = static_cast<GpuEngine *>(base);
            *progress = {};
            engine->outcomes_.clear();
            return guarded(engine->device_.ordinal(), error, [&] {
                engine->work(*progress);
                progress->outcomes = engine->outcomes_.data();
                progress->count = static_cast<int>(engine->outcomes_.size());
            });
        };
        close = [](mz_engine *base) { delete static_cast<GpuEngine *>(base); };
    }

    Device &device_;
    std::vector<mz_outcome> outcomes_; // of the present advance

  private:
    virtual void take(const mz_request &request) = 0;
    virtual void work(mz_progress &progress) = 0;
};

} // namespace motzkin
