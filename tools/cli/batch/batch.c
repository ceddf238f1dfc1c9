/* The command, and the coordinator on rank 0 that hands out entries and writes the results. */
#include "batch.h"

#include <stdlib.h>

/* A rank asks for entries and gets some, or none at the end. It sends each line as it is ready. Its
 * last message holds the cause of its failure, if it had one. */
enum { TAG_ENTRIES, TAG_LINE, TAG_LEAVING };

/* Graphs of up to 62 vertices are proved in microseconds, so they travel together. */
enum { ENTRIES_A_MESSAGE = 128, TINY_ENTRY = 512 };

typedef struct coordinator {
    const cluster *ranks;
    pthread_mutex_t feed_lock; /* apart, so that a slow pipe holds up no result */
    feed instances;

    pthread_mutex_t lock; /* guards what follows */
    journal results;
    progress meter;
    double fed; /* feed_share */
    int64_t handed_out, handed_in;
    mz_error failure;         /* after which no more entries are handed out */
    mz_error writing_failure; /* after which no more lines are written, either */
} coordinator;

static void keep_failure(coordinator *self, const mz_error *failure) {
    pthread_mutex_lock(&self->lock);
    if (!self->failure.code)
        self->failure = *failure;
    pthread_mutex_unlock(&self->lock);
}

static entry *take_here(void *shared) {
    coordinator *self = shared;
    pthread_mutex_lock(&self->lock);
    const bool failed = self->failure.code || self->writing_failure.code;
    pthread_mutex_unlock(&self->lock);
    pthread_mutex_lock(&self->feed_lock);
    entry *next = failed ? NULL : next_entry(&self->instances);
    pthread_mutex_lock(&self->lock);
    self->fed = feed_share(&self->instances);
    self->handed_out += next != NULL;
    pthread_mutex_unlock(&self->lock);
    pthread_mutex_unlock(&self->feed_lock);
    return next;
}

static void give_here(void *shared, const char *line) {
    coordinator *self = shared;
    pthread_mutex_lock(&self->lock);
    if (!self->writing_failure.code &&
        journal_add(&self->results, line, &self->writing_failure) == MZ_OK)
        show_batch_progress(&self->meter, &self->results, self->fed,
                            (double)++self->handed_in / (double)self->handed_out);
    pthread_mutex_unlock(&self->lock);
}

/* An entry travels as its fields, and then its two strings. */
static void send_entries(coordinator *self, int rank) {
    char *bytes = NULL;
    size_t length = 0;
    FILE *message = open_memstream(&bytes, &length);
    entry *next;
    for (int room = ENTRIES_A_MESSAGE; message && room > 0 && (next = take_here(self));
         free_entry(next)) {
        fwrite(next, sizeof *next, 1, message);
        fprintf(message, "%s%c%s%c", next->path, 0, next->text, 0);
        room = next->kind == LISTED_GRAPH && strlen(next->text) < TINY_ENTRY ? room - 1 : 0;
    }
    if (!message || !close_text(message, &bytes))
        abandon_cluster(self->ranks, &NO_MEMORY);
    self->ranks->mpi->send(rank, TAG_ENTRIES, bytes, length);
    free(bytes);
}

static void *serve_ranks(void *shared) {
    coordinator *self = shared;
    for (int present = self->ranks->place.ranks - 1; present > 0;) {
        char *bytes;
        const mpi_message message = await_message(self->ranks, &bytes);
        if (message.tag == TAG_ENTRIES)
            send_entries(self, message.sender);
        else if (message.tag == TAG_LINE)
            give_here(self, bytes);
        else if (message.length == sizeof(mz_error))
            keep_failure(self, (const mz_error *)bytes);
        present -= message.tag == TAG_LEAVING;
        free(bytes);
    }
    return NULL;
}

