/* A string that grows. A failure is sticky, and shows when the string is taken. */
#ifndef MZ_BASE_BUFFER_H
#define MZ_BASE_BUFFER_H

#include "base/common.h"
#include "base/error.h"

typedef struct mz_buffer {
    char *text;
    size_t length, capacity;
    bool failed;
} mz_buffer;

void mz_buffer_add(mz_buffer *buffer, const char *text, size_t length);
MZ_PRINTF(2, 3) void mz_buffer_print(mz_buffer *buffer, const char *format, ...);

/* Replaces the text. Returns it, or null after a failure. */
char *mz_buffer_set(mz_buffer *buffer, const char *text, size_t length);

/* The malloc'ed string, or null after a failure. Leaves the buffer empty. */
char *mz_buffer_take(mz_buffer *buffer);

#endif
