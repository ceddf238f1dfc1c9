#include "base/cores.h"

#include "base/base.h"
#include "motzkin.h"

#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TEXT_SIZE = 4096 };

/* Empty if the file cannot be read. */
static char *read_text(const char *folder, const char *name, char text[static TEXT_SIZE]) {
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t length = file < 0 ? 0 : read(file, text, TEXT_SIZE - 1);
    if (file >= 0)
        close(file);
    text[MZ_MAX(length, 0)] = '\0';
    return text;
}

/* Version 2 has both numbers in one file, and version 1 has a file for each. */
static long quota_of(const char *folder, bool version_2) {
    char text[TEXT_SIZE], *rest;
    const long quota =
        strtol(read_text(folder, version_2 ? "cpu.max" : "cpu.cfs_quota_us", text), &rest, 10);
    const long period =
        quota <= 0
            ? 0
            : strtol(version_2 ? rest : read_text(folder, "cpu.cfs_period_us", text), NULL, 10);
    return period > 0 ? (quota - 1) / period + 1 : INT_MAX;
}

/* Each group above this one limits it too. In a container the path may lead nowhere, and then the
 * top of the mount is the container's own group. */
static long least_quota(const char *root, const char *mount, const char *group, bool version_2) {
    char folder[PATH_MAX];
    const int top = snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s", root, mount);
    long least = INT_MAX;
    snprintf(folder + top, sizeof folder - top, "%s/", group[1] ? group : "");
    for (char *slash; (slash = strrchr(folder + top, '/'));) {
        *slash = '\0';
        const long quota = quota_of(folder, version_2);
        least = MZ_MIN(least, quota);
    }
    return least;
}

/* Each line is "number:controllers:path", with no controllers in version 2. */
int mz_core_quota_below(const char *root) {
    char text[TEXT_SIZE], *rest = read_text(root, "proc/self/cgroup", text), mount[128],
                          listed[128];
    long least = least_quota(root, "", "/", /*version_2=*/true);
    for (char *line; (line = strsep(&rest, "\n"));) {
        strsep(&line, ":");
        const char *controllers = strsep(&line, ":");
        if (!line || *line != '/')
            continue;
        snprintf(listed, sizeof listed, ",%s,", controllers);
        snprintf(mount, sizeof mount, "%s%s", *controllers ? "/" : "", controllers);
        const long quota = !*controllers || strstr(listed, ",cpu,")
                               ? least_quota(root, mount, line, !*controllers)
                               : INT_MAX;
        least = MZ_MIN(least, quota);
    }
    return least < INT_MAX ? (int)least : 0;
}

int mz_core_quota(void) {
    return mz_core_quota_below("");
}

/* OMP_NUM_THREADS may list a number for each level of nesting, and the first is ours. */
static int threads_of_environment(void) {
    static const char *const NAMES[] = {"OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"};
    long least = INT_MAX;
    for (size_t k = 0; k < MZ_COUNT(NAMES); k++) {
        const char *setting = getenv(NAMES[k]);
        const long threads = setting ? strtol(setting, NULL, 10) : 0;
        if (threads > 0)
            least = MZ_MIN(least, threads);
    }
    return (int)least;
}

/* `docker run --cpus` sets a quota and leaves the affinity mask alone. */
int mz_available_cores(void) {
    cpu_set_t allowed;
    const long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    const long quota = mz_core_quota();
    const long granted = quota ? MZ_MIN(quota, cores) : cores;
    const long asked = threads_of_environment();
    return (int)MZ_MAX(1, MZ_MIN(granted, asked));
}
