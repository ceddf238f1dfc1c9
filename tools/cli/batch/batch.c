/* The command, and the coordinator on rank 0 that hands out items and writes the results. */
#include "batch.h"

#include <stdatomic.h>
#include <stdlib.h>

/* A rank asks for items and gets some, or none at the end. It sends lines, after their tally, as
 * they are ready. Its last message holds the cause of its failure, if it had one. */
enum { TAG_ITEMS, TAG_LINES, TAG_LEAVING };

/* In bytes. Tiny graphs are proved in microseconds, so they travel together. */
enum { TINY_ITEM = 768, MESSAGE_OF_ITEMS = 1 << 15 };

/* The source is asked how far it has come only at each so many items. */
enum { ITEMS_BETWEEN_SHARES = 64 };

typedef struct coordinator {
    const cluster *ranks;
    pthread_mutex_t feed_lock; /* apart, so that a slow pipe holds up no result */
    feed instances;
    _Atomic double fed; /* mz_source_share */
    _Atomic int64_t handed_out;
    atomic_bool has_failed; /* so that no more items are handed out */

    _Alignas(64) pthread_mutex_t lock; /* guards what follows */
    journal results;
    progress meter;
    mz_error failure;
    mz_error writing_failure; /* after which no more lines are written */
} coordinator;

static void keep_failure(coordinator *self, const mz_error *failure) {
    pthread_mutex_lock(&self->lock);
    if (!self->failure.code)
        self->failure = *failure;
    self->has_failed = true;
    pthread_mutex_unlock(&self->lock);
}

static item *take_here(void *shared) {
    coordinator *self = shared;
    pthread_mutex_lock(&self->feed_lock);
    item *next = self->has_failed ? NULL : next_item(&self->instances);
    const int64_t count = self->handed_out + (next != NULL);
    atomic_store_explicit(&self->handed_out, count, memory_order_relaxed);
    if (!next || !next->entry.has_follower || count % ITEMS_BETWEEN_SHARES == 0)
        self->fed = mz_source_share(self->instances.source);
    pthread_mutex_unlock(&self->feed_lock);
    return next;
}

static void give_here(void *shared, const char *lines, size_t length, tally counts) {
    coordinator *self = shared;
    const tally *all = &self->results.counts;
    pthread_mutex_lock(&self->lock);
    if (!self->writing_failure.code &&
        journal_add(&self->results, lines, length, counts, &self->writing_failure) == MZ_OK)
        show_batch_progress(&self->meter, &self->results, self->fed,
                            (double)(all->written + all->kept) / (double)self->handed_out);
    else
        self->has_failed = true;
    pthread_mutex_unlock(&self->lock);
}

static void send_items(coordinator *self, int rank) {
    char *bytes = NULL;
    size_t length = 0;
    FILE *message = open_memstream(&bytes, &length);
    for (bool goes_on = message; goes_on;) {
        item *next = take_here(self);
        if (!next)
            break;
        fwrite(next, next->size, 1, message);
        goes_on =
            next->entry.has_follower && next->size < TINY_ITEM && ftell(message) < MESSAGE_OF_ITEMS;
        free(next);
    }
    if (!message || !close_text(message, &bytes))
        abandon_cluster(self->ranks, &NO_MEMORY);
    if (length > INT_MAX)
        abandon_cluster(self->ranks, &(mz_error){MZ_ERROR_INPUT, "an instance of over 2 GiB cannot "
                                                                 "go to another rank; unpack it"});
    self->ranks->mpi->send(rank, TAG_ITEMS, bytes, length);
    free(bytes);
}

static void take_in_lines(coordinator *self, const char *bytes, size_t length) {
    tally counts;
    memcpy(&counts, bytes, sizeof counts);
    give_here(self, bytes + sizeof counts, length - sizeof counts, counts);
}

