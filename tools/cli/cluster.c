#include "cluster.h"

#include <dlfcn.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A shell that Slurm started has the variables of a launch, and passes them on to each command. */
static bool is_in_slurm_shell(void) {
    const char *task = getenv("SLURM_TASK_PID"), *step = getenv("SLURM_STEP_ID");
    const bool special_step = step && strtoull(step, NULL, 10) >= 0xfffffff0;
    return special_step ||
           (getenv("SLURM_PTY_PORT") && !(task && strtol(task, NULL, 10) == getpid()));
}

/* Open MPI, MPICH and its kin, and srun. A batch script's own variables do not count. */
static long launched_ranks(void) {
    const char *ranks = getenv("OMPI_COMM_WORLD_SIZE");
    if (!ranks && (getenv("MPI_LOCALNRANKS") || !is_in_slurm_shell()))
        ranks = getenv("PMI_SIZE") ? getenv("PMI_SIZE") : getenv("SLURM_STEP_NUM_TASKS");
    return ranks ? strtol(ranks, NULL, 10) : 1;
}

/* The ranks of a machine share its quota, and those whose affinity masks meet share those cores. */
static int share_of_cores(const cluster *self) {
    struct seen_cores {
        char host[HOST_NAME_MAX + 1];
        cpu_set_t allowed;
    } own = {0}, *all = or_exit(calloc(self->place.ranks, sizeof *all));
    gethostname(own.host, HOST_NAME_MAX);
    sched_getaffinity(0, sizeof own.allowed, &own.allowed);
    self->mpi->share(&own, sizeof own, all);
    int sharing = 0;
    for (struct seen_cores *other = all; other < all + self->place.ranks; other++) {
        CPU_AND(&other->allowed, &other->allowed, &own.allowed);
        sharing += strcmp(other->host, own.host) == 0 && CPU_COUNT(&other->allowed) > 0;
    }
    free(all);
    const int cores = sharing ? CPU_COUNT(&own.allowed) / sharing : 1, quota = mz_core_quota();
    const int share =
        quota && quota / self->place.local_ranks < cores ? quota / self->place.local_ranks : cores;
    const int available = mz_available_cores();
    if (share > available)
        return available;
    return share > 1 ? share : 1;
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
    const int cores = share_of_cores(self);
    if (!mz_options_get(options, "threads"))
        TRY(set_number(options, "threads", cores, error));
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
