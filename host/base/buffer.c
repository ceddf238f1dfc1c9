#include "base/buffer.h"

#include "base/pool.h"

#include <stdlib.h>
#include <string.h>

bool mz_buffer_reserve(mz_buffer *buffer, size_t length) {
    if (!MZ_RESERVE(buffer->text, buffer->capacity, buffer->length + length + 1))
        buffer->failed = true;
    return !buffer->failed;
}

void mz_buffer_add_name(mz_buffer *buffer, const char *text, size_t length) {
    mz_buffer_add(buffer, text, length);
    mz_buffer_add(buffer, "", 1);
}

void mz_buffer_add_8_bit(mz_buffer *buffer, const char *text, size_t length, mz_code_page page) {
    static const uint16_t WINDOWS[32] = {
        0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
        0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
    for (size_t k = 0; k < length; k++) {
        const unsigned byte = (unsigned char)text[k],
                       point =
                           page == MZ_WINDOWS_1252 && byte / 32 == 4 ? WINDOWS[byte % 32] : byte;
        const char utf8[] = {(char)(0xe0 | point >> 12),
                             (char)((point < 0x800 ? 0xc0 : 0x80) | (point >> 6 & 0x3f)),
                             (char)(point < 0x80 ? point : 0x80 | (point & 0x3f))};
        const int bytes = 1 + (point >= 0x80) + (point >= 0x800);
        mz_buffer_add(buffer, utf8 + 3 - bytes, bytes);
    }
}

void mz_append(char *text, size_t room, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + strlen(text), room - strlen(text), format, arguments);
    va_end(arguments);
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
    if (!mz_buffer_reserve(buffer, length))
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
