#include "batch.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static void note_misleading_name(const mz_options *options, const char *path) {
    note_packed_name(options, path);
    if (has_suffix(path, ".csv") || has_suffix(path, ".tsv") || has_suffix(path, ".html"))
        note(options,
             "%s gets a line of JSON for each result, whatever its name; 'motzkin report' makes "
             "CSV, "
             "TSV or HTML of that",
             path);
}

mz_code open_journal(journal *self, const mz_options *options, const char *settings,
                     mz_error *error) {
    const bool resume = mz_options_flag(options, "resume"),
               force = mz_options_flag(options, "force");
    *self = (journal){.path = get_text(options, "out", "-"), .settings = settings, .file = -1};
    const bool standard = strcmp(self->path, "-") == 0;
    if (resume && (force || standard))
        return fail(error, MZ_ERROR_USAGE, "--resume needs a file in --out, and no --force");
    note_misleading_name(options, self->path);
    self->file = standard ? dup(STDOUT_FILENO)
                          : open(self->path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    struct stat found;
    if (self->file < 0 || fstat(self->file, &found) != 0)
        return fail_to_write(self->path, error);
    if (standard || !S_ISREG(found.st_mode)) {
        self->length = -1;
        return MZ_OK;
    }
    if (flock(self->file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return fail(error, MZ_ERROR_USAGE, "another batch is writing to %s", self->path);
    if (found.st_size && !resume && !force)
        return fail(error, MZ_ERROR_USAGE,
                    "%s exists; --resume would complete it, and --force replace it", self->path);
    if (resume)
        TRY(recall_lines(&self->before, self->path, settings, error));
    self->length = self->before.length;
    self->counts.failed = self->before.failed;
    return self->length == found.st_size || ftruncate(self->file, self->length) == 0
               ? MZ_OK
               : fail_to_write(self->path, error);
}

/* After a failed write: keeps the whole lines among the bytes that were written. */
static mz_code keep_whole_lines(journal *self, const char *lines, size_t written, mz_error *error) {
    const mz_code code = fail_to_write(self->path, error);
    size_t whole = 0;
    for (size_t k = 0; k < written; k++)
        if (lines[k] == '\n') {
            whole = k + 1;
            self->counts.written++;
        }
    if (self->length >= 0 && ftruncate(self->file, self->length + (int64_t)whole) != 0)
        return fail_to_write(self->path, error);
    return code;
}

mz_code journal_add(journal *self, const char *lines, size_t length, tally counts,
                    mz_error *error) {
    for (size_t written = 0; written < length;) {
        const ssize_t count = write(self->file, lines + written, length - written);
        if (count > 0)
            written += (size_t)count;
        else if (errno != EINTR)
            return keep_whole_lines(self, lines, written, error);
    }
    if (self->length >= 0)
        self->length += (int64_t)length;
    self->counts.written += counts.written;
    self->counts.failed += counts.failed;
    self->counts.warned += counts.warned;
    self->counts.kept += counts.kept;
    self->counts.replaced += counts.replaced;
    return MZ_OK;
}

/* A new line is appended before the old one is dropped, so that a kill at any moment loses nothing.
 * A network file system may report a full disk only at the close. */
mz_code close_journal(journal *self, mz_error *error) {
    mz_code code = MZ_OK;
    if (self->counts.replaced || self->before.has_stale_lines) {
        code = drop_stale_lines(&self->before, self->path, self->settings, error);
        self->counts.failed = self->before.failed;
    }
    free_recollection(&self->before);
    const bool is_closed = self->file < 0 || close(self->file) == 0;
    return is_closed || code != MZ_OK ? code : fail_to_write(self->path, error);
}
