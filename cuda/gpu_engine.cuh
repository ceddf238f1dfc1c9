// What every engine on a GPU has: its device, and the seam's functions.
#pragma once

#include "device.cuh"

namespace motzkin {

class GpuEngine : public mz_engine {
  public:
    virtual ~GpuEngine() = default;

    // The evaluations a second that the products alone would allow.
    virtual double time_product(double seconds) = 0;

  protected:
    explicit GpuEngine(int ordinal) : mz_engine(), device_(ordinal), ordinal_(ordinal) {
        snprintf(name, sizeof name, "cuda:%d (%.70s)", ordinal, device_.properties().name);
        submit = [](mz_engine *base, const mz_order *order) {
            static_cast<GpuEngine *>(base)->take(*order);
        };
        advance = [](mz_engine *base, int64_t bar, mz_harvest *harvest, mz_error *error) {
            auto *engine = static_cast<GpuEngine *>(base);
            *harvest = {};
            return guarded(engine->ordinal_, error, [&] { engine->work(bar, *harvest); });
        };
        close = [](mz_engine *base) { delete static_cast<GpuEngine *>(base); };
    }

    Device device_;

  private:
    virtual void take(const mz_order &order) = 0;
    virtual void work(int64_t bar, mz_harvest &harvest) = 0;

    int ordinal_;
};

} // namespace motzkin
