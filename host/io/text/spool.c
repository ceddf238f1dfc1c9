#include "io/text/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static mz_code fail_to_spool(mz_error *error) {
    if (errno == ENOMEM)
        return mz_out_of_memory(error);
    return mz_fail(error, MZ_ERROR_OUTPUT,
                   "cannot use a temporary file: %s; TMPDIR names its folder", strerror(errno));
}

/* A container may have no folder to write to. */
static FILE *open_temporary(void) {
    const char *folder = getenv("TMPDIR");
    int descriptor = open(folder ? folder : P_tmpdir, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (descriptor < 0)
        descriptor = memfd_create("motzkin", MFD_CLOEXEC);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w+");
    if (!file && descriptor >= 0)
        close(descriptor);
    return file;
}

mz_code mz_spool_add(mz_spool *self, mz_span bytes, mz_error *error) {
    const size_t length = mz_span_length(bytes);
    if (!self->file)
        self->file = open_temporary();
    if (!self->file || fwrite(bytes.at, 1, length, self->file) != length)
        return fail_to_spool(error);
    self->length += length;
    return MZ_OK;
}

mz_code mz_spool_map(mz_spool *self, mz_error *error) {
    if (!self->length)
        return MZ_OK;
    if (fflush(self->file) != 0)
        return fail_to_spool(error);
    const char *at = mmap(NULL, self->length, PROT_READ, MAP_SHARED, fileno(self->file), 0);
    if (at == MAP_FAILED)
        return fail_to_spool(error);
    self->bytes = (mz_span){at, at + self->length};
    return MZ_OK;
}

mz_code mz_spool_read(mz_spool *self, size_t offset, size_t length, char *to, mz_error *error) {
    if (fflush(self->file) != 0 ||
        pread(fileno(self->file), to, length, (off_t)offset) != (ssize_t)length)
        return fail_to_spool(error);
    return MZ_OK;
}

void mz_spool_free(mz_spool *self) {
    if (self->bytes.at)
        munmap((void *)self->bytes.at, self->length);
    if (self->file)
        fclose(self->file);
    *self = (mz_spool){0};
}
