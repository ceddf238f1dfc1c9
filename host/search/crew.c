#include "search/crew.h"

#include "base/threads.h"
#include "cpu/engine.h"

mz_code mz_check_devices(const mz_options *options, mz_error *error) {
    if (options->device.kind == MZ_DEVICE_CUDA)
        return mz_fail(error, MZ_ERROR_DEVICE, "this build has no CUDA back end");
    return mz_cpu_check_kernel(options->kernel, error);
}

static mz_code take_seat(void *shared, int index, mz_error *error) {
    mz_crew *crew = shared;
    const mz_options *options = crew->run->options;
    const mz_engine_settings settings = {.kernel = options->kernel, .batch = (int)options->batch};
    mz_seat seat = {.index = index};
    mz_code code = mz_cpu_open(crew->task, &settings, &seat.engine, error);
    if (code == MZ_OK) {
        code = crew->work(crew->shared, &seat, error);
        seat.engine->close(seat.engine);
    }
    if (code != MZ_OK)
        mz_run_stop(crew->run, MZ_STATUS_ERROR);
    return code;
}

mz_code mz_crew_run(mz_crew *crew, mz_error *error) {
    snprintf(crew->devices, sizeof crew->devices, "cpu");
    return mz_run_workers(crew->run->threads, take_seat, crew, error);
}
