#include "bulk/bulk.h"
#include "clique/clique.h"
#include "factor/factor.h"
#include "stqp/stqp.h"

#include <stdlib.h>

/* Called without the lock. */
static mz_code begin_job(const mz_instance *instance, const mz_options *options, mz_job **job,
                         mz_error *error) {
    if (instance->graph)
        return mz_begin_clique_job(instance->graph, options, job, error);
    if (options->problem == MZ_BATCH_OF_BOXQPS)
        return mz_begin_boxqp_job(instance->matrix, options, job, error);
    MZ_TRY(mz_check_stqp_options(options, error));
    return mz_begin_stqp_job(MZ_PROBLEM_STQP, instance->matrix, options, job, error);
}

void mz_bulk_deliver(mz_bulk *bulk, const mz_instance *instance, mz_result *result, mz_code code,
                     const mz_error *error) {
    bulk->stream.finish(instance, result, code ? error : NULL, bulk->stream.data);
}

/* A lost job's clock ran while it waited on a GPU that failed, so it gets a fresh one. */
void mz_bulk_finish(mz_bulk *bulk, mz_bulk_entry *entry) {
    const bool begins_again = entry->lost && !bulk->failure.code;
    mz_result *result = NULL;
    mz_error error;
    pthread_mutex_unlock(&bulk->lock);
    mz_code code = mz_job_end(entry->job, &result, &error);
    if (entry->lost) {
        mz_result_free(result);
        result = NULL;
        code = begins_again ? begin_job(&entry->instance, &bulk->one_core, &entry->job, &error)
                            : MZ_OK;
    }
    const bool goes_on = begins_again && code == MZ_OK;
    if (!goes_on)
        mz_bulk_deliver(bulk, &entry->instance, result, code, &error);
    pthread_mutex_lock(&bulk->lock);
    if (goes_on) {
        *entry = (mz_bulk_entry){entry->instance, entry->job};
        TAILQ_INSERT_HEAD(&bulk->loose, entry, link);
        return;
    }
    free(entry);
    mz_bulk_count_down(bulk, &bulk->sharing);
    mz_bulk_count_down(bulk, &bulk->admitted);
}

static bool is_large(const mz_instance *instance) {
    return (instance->graph ? instance->graph->n : instance->matrix->n) > MZ_LARGE_ORDER;
}

/* Under `auto` a budget stays on the cores, so that its answer is the same on every machine. */
static bool shares_gpu(mz_bulk *bulk, const mz_instance *instance) {
    const mz_options *options = &bulk->whole_machine;
    const bool wanted = mz_bulk_insists_on_gpus(bulk) ||
                        (options->device.kind == MZ_DEVICE_AUTO && !options->starts &&
                         !(options->time_limit < MZ_WORTH_A_GPU) &&
                         mz_bulk_gpu_is_in_time(bulk, instance, options->time_limit));
    const bool suited = instance->graph ? mz_clique_shares_gpu(instance->graph, options)
                                        : options->problem != MZ_BATCH_OF_BOXQPS &&
                                              !is_large(instance) && mz_stqp_shares_gpu(options);
    if (!wanted || !suited)
        return false;
    if (bulk->gpu_state == MZ_GPUS_UNKNOWN)
        bulk->gpu_state = mz_gpus_may_exist(options) ? MZ_GPUS_UNTRIED : MZ_GPUS_ABSENT;
    return bulk->gpu_state != MZ_GPUS_ABSENT;
}

typedef enum placement { BESIDE_GPUS, ON_ONE_CORE, ON_THE_MACHINE, NOWHERE } placement;

static bool must_wait_for_gpus(const mz_bulk *bulk) {
    return mz_bulk_insists_on_gpus(bulk) && bulk->gpu_state == MZ_GPUS_STARTING;
}

/* Waits until the instance can begin. A large one must not be left on one core, so it has them all
 * unless a GPU is working. */
