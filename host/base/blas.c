#include "base/blas.h"

#include <dlfcn.h>
#include <string.h>

static bool bind(void *library, const char *name, void *function_address) {
    void *symbol = dlsym(library, name);
    memcpy(function_address, &symbol, sizeof symbol);
    return symbol;
}

mz_code mz_blas_open(mz_blas *blas, int threads, mz_error *error) {
    *blas = (mz_blas){0};
    void *library = dlopen(MZ_OPENBLAS_LIBRARY, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    if (!library)
        return mz_fail(error, MZ_ERROR_LIBRARY, "%s (install the package libopenblas0)", dlerror());
    bool complete = true;
#define BIND(name) complete &= bind(library, #name, &blas->name);
    MZ_BLAS_FUNCTIONS(BIND)
    if (!complete) {
        dlclose(library);
        return mz_fail(error, MZ_ERROR_LIBRARY, "%s lacks CBLAS or LAPACK", MZ_OPENBLAS_LIBRARY);
    }
    blas->library = library;
    blas->threads_before = blas->openblas_get_num_threads();
    blas->openblas_set_num_threads(threads);
    return MZ_OK;
}

void mz_blas_close(mz_blas *blas) {
    if (!blas->library)
        return;
    blas->openblas_set_num_threads(blas->threads_before);
    dlclose(blas->library);
    blas->library = NULL;
}
