#include "allocator.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The first calls come before a sanitizer is ready. */
#define STAND_IN \
    __attribute__((visibility("default"), no_sanitize("address", "thread", "undefined")))

static atomic_long countdown = -1;
static _Thread_local bool exempt __attribute__((tls_model("initial-exec")));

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

/* GLPK forgets a block before it resizes it, and so loses it if that fails. Only that is excused.
 */
static void excuse_glpk(const void *caller, const void *block) {
    void (*const ignore)(const void *) =
        (void (*)(const void *))dlsym(RTLD_DEFAULT, "__lsan_ignore_object");
    Dl_info library;
    if (block && ignore && dladdr(caller, &library) && strstr(library.dli_fname, "libglpk"))
        ignore(block);
}

#define WRAP(name, parameters, arguments, resized)                               \
    STAND_IN void *name parameters {                                             \
        static __typeof__(name) *_Atomic next;                                   \
        if (!exempt && countdown >= 0 && atomic_fetch_sub(&countdown, 1) == 0) { \
            if (resized)                                                         \
                excuse_glpk(__builtin_return_address(0), resized);               \
            errno = ENOMEM;                                                      \
            return NULL;                                                         \
        }                                                                        \
        if (!next)                                                               \
            next = (__typeof__(name) *)dlsym(RTLD_NEXT, #name);                  \
        return next arguments;                                                   \
    }

WRAP(malloc, (size_t size), (size), NULL)
WRAP(calloc, (size_t count, size_t size), (count, size), NULL)
WRAP(realloc, (void *old, size_t size), (old, size), old)
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size), NULL)

/* A sanitizer's own strdup would pass malloc by. */
STAND_IN char *strdup(const char *text) {
    char *copy = malloc(strlen(text) + 1);
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

/* A sanitizer calls this in each new thread, and aborts if it fails. */
STAND_IN int pthread_getattr_np(pthread_t thread, pthread_attr_t *attributes) {
    exempt = true;
    const int status =
        ((__typeof__(pthread_getattr_np) *)dlsym(RTLD_NEXT, __func__))(thread, attributes);
    exempt = false;
    return status;
}
