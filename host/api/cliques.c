/* mz_cliques: an array of graphs as a stream. */
#include "base/error.h"

#include <pthread.h>

typedef struct graph_array {
    const mz_graph *const *graphs;
    mz_result **results;
    int count, next;
    pthread_mutex_t lock;
    mz_error failure; /* the first, which ends the stream */
} graph_array;

static bool next_graph(mz_instance *instance, void *data) {
    graph_array *self = data;
    pthread_mutex_lock(&self->lock);
    const bool more = self->next < self->count && !self->failure.code;
    pthread_mutex_unlock(&self->lock);
    if (more) {
        instance->handle = self->results + self->next;
        instance->graph = self->graphs[self->next++];
    }
    return more;
}

static void keep_result(const mz_instance *instance, mz_result *result, const mz_error *failure,
                        void *data) {
    graph_array *self = data;
    *(mz_result **)instance->handle = result;
    pthread_mutex_lock(&self->lock);
    if (failure && !self->failure.code)
        self->failure = *failure;
    pthread_mutex_unlock(&self->lock);
}

mz_code mz_cliques(const mz_graph *const *graphs, int count, const mz_options *options,
                   mz_result **results, mz_error *error) {
    if (count <= 1) /* a graph on its own has the machine */
        return count == 1 ? mz_clique(*graphs, options, results, error) : MZ_OK;
    graph_array array = {graphs, results, count, .lock = PTHREAD_MUTEX_INITIALIZER};
    for (int k = 0; k < count; k++)
        results[k] = NULL;
    const mz_stream stream = {.next = next_graph, .finish = keep_result, .data = &array};
    MZ_TRY(mz_solve_stream(&stream, options, error));
    return array.failure.code ? mz_fail(error, array.failure.code, "%s", array.failure.message)
                              : MZ_OK;
}
