// The one symbol that the module exports.
#include "cost_model.cuh"
#include "engine.cuh"
#include "exit_guard.cuh"
#include "factor_engine.cuh"

namespace motzkin {
namespace {

template <class Body> mz_code guarded_from_exit(int ordinal, mz_error *error, Body body) {
    const ExitGuard guard;
    return guard.is_too_late() ? mz_fail(error, MZ_ERROR_DEVICE, "the process is exiting")
                               : guarded(ordinal, error, body);
}

mz_code count(int *devices, mz_error *error) {
    return guarded_from_exit(-1, error, [&] { *devices = count_devices(); });
}

mz_code describe(int ordinal, mz_gpu_info *info, mz_error *error) {
    return guarded(ordinal, error, [&] {
        cudaDeviceProp properties;
        check(cudaGetDeviceProperties(&properties, ordinal), "reading the GPU's properties");
        check(cudaDriverGetVersion(&info->driver_cuda), "asking for the driver's version");
        check(cudaRuntimeGetVersion(&info->toolkit), "asking for the toolkit's version");
        snprintf(info->name, sizeof info->name, "%s", properties.name);
        info->ordinal = ordinal;
        info->compute_capability = 10 * properties.major + properties.minor;
        info->multiprocessors = properties.multiProcessorCount;
        info->memory = static_cast<int64_t>(properties.totalGlobalMem);
    });
}

mz_code open_gpu(int ordinal, mz_gpu **gpu, mz_error *error) {
    return guarded_from_exit(ordinal, error, [&] {
        auto opened = std::make_unique<mz_gpu>(ordinal);
        Walks::load_kernels(*opened);
        Descents(*opened).warm_up();
        *gpu = opened.release();
    });
}

void close_gpu(mz_gpu *gpu) {
    const ExitGuard guard;
    if (!guard.is_too_late())
        delete gpu;
}

std::unique_ptr<GpuEngine> engine_for(const mz_task *task, const mz_engine_settings &settings) {
    settings.gpu->select();
    if (task && task->factor)
        return std::make_unique<FactorEngine>(*task->factor, settings);
    return std::make_unique<Engine>(task, settings);
}

mz_code open(const mz_task *task, const mz_engine_settings *settings, mz_engine **engine,
             mz_error *error) {
    return guarded(settings->gpu->ordinal(), error,
                   [&] { *engine = engine_for(task, *settings).release(); });
}

mz_code time_product(const mz_task *task, const mz_engine_settings *settings, double seconds,
                     double *rate, int *batch, mz_error *error) {
    return guarded(settings->gpu->ordinal(), error, [&] {
        const auto engine = engine_for(task, *settings);
        *rate = engine->time_product(seconds);
        *batch = engine->batch;
    });
}

mz_code predict(mz_gpu *gpu, const mz_task *task, double *moves, double *evaluations,
                mz_error *error) {
    return guarded(gpu->ordinal(), error, [&] {
        constexpr double COLUMNS = 4096; // enough that the matrix's own bytes hardly count
        gpu->select();
        const CostModel model(gpu->ordinal());
        const Walks walks(*gpu);
        const auto order = static_cast<double>(mz_padded_order(task->n));
        *moves = walks.resident_walkers(task->graph) /
                 model.walk_step_seconds(walks.resident_warps(task->graph));
        *evaluations = COLUMNS / (model.product_seconds(order, COLUMNS, 1, /*half=*/true) +
                                  model.descent_step_seconds(order * COLUMNS));
    });
}

} // namespace
} // namespace motzkin

#if !(defined(__clang__) && defined(__CUDA_ARCH__)) // Clang would put a constant on the device too
extern "C" __attribute__((visibility("default"))) const mz_cuda_module mz_cuda_entry = {
    MZ_VERSION,         motzkin::count, motzkin::describe,     motzkin::open_gpu,
    motzkin::close_gpu, motzkin::open,  motzkin::time_product, motzkin::predict};
#endif
