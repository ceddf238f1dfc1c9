/* Filling in and passing on an mz_error. */
#pragma once

#include "motzkin.h"

#include <stdarg.h>
#include <stdio.h>

#define MZ_PRINTF(text, first) __attribute__((format(printf, text, first)))

/* Returns from the calling function if `call` fails. */
#define MZ_TRY(call)                  \
    do {                              \
        const mz_code tried = (call); \
        if (tried != MZ_OK)           \
            return tried;             \
    } while (0)

/* For two calls that must both be made. */
static inline mz_code mz_first_failure(mz_code first, mz_code second) {
    return first != MZ_OK ? first : second;
}

/* Records a failure in `error`, which may be null, and yields `code`. */
#define mz_fail(error, code, ...) (mz_set_error(error, code, __VA_ARGS__), (mz_code)(code))
#define mz_out_of_memory(error) mz_fail(error, MZ_ERROR_MEMORY, "out of memory")

/* Inline, because the CUDA module links to nothing in the library. */
MZ_PRINTF(3, 4)
static inline void mz_set_error(mz_error *error, mz_code code, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    error->code = code;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}
