/* What `enumerate` does: its options, around the lister. */
#include "clique/clique.h"
#include "clique/list/lister.h"
#include "clique/restriction.h"
#include "problem/weights.h"

typedef struct enumeration {
    mz_lister lister;
    mz_restriction restriction;
    mz_clique_sink *sink;
    void *data;
    pthread_mutex_t lock; /* guards the sink and what follows */
    int64_t count;
    int *lifted;
    bool closed;
} enumeration;

static bool pass_on(enumeration *self, const int *cliques, size_t length) {
    if (!self->restriction.original)
        return self->sink(cliques, length, self->data);
    for (const int *end = cliques + length; cliques < end; cliques += *cliques + 1) {
        *self->lifted =
            mz_restriction_lift(&self->restriction, cliques + 1, *cliques, self->lifted + 1);
        if (!self->sink(self->lifted, *self->lifted + 1, self->data))
            return false;
    }
    return true;
}

/* A list that has just the limit's length is complete, so it ends only at one clique more. */
static bool take(mz_lister *lister, int *cliques, size_t length, int64_t count) {
    enumeration *self = (enumeration *)lister;
    const int64_t limit = lister->run->options->limit;
    pthread_mutex_lock(&self->lock);
    const int64_t wanted = self->closed ? 0 : limit ? MZ_MIN(count, limit - self->count) : count;
    if (wanted < count) {
        length = 0;
        for (int64_t k = 0; k < wanted; k++)
            length += cliques[length] + 1;
    }
    self->count += wanted;
    const bool welcome = !self->sink || !wanted || pass_on(self, cliques, length);
    const bool goes_on = welcome && wanted == count;
    if (!goes_on)
        mz_run_stop(lister->run, welcome ? MZ_STATUS_TARGET : MZ_STATUS_INTERRUPTED);
    self->closed |= !goes_on;
    pthread_mutex_unlock(&self->lock);
    return goes_on;
}

/* Sets the least value to the optimum, if that can be proved in the time. */
static mz_code find_optimum(mz_lister *lister, bool *proved, mz_error *error) {
    mz_incumbent best;
    mz_pool pool = {0};
    mz_code code = mz_incumbent_init(&best, lister->run, lister->graph, lister->complement,
                                     lister->weights, &pool, error);
    if (code == MZ_OK)
        code = mz_solve_cliques(&best, error);
    lister->least_value = best.value;
    *proved = best.value == best.bound;
    mz_pool_free(&pool);
    return code;
}

static mz_code enumerate(enumeration *self, const mz_graph *graph, bool *complete,
                         mz_error *error) {
    mz_lister *lister = &self->lister;
    const mz_options *options = lister->run->options;
    MZ_TRY(mz_check_weights(graph, lister->run, error));
    if (options->maximum && options->weighted && graph->given && graph->given->rounded)
        return mz_fail(error, MZ_ERROR_INPUT,
                       "--maximum must tell ties apart, and these weights have too many digits to "
                       "be added exactly");
    MZ_TRY(mz_restrict(&self->restriction, graph, options, error));
    if (self->restriction.original &&
        !MZ_ALLOC(&self->restriction.pool, self->lifted, graph->n + 1))
        return mz_out_of_memory(error);
    lister->graph = self->restriction.graph;
    lister->weights = options->weighted ? lister->graph->weights : NULL;
    lister->least_size = options->min_size - self->restriction.forced.size;
    *complete = true;
    if (!lister->graph->n && self->restriction.forced.size && lister->least_size <= 0)
        *complete = take(lister, (int[]){0}, 1, 1);
    if (options->maximum)
        MZ_TRY(find_optimum(lister, complete, error));
    return *complete ? mz_list_cliques(lister, complete, error) : MZ_OK;
}

mz_code mz_enumerate_cliques(const mz_graph *graph, mz_run *run, mz_clique_sink *sink, void *data,
                             mz_enumeration *outcome, mz_error *error) {
    enumeration self = {.lister = {.complement = run->options->complement,
                                   .run = run,
                                   .threads = run->threads,
                                   .take = take,
                                   .unsorted = !sink},
                        .sink = sink,
                        .data = data,
                        .lock = PTHREAD_MUTEX_INITIALIZER};
    bool complete = false;
    const mz_code code = enumerate(&self, graph, &complete, error);
    mz_restriction_free(&self.restriction);
    *outcome = (mz_enumeration){self.count,
                                code != MZ_OK ? MZ_STATUS_ERROR
                                : complete    ? MZ_STATUS_OPTIMAL
                                              : mz_run_reason(run),
                                mz_run_seconds(run)};
    return code;
}
