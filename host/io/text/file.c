/* The lowest layer: a file, a pipe, bytes in memory, or the present member of another input. */
#include "io/text/paths.h"
#include "io/text/unpack.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* In milliseconds: how often a wait for a pipe asks whether to stop. */
enum { PATIENCE = 20 };

static bool has_bytes_soon(const mz_input *input) {
    struct pollfd source = {.fd = input->descriptor, .events = POLLIN};
    const int ready = poll(&source, 1, PATIENCE);
    return ready > 0 || (ready < 0 && errno != EINTR);
}

static mz_code check_stop(const mz_input *input) {
    const mz_options *options = input->options;
    if (options->stop_ends_reading && options->stop && options->stop(options->stop_data))
        return mz_input_fail(input, "the reading was interrupted");
    return MZ_OK;
}

static mz_code read_file(mz_layer *self, char *to, size_t room, size_t *count) {
    const mz_input *input = self->input;
    for (;;) {
        MZ_TRY(check_stop(input));
        if (input->is_stream && !has_bytes_soon(input))
            continue;
        const ssize_t got = read(input->descriptor, to, room);
        if (got >= 0) {
            *count = (size_t)got;
            return MZ_OK;
        }
        if (errno != EINTR && errno != EAGAIN)
            return mz_input_fail(input, "%s", strerror(errno));
    }
}

static mz_code read_bytes(mz_layer *self, char *to, size_t room, size_t *count) {
    const mz_span bytes = self->input->opening.bytes;
    *count = MZ_MIN(room, mz_span_length(bytes) - self->produced);
    memcpy(to, bytes.at + self->produced, *count);
    return check_stop(self->input);
}

static mz_code read_member(mz_layer *self, char *to, size_t room, size_t *count) {
    mz_layer *archive = self->below;
    archive->input->error = self->input->error;
    MZ_TRY(mz_layer_fill(archive));
    *count = MZ_MIN(room, archive->end - archive->begin);
    memcpy(to, archive->buffer + archive->begin, *count);
    archive->begin += *count;
    return MZ_OK;
}

static void want_rest_of_path(mz_input *input, size_t name_length) {
    if (input->path[name_length])
        input->wanted = input->path + name_length + 1;
}

/* Without O_NONBLOCK, a named pipe would not open until it had a writer, whatever signal came. */
static mz_code open_path(mz_input *input) {
    enum { FLAGS = O_RDONLY | O_CLOEXEC | O_NONBLOCK };
    const char *path = input->path;
    input->descriptor =
        strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, FLAGS);
    if (input->descriptor < 0 && errno == ENOTDIR) {
        const size_t length = mz_length_of_file(path);
        char *archive = strndup(path, length);
        if (!archive)
            return mz_out_of_memory(input->error);
        input->descriptor = open(archive, FLAGS);
        free(archive);
        want_rest_of_path(input, length);
    }
    struct stat found;
    if (input->descriptor < 0 || fstat(input->descriptor, &found) != 0)
        return mz_input_fail(input, "%s", strerror(errno));
    input->is_stream = !S_ISREG(found.st_mode) || strcmp(path, "-") == 0;
    return MZ_OK;
}

mz_code mz_open_file_layer(mz_layer *layer) {
    mz_input *input = layer->input;
    const mz_opening *opening = &input->opening;
    if (opening->archive) {
        layer->produce = read_member;
        layer->below = opening->archive->top;
        return MZ_OK;
    }
    if (opening->bytes.at) {
        layer->produce = read_bytes;
        want_rest_of_path(input, opening->name_length);
        return MZ_OK;
    }
    layer->produce = read_file;
    return open_path(input);
}
