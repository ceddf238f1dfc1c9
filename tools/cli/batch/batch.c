/* The command, and the office on rank 0 that hands out jobs and takes in their results. */
#include "batch.h"

#include <stdlib.h>
#include <string.h>

/* A rank sends results and gets a job, which is empty at the end. Its last word is TAG_LEAVING. */
enum { TAG_EXCHANGE, TAG_LEAVING };

typedef struct office {
    const cluster *ranks;
    pthread_mutex_t lock;
    journal results;
    feed jobs;
    progress meter;
    int64_t handed_out, handed_in;
    mz_error failure;
} office;

static job exchange_here(void *shared, const char *lines) {
    office *self = shared;
    job next = {0};
    pthread_mutex_lock(&self->lock);
    if (*lines && !self->failure.code &&
        journal_add(&self->results, lines, &self->failure) == MZ_OK)
        show_batch_progress(&self->meter, &self->results, feed_share(&self->jobs),
                            (double)++self->handed_in / (double)self->handed_out);
    if (!self->failure.code)
        next_job(&self->jobs, &next, &self->failure);
    self->handed_out += next.text != NULL;
    pthread_mutex_unlock(&self->lock);
    return next;
}

static job exchange_with_rank_0(void *shared, const char *lines) {
    office *self = shared;
    job next;
    pthread_mutex_lock(&self->lock);
    self->ranks->mpi->send(0, TAG_EXCHANGE, lines, strlen(lines));
    next.length = await_message(self->ranks, &next.text).length;
    pthread_mutex_unlock(&self->lock);
    if (next.length && !was_interrupted())
        return next;
    free(next.text);
    return (job){0};
}

static void *serve_ranks(void *shared) {
    office *self = shared;
    for (int present = self->ranks->place.ranks - 1; present > 0;) {
        char *lines;
        const mpi_message request = await_message(self->ranks, &lines);
        present -= request.tag == TAG_LEAVING;
        if (request.tag == TAG_EXCHANGE) {
            const job next = exchange_here(self, lines);
            self->ranks->mpi->send(request.sender, TAG_EXCHANGE, next.text, next.length);
            free(next.text);
        }
        free(lines);
    }
    return NULL;
}

static int lead(office *self, const plan *settings, const invocation *call) {
    mz_error error;
    pthread_t server;
    const bool serves = self->ranks->mpi;
    if (open_feed(&self->jobs, call, settings, &self->results, &error) != MZ_OK ||
        open_journal(&self->results, call->options, settings->settings, &error) != MZ_OK)
        abandon_cluster(self->ranks, &error);
    self->meter = begin_progress(call->options);
    if (serves && pthread_create(&server, NULL, serve_ranks, self) != 0)
        abandon_cluster(self->ranks, &(mz_error){MZ_ERROR_MEMORY, "cannot start a thread"});
    run_workers(settings, self->ranks, exchange_here, self);
    if (serves)
        pthread_join(server, NULL);
    close_feed(&self->jobs);
    close_journal(&self->results, self->failure.code ? &error : &self->failure);
    show_batch_summary(&self->meter, &self->results);
    if (self->failure.code)
        return report_failure(&self->failure);
    return was_interrupted() ? EXIT_INTERRUPTED : self->results.failed ? EXIT_FAILED : EXIT_RESULT;
}

static int run(const invocation *call) {
    mz_error error;
    cluster ranks;
    plan settings;
    if (join_cluster(&ranks, call->options, &error) != MZ_OK ||
        make_plan(&settings, call->options, &error) != MZ_OK)
        abandon_cluster(&ranks, &error);
    if (!mz_options_flag(call->options, "quiet"))
        pass_on_notes(settings.whole_machine);
    stop_on_signals(settings.one_core);
    stop_on_signals(settings.whole_machine);
    office self = {&ranks, PTHREAD_MUTEX_INITIALIZER};
    int exit_code = EXIT_RESULT;
    if (ranks.place.rank == 0) {
        exit_code = lead(&self, &settings, call);
    } else {
        run_workers(&settings, &ranks, exchange_with_rank_0, &self);
        ranks.mpi->send(0, TAG_LEAVING, NULL, 0);
    }
    free_plan(&settings);
    leave_cluster(&ranks);
    return exit_code;
}

const command batch_command = {
    .name = "batch",
    .operands = "PATH...",
    .summary = "solve many instances, on one machine or under MPI",
    .details = "Solves each file, each file below a folder, and each graph of a graph6 or\n"
               "sparse6 file, and appends a line of JSON as each is done. Limits apply to each\n"
               "instance. A bad input gets an error line, and stops nothing.",
    .least_operands = 0,
    .most_operands = INT32_MAX,
    .run = run,
};
