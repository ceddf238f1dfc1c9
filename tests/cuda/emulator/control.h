/* The handle that tests have on the emulated machine. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct emulator_control {
    /* Set by the test, while no engine runs. */
    int devices;
    size_t memory;     /* of each device */
    int probe_failure; /* what cudaGetDeviceCount returns */
    long fail_at;      /* the call, as `calls` counts them, that fails; 0 for none */
    long garble_at;    /* the download from which on all bring garbage; 0 for none */
    size_t garble_from_byte;
    double watchdog; /* the most modelled seconds that the host may have to wait at once; or 0 */
    bool lacks_pools;
    bool (*cublas_may_begin)(void); /* or null; cublasCreate waits for it */

    /* Kept by the emulator. */
    long calls, downloads, products, batched_products, handles_made;
    long kernels_launched; /* different ones, since this was last 0 */
    long live_objects;     /* allocations, streams, events and handles */
    long misuses;          /* calls and kernels that broke a rule; each is printed */

    /* This thread's current device, or -1 if it never chose one. */
    int (*selected_device)(void);
    /* Whether a capture in one thread survives cublasDestroy in another. */
    bool (*capture_survives_destroy)(void);
} emulator_control;

/* For the program's tests, MOTZKIN_EMULATOR_FAIL_AT sets `fail_at`. MOTZKIN_EMULATOR_SPEED divides
 * the modelled time, which is otherwise about what the emulation takes. */

#define EMULATOR_CONTROL_SYMBOL "emulator_state"
