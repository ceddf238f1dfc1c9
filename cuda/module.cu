// The one symbol that the module exports.
#include "engine.cuh"
#include "factor_engine.cuh"
#include "many_walks.cuh"

namespace motzkin {
namespace {

mz_code count(int *devices, mz_error *error) {
    return guarded(-1, error, [&] { *devices = count_devices(); });
}

std::unique_ptr<GpuEngine> engine_for(const mz_task &task, const mz_engine_settings &settings) {
    if (task.factor)
        return std::make_unique<FactorEngine>(*task.factor, settings);
    return std::make_unique<Engine>(task, settings);
}

mz_code open(const mz_task *task, const mz_engine_settings *settings, mz_engine **engine,
             mz_error *error) {
    return guarded(settings->ordinal, error,
                   [&] { *engine = engine_for(*task, *settings).release(); });
}

mz_code time_product(const mz_task *task, const mz_engine_settings *settings, double seconds,
                     double *rate, int *batch, mz_error *error) {
    return guarded(settings->ordinal, error, [&] {
        const auto engine = engine_for(*task, *settings);
        *rate = engine->time_product(seconds);
        *batch = engine->batch;
    });
}

mz_code walk_all(int ordinal, const mz_many_walks *job, mz_error *error) {
    return guarded(ordinal, error, [&] { walk_many(ordinal, *job); });
}

} // namespace
} // namespace motzkin

extern "C" __attribute__((visibility("default"))) const mz_cuda_module mz_cuda_entry = {
    MZ_VERSION, motzkin::count, motzkin::open, motzkin::time_product, motzkin::walk_all};