static placement take_place(mz_bulk *bulk, const mz_instance *instance) {
    const bool large = is_large(instance) || mz_bulk_insists_on_gpus(bulk);
    while (bulk->machine_taken)
        mz_bulk_wait(bulk);
    if (large && shares_gpu(bulk, instance))
        mz_bulk_start_gpus(bulk);
    while (bulk->machine_taken || must_wait_for_gpus(bulk))
        mz_bulk_wait(bulk);
    if (bulk->failure.code)
        return NOWHERE;
    const bool shares = shares_gpu(bulk, instance);
    if (!large || (shares && bulk->gpu_state == MZ_GPUS_WORKING)) {
        bulk->sharing++;
        return shares ? BESIDE_GPUS : ON_ONE_CORE;
    }
    bulk->wanting_machine++;
    while (bulk->sharing || bulk->machine_taken || must_wait_for_gpus(bulk))
        mz_bulk_help_or_wait(bulk);
    bulk->machine_taken = true;
    return ON_THE_MACHINE;
}

/* Called without the lock. */
static void solve_alone(mz_bulk *bulk, const mz_instance *instance, const mz_options *options) {
    mz_job *job;
    mz_result *result = NULL;
    mz_error error;
    mz_code code = begin_job(instance, options, &job, &error);
    if (code == MZ_OK)
        code = mz_job_complete(job, &result, &error);
    mz_bulk_deliver(bulk, instance, result, code, &error);
}

/* Also without. Null if the instance is finished already. */
static mz_bulk_entry *begin_entry(mz_bulk *bulk, const mz_instance *instance, bool beside_gpus) {
    const mz_options *options = beside_gpus ? &bulk->beside_gpus : &bulk->one_core;
    mz_bulk_entry *entry = malloc(sizeof *entry);
    mz_error error;
    if (entry)
        *entry = (mz_bulk_entry){*instance, .shares_gpu = beside_gpus};
    const mz_code code =
        entry ? begin_job(instance, options, &entry->job, &error) : mz_out_of_memory(&error);
    if (code == MZ_OK)
        return entry;
    mz_bulk_deliver(bulk, instance, NULL, code, &error);
    free(entry);
    return NULL;
}

void mz_bulk_place(mz_bulk *bulk, const mz_instance *instance) {
    const placement place = take_place(bulk, instance);
    const bool gpus_are_unfit = bulk->started && bulk->gpu_state != MZ_GPUS_WORKING;
    mz_bulk_entry *entry = NULL;
    pthread_mutex_unlock(&bulk->lock);
    if (instance->bytes > MZ_LARGE_FILE)
        pthread_mutex_unlock(&bulk->large_file_lock);
    if (place == NOWHERE) {
        mz_bulk_deliver(bulk, instance, NULL, MZ_OK, NULL);
    } else if (place == ON_THE_MACHINE) {
        mz_options alone = bulk->whole_machine;
        if (gpus_are_unfit && !mz_bulk_insists_on_gpus(bulk)) /* still starting, or failed */
            alone.device.kind = MZ_DEVICE_CPU;
        solve_alone(bulk, instance, &alone);
    } else {
        entry = begin_entry(bulk, instance, place == BESIDE_GPUS);
    }
    pthread_mutex_lock(&bulk->lock);
    if (entry) {
        TAILQ_INSERT_HEAD(&bulk->loose, entry, link);
        return;
    }
    if (place == ON_THE_MACHINE)
        bulk->machine_taken = false;
    if (place != NOWHERE)
        mz_bulk_count_down(bulk, place == ON_THE_MACHINE ? &bulk->wanting_machine : &bulk->sharing);
    mz_bulk_count_down(bulk, &bulk->admitted);
}

mz_code mz_bulk_load(mz_bulk *bulk, mz_instance *instance, mz_error *error) {
    const mz_stream *stream = &bulk->stream;
    if (instance->bytes > MZ_LARGE_FILE)
        pthread_mutex_lock(&bulk->large_file_lock);
    mz_code code = stream->load ? stream->load(instance, stream->data, error) : MZ_OK;
    if (code == MZ_OK && !instance->graph == !instance->matrix)
        code = mz_fail(error, MZ_ERROR_USAGE, "an instance needs either a graph or a matrix");
    if (code != MZ_OK && instance->bytes > MZ_LARGE_FILE)
        pthread_mutex_unlock(&bulk->large_file_lock);
    return code;
}
