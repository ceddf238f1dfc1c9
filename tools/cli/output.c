/* Files that appear whole or not at all, and replace another only when asked to. The output goes to
 * a draft, which then takes the file's place. Where that cannot be, as for a file that is mounted
 * by itself or lies in a closed folder, it is copied into the file at the end. */
#include "cli.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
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

static size_t unpacked_length(const char *path) {
    static const char *const PACKED[] = {".gz", ".bz2", ".xz", ".zst", ".zip"};
    const char *suffix = strrchr(path, '.');
    for (size_t k = 0; suffix && k < sizeof PACKED / sizeof *PACKED; k++)
        if (strcasecmp(suffix, PACKED[k]) == 0)
            return (size_t)(suffix - path);
    return strlen(path);
}

bool has_suffix(const char *path, const char *suffix) {
    const size_t length = unpacked_length(path);
    return length >= strlen(suffix) &&
           strncasecmp(path + length - strlen(suffix), suffix, strlen(suffix)) == 0;
}

bool has_packed_suffix(const char *path) {
    return path[unpacked_length(path)];
}

void note_packed_name(const mz_options *options, const char *path) {
    if (has_packed_suffix(path))
        note(options,
             "%s is written as plain text, whatever its name; to compress the output, leave out "
             "--out and pipe it to gzip or the like",
             path);
}

/* A container may have no folder to write to. */
FILE *open_scratch(void) {
    FILE *file = tmpfile();
    return file ? file : fdopen(memfd_create("motzkin", MFD_CLOEXEC), "w+");
}

static const char *_Atomic open_draft;

void drop_draft(void) {
    const char *draft = atomic_exchange(&open_draft, NULL);
    if (draft)
        unlink(draft);
}

/* A draft is locked while it is in use, so one that a killed process has left is taken over. */
static bool claim(int descriptor, const char *draft, bool is_new) {
    struct stat opened, named;
    const bool is_locked = flock(descriptor, LOCK_EX | LOCK_NB) == 0;
    if (!is_locked && (errno == EWOULDBLOCK || !is_new))
        return false;
    return fstat(descriptor, &opened) == 0 && lstat(draft, &named) == 0 &&
           opened.st_ino == named.st_ino && opened.st_uid == geteuid() && opened.st_nlink == 1 &&
           ftruncate(descriptor, 0) == 0;
}

/* A hidden file beside the output, or null. Each rank of an MPI job opens one. */
static FILE *open_draft_of(output *out) {
    enum { FLAGS = O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC };
    const char *slash = strrchr(out->path, '/');
    const char *name = slash ? slash + 1 : out->path;
    for (int number = 0;; number++) {
        snprintf(out->draft, sizeof out->draft, "%.*s.%.200s.%d.part", (int)(name - out->path),
                 out->path, name, number);
        int descriptor = open(out->draft, FLAGS | O_CREAT | O_EXCL, 0666);
        const bool is_new = descriptor >= 0;
        if (!is_new && errno != EEXIST)
            break;
        if (!is_new)
            descriptor = open(out->draft, FLAGS);
        if (descriptor >= 0 && claim(descriptor, out->draft, is_new)) {
            open_draft = out->draft;
            return fdopen(descriptor, "w+");
        }
        if (descriptor >= 0)
            close(descriptor);
    }
    *out->draft = '\0';
    return NULL;
}

static bool is_writable(const char *path) {
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    return descriptor >= 0 && close(descriptor) == 0;
}

/* Nothing replaces a mount, nor another user's file in a folder such as /tmp. */
static bool may_be_replaced(const char *path) {
    struct statx found;
    struct stat folder;
    char *copy = or_exit(strdup(path));
    const bool is_sticky = stat(dirname(copy), &folder) == 0 && folder.st_mode & S_ISVTX;
    free(copy);
    if (statx(AT_FDCWD, path, 0, STATX_UID, &found) != 0)
        return true;
    const bool is_foreign = geteuid() != 0 && found.stx_uid != geteuid();
    return !(found.stx_attributes & STATX_ATTR_MOUNT_ROOT) && !(is_sticky && is_foreign);
}

