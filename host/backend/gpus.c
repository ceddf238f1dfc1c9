#include "backend/gpus.h"

#include "base/threads.h"

#include <dlfcn.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

/* The module lies beside the library. */
static void default_path(char path[static PATH_MAX]) {
    static const char ANCHOR = 0;
    Dl_info self = {0};
    dladdr(&ANCHOR, &self);
    const char *slash = self.dli_fname ? strrchr(self.dli_fname, '/') : NULL;
    snprintf(path, PATH_MAX, "%.*s%s", slash ? (int)(slash - self.dli_fname) + 1 : 0,
             slash ? self.dli_fname : "", MZ_CUDA_MODULE_FILE);
}

static bool driver_is_installed(void) {
    void *driver = dlopen("libcuda.so.1", RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    if (driver)
        dlclose(driver);
    return driver;
}

bool mz_gpus_may_exist(const mz_options *options) {
    char beside[PATH_MAX];
    default_path(beside);
    return options->cuda_module || (access(beside, F_OK) == 0 && driver_is_installed());
}

static mz_code load_module(const mz_options *options, const mz_cuda_module **module,
                           mz_error *error) {
    char beside[PATH_MAX];
    default_path(beside);
    const char *path = options->cuda_module ? options->cuda_module : beside;
    if (!options->cuda_module && access(path, F_OK) != 0)
        return mz_fail(error, MZ_ERROR_DEVICE,
                       "this build has no CUDA back end; build again where there is a GPU and "
                       "the CUDA toolkit (12 or 13), with nvcc on the PATH");
    /* Mapping cuBLAS only to learn that there is no driver would be slow. */
    if (!options->cuda_module && options->device.kind == MZ_DEVICE_AUTO && !driver_is_installed())
        return mz_fail(error, MZ_ERROR_DEVICE, "there is no NVIDIA driver");
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!library)
        return mz_fail(error, MZ_ERROR_DEVICE,
                       "cannot load the CUDA back end: %s; install CUDA's run-time libraries, or "
                       "add their folder to LD_LIBRARY_PATH",
                       dlerror());
    *module = dlsym(library, MZ_CUDA_MODULE_SYMBOL);
    dlclose(library);
    if (!*module || strcmp((*module)->version, mz_version()) != 0)
        return mz_fail(error, MZ_ERROR_DEVICE, "%s is not the CUDA back end of Motzkin %s", path,
                       mz_version());
    return MZ_OK;
}

mz_code mz_find_gpus(const mz_options *options, mz_gpus *gpus, mz_error *error) {
    int present;
    if (gpus->ordinals.count)
        return MZ_OK;
    MZ_TRY(load_module(options, &gpus->module, error));
    MZ_TRY(gpus->module->count_devices(&present, error));
    const mz_list *named = &options->device.ordinals;
    mz_list found = {0};
    for (int i = 0; i < (named->count ? named->count : MZ_MIN(present, MZ_MAX_LIST)); i++) {
        const int ordinal = named->count ? named->items[i] : i;
        if (ordinal >= present)
            return mz_fail(error, MZ_ERROR_DEVICE,
                           "there is no cuda:%d; the %d visible GPUs count from 0 (see "
                           "CUDA_VISIBLE_DEVICES)",
                           ordinal, present);
        for (int j = 0; j < found.count; j++)
            if (found.items[j] == ordinal)
                return mz_fail(error, MZ_ERROR_USAGE, "--device names cuda:%d twice", ordinal);
        found.items[found.count++] = ordinal;
    }
    gpus->ordinals = options->gpu_slot && found.count
                         ? (mz_list){1, {found.items[(options->gpu_slot - 1) % found.count]}}
                         : found;
    return MZ_OK;
}

mz_code mz_open_gpu_engine(mz_gpus *gpus, int index, const mz_task *task,
                           mz_engine_settings settings, mz_engine **engine, mz_error *error) {
    if (gpus->failed >> index & 1)
        return mz_fail(error, gpus->failure.code, "%s", gpus->failure.message);
    if (!gpus->opened[index])
        MZ_TRY(gpus->module->open_gpu(gpus->ordinals.items[index], gpus->opened + index, error));
    settings.gpu = gpus->opened[index];
    return gpus->module->open(task, &settings, engine, error);
}

static mz_code close_all(void *shared, int index, mz_error *error) {
    (void)index;
    (void)error;
    mz_gpus *gpus = shared;
    for (int i = 0; i < gpus->ordinals.count; i++) {
        if (gpus->opened[i])
            gpus->module->close_gpu(gpus->opened[i]);
        gpus->opened[i] = NULL;
    }
    return MZ_OK;
}

void mz_close_gpus(mz_gpus *gpus) {
    bool any = false;
    mz_abandon_start_up(gpus);
    for (int i = 0; i < gpus->ordinals.count; i++)
        any |= gpus->opened[i] != NULL;
    if (any)
        mz_run_aside(close_all, gpus, NULL);
}

static void read_driver_version(char *version, int room) {
    FILE *file = fopen("/sys/module/nvidia/version", "re");
    if (!file)
        return;
    version[fgets(version, room, file) ? strcspn(version, "\n") : 0] = 0;
    fclose(file);
}

mz_code mz_describe_gpus(const mz_options *given, mz_gpu_sink *sink, void *data, mz_error *error) {
    const mz_options options = mz_options_or_defaults(given);
    mz_gpus gpus = {0};
    if (options.device.kind == MZ_DEVICE_CPU)
        return mz_fail(error, MZ_ERROR_DEVICE, "--device cpu leaves out the GPUs");
    MZ_TRY(mz_find_gpus(&options, &gpus, error));
    for (int i = 0; i < gpus.ordinals.count; i++) {
        mz_gpu_info info = {0};
        MZ_TRY(gpus.module->describe(gpus.ordinals.items[i], &info, error));
        read_driver_version(info.driver, sizeof info.driver);
        sink(&info, data);
    }
    return MZ_OK;
}
