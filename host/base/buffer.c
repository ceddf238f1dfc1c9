#include "base/buffer.h"

#include "base/pool.h"

#include <stdlib.h>
#include <string.h>

static bool make_room(mz_buffer *buffer, size_t length) {
    if (!MZ_RESERVE(buffer->text, buffer->capacity, buffer->length + length + 1))
        buffer->failed = true;
    return !buffer->failed;
}

void mz_buffer_add(mz_buffer *buffer, const char *text, size_t length) {
    if (!make_room(buffer, length))
        return;
    memcpy(buffer->text + buffer->length, text, length);
    buffer->length += length;
    buffer->text[buffer->length] = '\0';
}

char *mz_buffer_set(mz_buffer *buffer, const char *text, size_t length) {
    buffer->length = 0;
    mz_buffer_add(buffer, text, length);
    return buffer->failed ? NULL : buffer->text;
}

void mz_buffer_print(mz_buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (!make_room(buffer, length))
        return;
    va_start(arguments, format);
    vsnprintf(buffer->text + buffer->length, length + 1, format, arguments);
    va_end(arguments);
    buffer->length += length;
}

char *mz_buffer_take(mz_buffer *buffer) {
    mz_buffer_add(buffer, "", 0);
    char *text = buffer->text;
    if (buffer->failed) {
        free(text);
        text = NULL;
    }
    *buffer = (mz_buffer){0};
    return text;
}
