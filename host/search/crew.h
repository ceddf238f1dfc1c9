/* Puts an engine on each CPU thread and each GPU that the options call for, and sets them going. */
#ifndef MZ_SEARCH_CREW_H
#define MZ_SEARCH_CREW_H

#include "backend/backend.h"
#include "base/run.h"

typedef struct mz_seat {
    mz_engine *engine;
    bool on_gpu;
    int index; /* the CPU threads come first */
} mz_seat;

typedef struct mz_crew {
    mz_run *run;
    const mz_task *task;
    /* Works until there is no more to do. A failure stops the others. */
    mz_code (*work)(void *shared, const mz_seat *seat, mz_error *error);
    void *shared;
    bool brief;    /* too little work to start a GPU for, unless one was asked for */
    bool one_core; /* or even a thread */
} mz_crew;

/* Fails if the options insist on a device or a kernel that this machine cannot give. */
mz_code mz_check_devices(const mz_options *options, mz_error *error);

/* If a GPU took part, names the devices in `devices`, as in "cpu+cuda:0". */
mz_code mz_crew_run(mz_crew *crew, char devices[static MZ_NAME_SIZE], mz_error *error);

/* The descents that the option "method" asks for, and their names. */
mz_form mz_form_for(const mz_options *options);
const char *mz_form_name(mz_form form);

#endif
