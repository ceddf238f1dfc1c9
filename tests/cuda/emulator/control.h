/* The handle that tests have on the emulated machine. */
#ifndef TESTS_EMULATOR_CONTROL_H
#define TESTS_EMULATOR_CONTROL_H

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

    /* Kept by the emulator. */
    long calls, downloads, graph_launches;
    long live_objects; /* allocations, streams, events, graphs and handles */
    long misuses;      /* calls and kernels that broke a rule; each is printed */
} emulator_control;

#define EMULATOR_CONTROL_SYMBOL "emulator_state"

#endif