mz_code open_output(output *out, const char *path, bool replace, mz_error *error) {
    struct stat named, found;
    const bool exists = stat(path, &found) == 0;
    const bool is_link = lstat(path, &named) == 0 && S_ISLNK(named.st_mode);
    *out = (output){.path = path, .file = stdout, .is_direct = true};
    if (strcmp(path, "-") == 0)
        return MZ_OK;
    TRY(check_replaceable(path, replace, error));
    out->is_direct = exists ? !S_ISREG(found.st_mode) : is_link;
    if (out->is_direct) {
        out->file = fopen(path, "we");
        return out->file ? MZ_OK : fail_to_write(path, error);
    }
    out->file = !is_link && may_be_replaced(path) ? open_draft_of(out) : NULL;
    if (out->file && exists)
        fchmod(fileno(out->file), found.st_mode & ACCESSPERMS);
    if (!out->file && exists && is_writable(path))
        out->file = open_scratch();
    return out->file ? MZ_OK : fail_to_write(path, error);
}

static bool copy_into_place(const output *out) {
    char bytes[1 << 16];
    FILE *place = fopen(out->path, "we");
    if (!place)
        return false;
    rewind(out->file);
    for (size_t count = sizeof bytes; count == sizeof bytes;) {
        count = fread(bytes, 1, sizeof bytes, out->file);
        fwrite(bytes, 1, count, place);
    }
    const bool is_damaged = ferror(place) || ferror(out->file);
    return fclose(place) == 0 && !is_damaged;
}

/* A network file system may report a full disk only when a descriptor is closed. */
static bool is_written(FILE *file) {
    return fflush(file) == 0 && !ferror(file) && close(dup(fileno(file))) == 0;
}

static mz_code put_in_place(output *out, mz_error *error) {
    if (*out->draft) {
        open_draft = NULL;
        if (rename(out->draft, out->path) == 0)
            return MZ_OK;
    }
    if (copy_into_place(out)) {
        open_draft = *out->draft ? out->draft : NULL;
        return MZ_OK;
    }
    return fail(error, MZ_ERROR_OUTPUT, "cannot write %s: %s%s%s", out->path, strerror(errno),
                *out->draft ? "; the output is kept in " : "", out->draft);
}

mz_code close_output(output *out, mz_code code, mz_error *error) {
    if (out->file == stdout)
        return code;
    if (code == MZ_OK && !is_written(out->file))
        code = fail_to_write(out->path, error);
    if (code == MZ_OK && !out->is_direct)
        code = put_in_place(out, error);
    drop_draft();
    fclose(out->file);
    return code;
}

bool reader_has_left(void) {
    struct pollfd end = {.fd = STDOUT_FILENO};
    return poll(&end, 1, 0) == 1 && end.revents & (POLLERR | POLLHUP);
}

/* A run that printed nothing leaves no file, unless that is its answer, as an empty list is. Under
 * MPI, one rank alone prints. */
int run_into_file(const command *chosen, const invocation *call) {
    const char *path = get_text(call->options, "out", "-");
    static output redirected; /* its draft's name must outlast a failure under MPI */
    mz_error error;
    note_packed_name(call->options, path);
    if (open_output(&redirected, path, mz_options_flag(call->options, "force"), &error) != MZ_OK)
        return report_failure(&error);
    if (redirected.file == stdout)
        return chosen->run(call);
    const bool ready = dup2(fileno(redirected.file), STDOUT_FILENO) >= 0;
    const int exit_code = ready ? chosen->run(call) : EXIT_FAILED;
    const mz_code code =
        ready && fflush(stdout) == 0 && !ferror(stdout) ? MZ_OK : fail_to_write(path, &error);
    if (code == MZ_OK && lseek(STDOUT_FILENO, 0, SEEK_CUR) == 0 &&
        (chosen != &enumerate_command || exit_code != EXIT_RESULT))
        return exit_code;
    return close_output(&redirected, code, &error) == MZ_OK ? exit_code : report_failure(&error);
}
