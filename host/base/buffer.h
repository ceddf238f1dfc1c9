/* A string that grows. A failure is sticky, and shows when the string is taken. */
#pragma once

#include "base/base.h"
#include "base/error.h"

#include <string.h>

typedef struct mz_buffer {
    char *text;
    size_t length, capacity;
    bool failed;
} mz_buffer;

/* Makes room for so many more bytes and a zero. False after a failure. */
bool mz_buffer_reserve(mz_buffer *buffer, size_t length);

/* Inline, because a result is written in a hundred short pieces. */
static inline void mz_buffer_add(mz_buffer *buffer, const char *text, size_t length) {
    if (buffer->length + length >= buffer->capacity && !mz_buffer_reserve(buffer, length))
        return;
    char *end = buffer->text + buffer->length;
    buffer->length += length;
    memcpy(end, text, length);
    end[length] = '\0';
}

MZ_PRINTF(2, 3) void mz_buffer_print(mz_buffer *buffer, const char *format, ...);

/* Adds the text and its zero byte, as an item of a list of names. */
void mz_buffer_add_name(mz_buffer *buffer, const char *text, size_t length);

/* Adds 8-bit text as UTF-8. The two code pages differ only from 0x80 to 0x9f. */
typedef enum mz_code_page { MZ_LATIN_1, MZ_WINDOWS_1252 } mz_code_page;
void mz_buffer_add_8_bit(mz_buffer *buffer, const char *text, size_t length, mz_code_page page);

/* Appends to a string in an array of `room` bytes, and cuts off what does not fit. */
MZ_PRINTF(3, 4) void mz_append(char *text, size_t room, const char *format, ...);

/* Replaces the text. Returns it, or null after a failure. */
char *mz_buffer_set(mz_buffer *buffer, const char *text, size_t length);

/* The malloc'ed string, or null after a failure. Leaves the buffer empty. */
char *mz_buffer_take(mz_buffer *buffer);
