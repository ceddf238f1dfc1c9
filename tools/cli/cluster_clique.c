/* One graph on all ranks: each has starts of its own, and the first to succeed stops the rest. */
#include "cluster.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

/* Each rank sends one of these to every other, once. */
enum { TAG_FINISHED, TAG_SUCCEEDED };

typedef struct relay {
    const cluster *ranks;
    pthread_mutex_t lock;
    int endings_received;
    atomic_bool succeeded;
} relay;

typedef struct rank_result {
    int64_t value, starts, repeats;
    enum { STOPPED, ENDED, PROVED } ending; /* breaks ties */
} rank_result;

static bool should_stop(void *data) {
    relay *self = data;
    mpi_message message;
    if (pthread_mutex_trylock(&self->lock) == 0) {
        while (self->ranks->mpi->poll(&message)) {
            self->ranks->mpi->receive(&message, NULL);
            self->endings_received++;
            if (message.tag == TAG_SUCCEEDED)
                self->succeeded = true;
        }
        pthread_mutex_unlock(&self->lock);
    }
    return self->succeeded || was_interrupted();
}

/* Under a budget, ranks take ranges in order, so that a tie goes to the lowest start. */
static mz_code take_share(const mpi_place *place, mz_options *options, mz_error *error) {
    const int64_t first = get_number(options, "first-start", 0),
                  starts = get_number(options, "starts", 0);
    if (!starts)
        return set_number(options, "first-start", first + ((int64_t)place->rank << 36), error);
    const int64_t each = starts / place->ranks, spare = starts % place->ranks;
    const int64_t before = place->rank * each + (place->rank < spare ? place->rank : spare);
    TRY(set_number(options, "first-start", first + before % starts, error));
    return set_number(options, "starts", each + (place->rank < spare || !each), error);
}

static void exchange_endings(relay *self, bool succeeded) {
    const mpi_place *place = &self->ranks->place;
    for (int rank = 0; rank < place->ranks; rank++)
        if (rank != place->rank)
            self->ranks->mpi->send(rank, succeeded ? TAG_SUCCEEDED : TAG_FINISHED, NULL, 0);
    for (; self->endings_received < place->ranks - 1; self->endings_received++) {
        char *bytes;
        await_message(self->ranks, &bytes);
        free(bytes);
    }
}

/* A proof goes first, since the values may be of rounded weights. */
static bool is_better(const rank_result *a, const rank_result *b) {
    if (a->ending == PROVED || b->ending == PROVED || a->value == b->value)
        return a->ending > b->ending;
    return a->value > b->value;
}

static bool wins(const cluster *ranks, mz_result *result) {
    const mz_status status = mz_result_status(result);
    rank_result *all = calloc(ranks->place.ranks, sizeof *all), *own = all + ranks->place.rank;
    if (!all)
        abandon_cluster(ranks, &NO_MEMORY);
    const rank_result given = {mz_result_integer_value(result), mz_result_starts(result),
                               mz_result_repeats(result),
                               status == MZ_STATUS_OPTIMAL       ? PROVED
                               : status == MZ_STATUS_INTERRUPTED ? STOPPED
                                                                 : ENDED};
    ranks->mpi->share(&given, sizeof given, all);
    const rank_result *best = all;
    for (const rank_result *other = all; other < all + ranks->place.ranks; other++) {
        if (is_better(other, best))
            best = other;
        if (other != own)
            mz_result_add_starts(result, other->starts);
        if (other != own && other->value == own->value)
            mz_result_add_repeats(result, other->repeats);
    }
    const bool won = best == own;

    free(all);
    return won;
}

int solve_clique_together(const cluster *self, const invocation *call, const mz_graph *graph) {
    relay link = {self, PTHREAD_MUTEX_INITIALIZER};
    mz_result *result;
    mz_error error;
    mz_options_stop_when(call->options, should_stop, &link);
    if (take_share(&self->place, call->options, &error) != MZ_OK ||
        mz_clique(graph, call->options, &result, &error) != MZ_OK)
        abandon_cluster(self, &error);
    exchange_endings(&link, mz_result_status(result) <= MZ_STATUS_TARGET);
    if (wins(self, result))
        return report_outcome(call, MZ_OK, result, &error);
    mz_result_free(result);
    return EXIT_RESULT;
}
