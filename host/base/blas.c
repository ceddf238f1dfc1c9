#include "base/blas.h"

#include <sched.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

static bool is_limited(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/* OpenBLAS maps a buffer for each of its threads and each caller, and where `ulimit -v` refuses
 * one, it tries again for ever. So there must be room before it is first loaded. */
static mz_code check_address_space(int callers, mz_error *error) {
    enum { MIB_OF_CODE = 64, MIB_A_THREAD = 128 + 8, MIB_A_HEAP = 64 }; /* a buffer and a stack */
    if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA))
        return MZ_OK;
    void *loaded = dlopen(MZ_OPENBLAS_LIBRARY, RTLD_LAZY | RTLD_NOLOAD);
    if (loaded) {
        dlclose(loaded);
        return MZ_OK;
    }
    cpu_set_t allowed;
    const char *setting = getenv("OPENBLAS_NUM_THREADS");
    const long cores =
        sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
    const long wanted = setting ? strtol(setting, NULL, 10) : 0;
    const long helpers = (wanted > 0 ? MZ_MIN(wanted, cores) : cores) - 1;
    const size_t mebibytes =
        MIB_OF_CODE + MIB_A_THREAD * (size_t)(helpers + callers) + MIB_A_HEAP * (size_t)callers;
    void *room = mmap(NULL, mebibytes << 20, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (room == MAP_FAILED)
        return mz_fail(error, MZ_ERROR_MEMORY,
                       "out of memory: OpenBLAS needs %zu MiB of address space; raise 'ulimit -v', "
                       "or lower --threads and set OPENBLAS_NUM_THREADS=1",
                       mebibytes);
    munmap(room, mebibytes << 20);
    return MZ_OK;
}

static mz_code load(mz_blas *blas, int callers, int threads, mz_error *error) {
    MZ_TRY(check_address_space(callers, error));
    void *library = dlopen(MZ_OPENBLAS_LIBRARY, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    if (!library)
        return mz_fail(error, MZ_ERROR_LIBRARY, "%s (install the package libopenblas0)", dlerror());
    bool complete = true;
#define BIND(name) complete &= mz_bind(library, #name, &blas->name);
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

mz_code mz_blas_open(mz_blas *blas, int callers, int threads, mz_fork_guard *guard,
                     mz_error *error) {
    *blas = (mz_blas){.guard = guard};
    mz_fork_guard_enter(guard);
    const mz_code code = load(blas, callers, threads, error);
    mz_fork_guard_leave(guard);
    return code;
}

void mz_blas_close(mz_blas *blas) {
    if (!blas->library)
        return;
    MZ_BLAS(blas, openblas_set_num_threads, blas->threads_before);
    dlclose(blas->library);
    blas->library = NULL;
}
