/* mz_solve_stream. */
#include "base/threads.h"
#include "bulk/bulk.h"
#include "schedule/trace.h"

#include <stdlib.h>
#include <string.h>

/* The caller's listener hears one instance at a time, and not the same note from each in turn. */
typedef struct relay {
    const mz_options *options;
    pthread_mutex_t lock;
    char last_note[MZ_MESSAGE_SIZE];
} relay;

static void relay_event(const mz_event *event, void *data) {
    relay *self = data;
    pthread_mutex_lock(&self->lock);
    if (event->kind != MZ_EVENT_NOTE || strcmp(event->message, self->last_note) != 0)
        self->options->listener(event, self->options->listener_data);
    if (event->kind == MZ_EVENT_NOTE)
        snprintf(self->last_note, sizeof self->last_note, "%s", event->message);
    pthread_mutex_unlock(&self->lock);
}

mz_code mz_solve_stream(const mz_stream *stream, const mz_options *given, mz_error *error) {
    const mz_options options = mz_options_or_defaults(given);
    MZ_TRY(mz_check_devices(&options, error));
    int trace;
    MZ_TRY(mz_trace_open(&options, &trace, error));
    relay events = {.options = &options, .lock = PTHREAD_MUTEX_INITIALIZER};
    mz_bulk bulk = {.stream = *stream,
                    .whole_machine = options,
                    .began = mz_now(),
                    .next_lock = PTHREAD_MUTEX_INITIALIZER,
                    .large_file_lock = PTHREAD_MUTEX_INITIALIZER,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER};
    TAILQ_INIT(&bulk.loose);
    for (size_t k = 0; k < MZ_COUNT(bulk.waiting_for_core); k++)
        TAILQ_INIT(bulk.waiting_for_core + k);
    if (options.listener)
        mz_options_listen(&bulk.whole_machine, relay_event, &events);
    bulk.whole_machine.open_gpus = &bulk.gpus;
    bulk.whole_machine.open_trace = &trace;
    bulk.beside_gpus = bulk.whole_machine;
    bulk.beside_gpus.threads = 1;
    bulk.one_core = bulk.beside_gpus;
    bulk.one_core.device.kind = MZ_DEVICE_CPU;
    bulk.cores = options.threads ? (int)options.threads : mz_available_cores();
    bulk.returned = malloc((size_t)bulk.cores * MZ_LARGEST_BLOCK * sizeof *bulk.returned);
    const mz_code code = bulk.returned ? mz_run_threads(bulk.cores, mz_bulk_work, &bulk, error)
                                       : mz_out_of_memory(error);
    free(bulk.returned);
    mz_bulk_stop_gpus(&bulk);
    mz_trace_close(&options, trace);
    return bulk.failure.code ? mz_fail(error, bulk.failure.code, "%s", bulk.failure.message) : code;
}
