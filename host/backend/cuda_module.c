#include "backend/cuda_module.h"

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

static mz_code load_module(const mz_options *options, const mz_cuda_module **module,
                           mz_error *error) {
    char beside[PATH_MAX];
    default_path(beside);
    const char *path = options->cuda_module ? options->cuda_module : beside;
    if (!options->cuda_module && access(path, F_OK) != 0)
        return mz_fail(error, MZ_ERROR_DEVICE,
                       "this build has no CUDA back end; install the CUDA toolkit (12 or 13), "
                       "put nvcc on the PATH, and build again");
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
    *gpus = (mz_gpus){0};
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
