/* Invariants, which only test builds check. The released library never aborts. */
#pragma once

#ifdef MZ_CHECK_INVARIANTS

#include <stdio.h>
#include <stdlib.h>

#define MZ_INVARIANT(condition, name)                                                   \
    do {                                                                                \
        if (!(condition)) {                                                             \
            fprintf(stderr, "%s:%d: broken invariant: %s\n", __FILE__, __LINE__, name); \
            abort();                                                                    \
        }                                                                               \
    } while (0)

#else

/* The condition is compiled, and not evaluated. */
#define MZ_INVARIANT(condition, name) ((void)(0 && (condition)))

#endif