static void *serve_ranks(void *shared) {
    coordinator *self = shared;
    for (int present = self->ranks->place.ranks - 1; present > 0;) {
        char *bytes;
        const mpi_message message = await_message(self->ranks, &bytes);
        if (message.tag == TAG_ITEMS)
            send_items(self, message.sender);
        else if (message.tag == TAG_LINES)
            take_in_lines(self, bytes, message.length);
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
    if (open_feed(&self.instances, call, &error) != MZ_OK ||
        open_journal(&self.results, call->options, settings->settings, &error) != MZ_OK)
        abandon_cluster(ranks, &error);
    stop_on_signals(settings->options);
    join_feed(&self.instances, &self.results.before);
    self.meter = begin_progress(call->options);
    if (serves && pthread_create(&server, NULL, serve_ranks, &self) != 0)
        abandon_cluster(ranks, &(mz_error){MZ_ERROR_MEMORY, "cannot start a thread"});
    if (solve_items(settings, ranks, (exchange){take_here, give_here, &self}, &error) != MZ_OK)
        keep_failure(&self, &error);
    if (serves)
        pthread_join(server, NULL);
    close_feed(&self.instances);
    if (!self.instances.instances && !was_interrupted())
        keep_failure(&self,
                     &(mz_error){MZ_ERROR_USAGE, "there are no inputs: no file is an instance"});
    if (self.writing_failure.code)
        keep_failure(&self, &self.writing_failure);
    if (close_journal(&self.results, &error) != MZ_OK)
        keep_failure(&self, &error);
    show_batch_summary(&self.meter, &self.results);
    if (self.failure.code)
        return report_failure(&self.failure);
    return was_interrupted()            ? EXIT_INTERRUPTED
           : self.results.counts.failed ? EXIT_FAILED
                                        : EXIT_RESULT;
}

/* A rank other than 0, with the items of the last message. */
typedef struct follower {
    const cluster *ranks;
    pthread_mutex_t lock;
    char *bytes;
    size_t length, used;
} follower;

static item *take_from_rank_0(void *shared) {
    follower *self = shared;
    item *next = NULL;
    pthread_mutex_lock(&self->lock);
    if (self->used == self->length) {
        free(self->bytes);
        self->ranks->mpi->send(0, TAG_ITEMS, NULL, 0);
        self->length = await_message(self->ranks, &self->bytes).length;
        self->used = 0;
    }
    if (self->length && !was_interrupted()) {
        next = receive_item(self->bytes + self->used);
        self->used += next->size;
        next->entry.has_follower = self->used < self->length;
    }
    pthread_mutex_unlock(&self->lock);
    return next;
}

static void give_to_rank_0(void *shared, const char *lines, size_t length, tally counts) {
    follower *self = shared;
    char *message = or_exit(malloc(sizeof counts + length));
    memcpy(message, &counts, sizeof counts);
    if (length)
        memcpy(message + sizeof counts, lines, length);
    pthread_mutex_lock(&self->lock);
    self->ranks->mpi->send(0, TAG_LINES, message, sizeof counts + length);
    pthread_mutex_unlock(&self->lock);
    free(message);
}

static void follow(const cluster *ranks, const plan *settings) {
    follower self = {.ranks = ranks, .lock = PTHREAD_MUTEX_INITIALIZER};
    mz_error error = {0};
    stop_on_signals(settings->options);
    const mz_code code =
        solve_items(settings, ranks, (exchange){take_from_rank_0, give_to_rank_0, &self}, &error);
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
    if (!mz_options_flag(call->options, "quiet")) {
        pass_on_notes(settings.options);
        pass_on_notes(call->options);
    }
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
    .details = "Solves each file, each file in a folder or an archive, and each graph of a data\n"
               "set or a graph6 file, and appends a line of JSON as each is done. Limits apply\n"
               "to each instance. A bad input gets an error line, and stops nothing.",
    .least_operands = 0,
    .most_operands = INT32_MAX,
    .common = " problem out resume match complement time-limit repeats ",
    .examples = "graphs/ --repeats 8 --out results.jsonl\n"
                "graphs/ --repeats 8 --out results.jsonl --resume\n"
                "downloads.zip --match '*.clq' --out results.jsonl\n",
    .opens_output = true,
    .run = run,
};
