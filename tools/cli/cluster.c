#include "cluster.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Open MPI, MPICH and its kin, and srun. A batch script's own variables do not count. */
static long launched_ranks(void) {
    static const char *const VARIABLES[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",
                                            "SLURM_STEP_NUM_TASKS"};
    for (size_t k = 0; k < sizeof VARIABLES / sizeof *VARIABLES; k++) {
        const char *text = getenv(VARIABLES[k]);
        if (text)
            return strtol(text, NULL, 10);
    }
    return 1;
}

/* The module lies beside the library. MPI's own plug-ins need its symbols to be global. */
static mz_code load_module(cluster *self, mz_error *error) {
    char path[PATH_MAX];
    Dl_info library = {0};
    const char *slash = dladdr(mz_version(), &library) ? strrchr(library.dli_fname, '/') : NULL;
    snprintf(path, sizeof path, "%.*s%s", slash ? (int)(slash - library.dli_fname) + 1 : 0,
             slash ? library.dli_fname : "", MPI_MODULE_FILE);
    void *module = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    if (!module)
        return fail(error, MZ_ERROR_LIBRARY,
                    "a launcher started several ranks, but MPI cannot be loaded: %s; install MPI "
                    "and build again, or set MOTZKIN_NO_MPI=1 for separate runs",
                    dlerror());
    const mpi_module *mpi = dlsym(module, MPI_MODULE_SYMBOL);
    if (!mpi || strcmp(mpi->version, mz_version()) != 0)
        return fail(error, MZ_ERROR_LIBRARY, "%.900s is not the MPI module of Motzkin %s", path,
                    mz_version());
    self->mpi = mpi;
    return MZ_OK;
}

mz_code join_cluster(cluster *self, mz_options *options, mz_error *error) {
    *self = (cluster){.place = {.ranks = 1, .local_ranks = 1}};
    if (launched_ranks() < 2 || getenv("MOTZKIN_NO_MPI"))
        return MZ_OK;
    TRY(load_module(self, error));
    if (!self->mpi->begin(&self->place))
        return fail(error, MZ_ERROR_LIBRARY, "this MPI does not allow threads");
    if (self->place.ranks < 2)
        return fail(error, MZ_ERROR_LIBRARY,
                    "the launcher started %ld ranks, but MPI sees one; with srun, give --mpi=pmix",
                    launched_ranks());
    if (self->place.rank)
        mz_options_listen(options, NULL, NULL);
    /* A launcher that binds ranks to cores has done the sharing already. */
    const long fair = sysconf(_SC_NPROCESSORS_ONLN) / self->place.local_ranks;
    if (!mz_options_get(options, "threads") && fair < mz_available_cores())
        TRY(set_number(options, "threads", fair > 1 ? fair : 1, error));
    return mz_options_get(options, "gpu-slot") || self->place.local_ranks == 1
               ? MZ_OK
               : set_number(options, "gpu-slot", self->place.local_rank + 1, error);
}

void leave_cluster(const cluster *self) {
    if (self->mpi)
        self->mpi->end();
}

void abandon_cluster(const cluster *self, const mz_error *error) {
    const int exit_code = report_failure(error);
    if (self->mpi)
        self->mpi->abandon(exit_code);
    exit(exit_code);
}

/* MPI's own waits spin, and would take a core from the search. */
mpi_message await_message(const cluster *self, char **bytes) {
    mpi_message message;
    for (useconds_t pause = 20; !self->mpi->poll(&message); pause += pause < 1000 ? 20 : 0)
        usleep(pause);
    *bytes = calloc(message.length + 1, 1);
    if (!*bytes)
        abandon_cluster(self, &NO_MEMORY);
    self->mpi->receive(&message, *bytes);
    return message;
}
