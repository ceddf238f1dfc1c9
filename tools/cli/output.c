/* Files that appear whole or not at all, and replace another only when asked to. */
#include "cli.h"

#include <errno.h>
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

mz_code open_output(output *out, const char *path, bool replace, mz_error *error) {
    struct stat found;
    const bool exists = lstat(path, &found) == 0;
    *out = (output){.path = path, .file = stdout};
    if (strcmp(path, "-") == 0)
        return MZ_OK;
    /* Devices and pipes are written in place, and so is the file behind a link. */
    if (!exists || S_ISREG(found.st_mode))
        snprintf(out->draft, sizeof out->draft, "%s.%d.part", path, (int)getpid());
    if (!replace && stat(path, &found) == 0 && S_ISREG(found.st_mode) && found.st_size > 0)
        return fail(error, MZ_ERROR_USAGE, "%s exists; --force would replace it", path);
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