static int lead(const cluster *ranks, const plan *settings, const invocation *call) {
    coordinator self = {
        .ranks = ranks, .feed_lock = PTHREAD_MUTEX_INITIALIZER, .lock = PTHREAD_MUTEX_INITIALIZER};
    mz_error error;
    pthread_t server;
    const bool serves = ranks->mpi;
    if (open_feed(&self.instances, call, settings, &self.results, &error) != MZ_OK ||
        open_journal(&self.results, call->options, settings->settings, &error) != MZ_OK)
        abandon_cluster(ranks, &error);
    self.meter = begin_progress(call->options);
    if (serves && pthread_create(&server, NULL, serve_ranks, &self) != 0)
        abandon_cluster(ranks, &(mz_error){MZ_ERROR_MEMORY, "cannot start a thread"});
    if (solve_entries(settings, ranks, (exchange){take_here, give_here, &self}, &error) != MZ_OK)
        keep_failure(&self, &error);
    if (serves)
        pthread_join(server, NULL);
    close_feed(&self.instances);
    if (self.writing_failure.code)
        keep_failure(&self, &self.writing_failure);
    if (close_journal(&self.results, &error) != MZ_OK)
        keep_failure(&self, &error);
    show_batch_summary(&self.meter, &self.results);
    if (self.failure.code)
        return report_failure(&self.failure);
    return was_interrupted() ? EXIT_INTERRUPTED : self.results.failed ? EXIT_FAILED : EXIT_RESULT;
}

/* A rank other than 0, with the entries of the last message. */
typedef struct follower {
    const cluster *ranks;
    pthread_mutex_t lock;
    char *bytes;
    size_t length, used;
} follower;

static entry *take_from_rank_0(void *shared) {
    follower *self = shared;
    entry *next = NULL;
    pthread_mutex_lock(&self->lock);
    if (self->used == self->length) {
        free(self->bytes);
        self->ranks->mpi->send(0, TAG_ENTRIES, NULL, 0);
        self->length = await_message(self->ranks, &self->bytes).length;
        self->used = 0;
    }
    if (self->length && !was_interrupted()) {
        entry received;
        memcpy(&received, self->bytes + self->used, sizeof received);
        received.file = NULL;
        received.path = self->bytes + self->used + sizeof received;
        received.text = strchr(received.path, 0) + 1;
        self->used = (size_t)(strchr(received.text, 0) + 1 - self->bytes);
        next = copy_entry(received);
    }
    pthread_mutex_unlock(&self->lock);
    return next;
}

static void give_to_rank_0(void *shared, const char *line) {
    follower *self = shared;
    pthread_mutex_lock(&self->lock);
    self->ranks->mpi->send(0, TAG_LINE, line, strlen(line));
    pthread_mutex_unlock(&self->lock);
}

static void follow(const cluster *ranks, const plan *settings) {
    follower self = {.ranks = ranks, .lock = PTHREAD_MUTEX_INITIALIZER};
    mz_error error = {0};
    const mz_code code =
        solve_entries(settings, ranks, (exchange){take_from_rank_0, give_to_rank_0, &self}, &error);
    ranks->mpi->send(0, TAG_LEAVING, &error, code == MZ_OK ? 0 : sizeof error);
    free(self.bytes);
}

static int run(const invocation *call) {
    mz_error error;
    cluster ranks;
    plan settings;
    if (join_cluster(&ranks, call->options, &error) != MZ_OK ||
        make_plan(&settings, call->options, &error) != MZ_OK)
        abandon_cluster(&ranks, &error);
    if (!mz_options_flag(call->options, "quiet"))
        pass_on_notes(settings.options);
    stop_on_signals(settings.options);
    int exit_code = EXIT_RESULT;
    if (ranks.place.rank == 0)
        exit_code = lead(&ranks, &settings, call);
    else
        follow(&ranks, &settings);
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
    .common = " problem out resume complement time-limit repeats ",
    .examples = "graphs/ --repeats 8 --out results.jsonl\n"
                "graphs/ --repeats 8 --out results.jsonl --resume\n",
    .opens_output = true,
    .run = run,
};
