#include "base/threads.h"

#include "base/common.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

/* `docker run --cpus` sets a quota and leaves the affinity mask alone. Zero means no quota. */
static long quota_in_cores(void) {
    char line[64];
    FILE *file = fopen("/sys/fs/cgroup/cpu.max", "re");
    if (!file)
        return 0;
    char *rest = fgets(line, sizeof line, file);
    fclose(file);
    if (!rest)
        return 0;
    const long quota = strtol(line, &rest, 10), period = strtol(rest, NULL, 10);
    return quota > 0 && period > 0 ? (quota + period - 1) / period : 0;
}

int mz_available_cores(void) {
    cpu_set_t allowed;
    const long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    const long quota = quota_in_cores();
    return (int)MZ_MAX(1, quota ? MZ_MIN(quota, cores) : cores);
}

typedef struct seat {
    mz_worker *worker;
    void *shared;
    int index;
    bool threaded;
    pthread_t thread;
    mz_code code;
    mz_error error;
} seat;

static void *work(void *argument) {
    seat *self = argument;
    self->code = self->worker(self->shared, self->index, &self->error);
    return NULL;
}

mz_code mz_run_workers(int count, mz_worker *worker, void *shared, mz_error *error) {
    if (count == 1)
        return worker(shared, 0, error);
    seat *seats = calloc(count, sizeof *seats);
    if (!seats)
        return mz_out_of_memory(error);
    for (int i = 0; i < count; i++) {
        seats[i] = (seat){.worker = worker, .shared = shared, .index = i};
        seats[i].threaded = i > 0 && pthread_create(&seats[i].thread, NULL, work, seats + i) == 0;
    }
    mz_code code = MZ_OK;
    for (int i = 0; i < count; i++) {
        if (seats[i].threaded)
            pthread_join(seats[i].thread, NULL);
        else
            work(seats + i);
        if (code == MZ_OK && seats[i].code != MZ_OK)
            code = mz_fail(error, seats[i].code, "%s", seats[i].error.message);
    }
    free(seats);
    return code;
}
