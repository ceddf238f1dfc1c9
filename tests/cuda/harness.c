#include "cuda/harness.h"

#include "backend/gpus.h"
#include "cpu/cpu.h"

#include <dlfcn.h>
#include <glob.h>
#include <unistd.h>

const char *module_path;
const mz_cuda_module *module;
emulator_control *emulator;
static emulator_control fresh_machine;
static mz_gpu *gpu;

bool load_module(int argc, char **argv) {
    module_path = argc > 1 ? argv[1] : "";
    void *library = dlopen(module_path, RTLD_NOW | RTLD_NODELETE);
    if (!library) {
        printf("%s\n", dlerror());
        exit(1);
    }
    module = dlsym(library, MZ_CUDA_MODULE_SYMBOL);
    emulator = dlsym(library, EMULATOR_CONTROL_SYMBOL);
    if (emulator)
        fresh_machine = *emulator;
    int count;
    mz_error error;
    if (module->count_devices(&count, &error) == MZ_OK)
        return true;
    printf("skipped: %s\n", error.message);
    return false;
}

static bool is_starting_up(void) {
    glob_t names;
    bool found = false;
    assert_int_equal(glob("/proc/self/task/*/comm", 0, NULL, &names), 0);
    for (size_t k = 0; k < names.gl_pathc; k++) {
        char name[32] = "";
        FILE *file = fopen(names.gl_pathv[k], "re");
        if (!file)
            continue;
        found |= fgets(name, sizeof name, file) && strstr(name, MZ_START_UP_THREAD);
        fclose(file);
    }
    globfree(&names);
    return found;
}

void wait_for_abandoned_gpus(void) {
    while (is_starting_up())
        usleep(1000);
}

int check_machine(__attribute__((unused)) void **state) {
    if (gpu)
        module->close_gpu(gpu);
    gpu = NULL;
    wait_for_abandoned_gpus();
    if (!emulator)
        return 0;
    const emulator_control used = *emulator;
    *emulator = fresh_machine;
    assert_int_equal(used.live_objects, 0);
    assert_int_equal(used.misuses, 0);
    return 0;
}

mz_code open_on_gpu(const mz_task *task, const mz_engine_settings *settings, mz_engine **engine,
                    mz_error *error) {
    if (!gpu)
        MZ_TRY(module->open_gpu(0, &gpu, error));
    mz_engine_settings on_it = *settings;
    on_it.gpu = gpu;
    return module->open(task, &on_it, engine, error);
}

static outcome run(mz_engine_opener *open, const mz_task *task, int batch, mz_request request) {
    mz_engine *engine;
    OK(open, task, &(mz_engine_settings){.batch = batch}, &engine);
    const outcome best = run_request(engine, task, request);
    engine->close(engine);
    return best;
}

outcome on_gpu(const mz_task *task, int batch, mz_request request) {
    return run(open_on_gpu, task, batch, request);
}

outcome on_cpu(const mz_task *task, mz_request request) {
    return run(mz_cpu_open, task, 0, request);
}
