#include "allocator.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The first calls come before a sanitizer is ready. */
#define STAND_IN \
    __attribute__((visibility("default"), no_sanitize("address", "thread", "undefined")))

static atomic_long countdown = -1;

void fail_allocation_after(long count) {
    countdown = count;
}

bool allocation_has_failed(void) {
    return atomic_exchange(&countdown, -1) < 0;
}

__attribute__((constructor)) static void begin(void) {
    const char *count = getenv("MOTZKIN_FAIL_AFTER");
    if (count)
        fail_allocation_after(strtol(count, NULL, 10));
}

__attribute__((destructor)) static void end(void) {
    if (!allocation_has_failed())
        fputs("spared\n", stderr);
}

#define WRAP(type, name, parameters, arguments)                       \
    STAND_IN type name parameters {                                   \
        static __typeof__(name) *_Atomic next;                        \
        if (countdown >= 0 && atomic_fetch_sub(&countdown, 1) == 0) { \
            errno = ENOMEM;                                           \
            return NULL;                                              \
        }                                                             \
        if (!next)                                                    \
            next = (__typeof__(name) *)dlsym(RTLD_NEXT, #name);       \
        return next arguments;                                        \
    }

WRAP(void *, malloc, (size_t size), (size))
WRAP(void *, calloc, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, (void *old, size_t size), (old, size))
WRAP(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))

/* A sanitizer's own strdup would pass malloc by. */
STAND_IN char *strdup(const char *text) {
    char *copy = malloc(strlen(text) + 1);
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}
