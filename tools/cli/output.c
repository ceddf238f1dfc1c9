/* Files that appear whole or not at all, and replace another only when asked to. */
#include "cli.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

mz_code fail_to_write(const char *path, mz_error *error) {
    return fail(error, MZ_ERROR_OUTPUT, "cannot write %s: %s", path, strerror(errno));
}

bool close_text(FILE *stream, char *const *text) {
    const bool damaged = ferror(stream);
    return fclose(stream) == 0 && !damaged && *text;
}

static mz_code check_replaceable(const char *path, bool replace, mz_error *error) {
    struct stat found;
    if (!replace && stat(path, &found) == 0 && S_ISREG(found.st_mode) && found.st_size > 0)
        return fail(error, MZ_ERROR_USAGE, "%s exists; --force would replace it", path);
    return MZ_OK;
}

/* A device or a pipe cannot be emptied, and need not be. A batch that resumes goes on with it. */
int empty_trace(const mz_options *options) {
    const char *path = mz_options_get(options, "trace");
    mz_error error;
    if (!path || mz_options_flag(options, "resume") || strncmp(path, "/dev/", 5) == 0)
        return EXIT_RESULT;
    if (check_replaceable(path, mz_options_flag(options, "force"), &error) != MZ_OK)
        return report_failure(&error);
    if (truncate(path, 0) == 0 || errno == ENOENT || errno == EINVAL)
        return EXIT_RESULT;
    fail_to_write(path, &error);
    return report_failure(&error);
}

mz_code open_output(output *out, const char *path, bool replace, mz_error *error) {
    struct stat found;
    const bool exists = lstat(path, &found) == 0;
    *out = (output){.path = path, .file = stdout};
    if (strcmp(path, "-") == 0)
        return MZ_OK;
    /* Devices and pipes are written in place, and so is the file behind a link. */
    if (!exists || S_ISREG(found.st_mode))
        snprintf(out->draft, sizeof out->draft, "%s.%d.part", path, (int)getpid());
    TRY(check_replaceable(path, replace, error));
    out->file = *out->draft ? fopen(out->draft, "wx") : fopen(path, "w");
    return out->file ? MZ_OK : fail_to_write(path, error);
}

mz_code close_output(output *out, mz_code code, mz_error *error) {
    if (out->file == stdout)
        return code;
    const bool damaged = ferror(out->file);
    if ((fclose(out->file) != 0 || damaged) && code == MZ_OK)
        code = fail_to_write(out->path, error);
    if (*out->draft && code == MZ_OK && rename(out->draft, out->path) != 0)
        code = fail_to_write(out->path, error);
    if (*out->draft && code != MZ_OK)
        unlink(out->draft);
    return code;
}

bool reader_has_left(void) {
    struct pollfd end = {.fd = STDOUT_FILENO};
    return poll(&end, 1, 0) == 1 && end.revents & (POLLERR | POLLHUP);
}

static output redirected;

/* A failure under MPI ends the process from within the command. */
static void drop_draft(void) {
    if (*redirected.draft)
        unlink(redirected.draft);
}

/* A run that printed nothing leaves no file, unless that is its answer, as an empty list is. Under
 * MPI, one rank alone prints. */
int run_into_file(const command *chosen, const invocation *call) {
    const char *path = get_text(call->options, "out", "-");
    mz_error error;
    if (open_output(&redirected, path, mz_options_flag(call->options, "force"), &error) != MZ_OK)
        return report_failure(&error);
    if (redirected.file == stdout)
        return chosen->run(call);
    atexit(drop_draft);
    const bool ready = dup2(fileno(redirected.file), STDOUT_FILENO) >= 0;
    const int exit_code = ready ? chosen->run(call) : EXIT_FAILED;
    const mz_code code =
        ready && fflush(stdout) == 0 && !ferror(stdout) ? MZ_OK : fail_to_write(path, &error);
    if (code == MZ_OK && lseek(STDOUT_FILENO, 0, SEEK_CUR) == 0 &&
        (chosen != &enumerate_command || exit_code != EXIT_RESULT))
        return exit_code;
    return close_output(&redirected, code, &error) == MZ_OK ? exit_code : report_failure(&error);
}
