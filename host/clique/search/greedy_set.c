/* A first independent set of sparse conflicts; see sparse_set.h. */
#include "base/ranked.h"
#include "clique/search/sparse_set.h"

#include <stdlib.h>

enum { DROPPED = -1, TAKEN = -2 };

/* Keeping the degrees up to date reads every conflict. Beyond this mean degree, the searches gain
 * more in that time. It also keeps a queue's entries countable in 32 bits. */
enum { MOST_DEGREE_TO_UPDATE = 32 };

/* A bucket queue: each bucket is a stack, and an entry whose degree is out of date is passed over.
 */
typedef struct degree_queue {
    int *degree; /* or one of the two above */
    uint32_t *top;
    struct entry {
        uint32_t below; /* 0 for none */
        int vertex;
    } * entries;
    uint32_t used;
    int least;
} degree_queue;

static void enqueue(degree_queue *queue, int v) {
    const int degree = queue->degree[v];
    queue->used++;
    queue->entries[queue->used] = (struct entry){queue->top[degree], v};
    queue->top[degree] = queue->used;
    queue->least = MZ_MIN(queue->least, degree);
}

static void take(const mz_lists *graph, degree_queue *queue, int v) {
    queue->degree[v] = TAKEN;
    MZ_FOR_NEIGHBOURS(u, graph, v) {
        if (queue->degree[*u] < 0)
            continue;
        queue->degree[*u] = DROPPED;
        MZ_FOR_NEIGHBOURS(w, graph, *u) {
            if (queue->degree[*w] > 0) {
                queue->degree[*w]--;
                enqueue(queue, *w);
            }
        }
    }
}

/* Takes a vertex of least degree again and again, until none is left or the run ends. */
static void take_by_degree(const mz_lists *graph, mz_run *run, int *degree, mz_pool *pool) {
    degree_queue queue = {degree};
    MZ_ALLOC(pool, queue.top, graph->n);
    MZ_ALLOC(pool, queue.entries, graph->n + graph->offsets[graph->n] / 2 + 1);
    if (pool->failed)
        return;
    for (int v = 0; v < graph->n; v++) {
        degree[v] = mz_list_degree(graph, v);
        enqueue(&queue, v);
    }
    for (int64_t step = 0; queue.least < graph->n && !mz_run_over_at(run, step); step++) {
        if (!queue.top[queue.least]) {
            queue.least++;
            continue;
        }
        const struct entry next = queue.entries[queue.top[queue.least]];
        queue.top[queue.least] = next.below;
        if (degree[next.vertex] == queue.least)
            take(graph, &queue, next.vertex);
    }
}

static void take_if_free(const mz_lists *graph, int *state, int v) {
    if (state[v] < 0)
        return;
    state[v] = TAKEN;
    MZ_FOR_NEIGHBOURS(u, graph, v) {
        state[*u] = DROPPED;
    }
}

/* By falling weight for each vertex that it rules out (Sakai, Togasaki and Yamazaki, "A note on
 * greedy algorithms for the maximum weighted independent set problem"). */
static void take_by_merit(const mz_lists *graph, const int64_t *weights, int *state,
                          mz_pool *pool) {
    mz_ranked *order = mz_pool_alloc_raw(pool, graph->n, sizeof *order);
    if (!order)
        return;
    for (int v = 0; v < graph->n; v++) {
        const double merit = (double)mz_weight_of(weights, v) / (mz_list_degree(graph, v) + 1);
        order[v] = (mz_ranked){-merit, v};
    }
    mz_sort_ranked(order, graph->n);
    for (int k = 0; k < graph->n; k++)
        take_if_free(graph, state, order[k].index);
}

/* Takes whatever is still free. Then `state` lists the set, whose size this returns. */
static int list_maximal(const mz_lists *graph, int *state) {
    int size = 0;
    for (int v = 0; v < graph->n; v++)
        take_if_free(graph, state, v);
    for (int v = 0; v < graph->n; v++)
        if (state[v] == TAKEN)
            state[size++] = v;
    return size;
}

mz_code mz_greedy_independent_set(const mz_sparse_problem *problem, mz_error *error) {
    const mz_lists *graph = &problem->conflicts;
    mz_incumbent *incumbent = problem->incumbent;
    const bool is_sparse = graph->offsets[graph->n] <= (size_t)MOST_DEGREE_TO_UPDATE * graph->n;
    mz_pool pool = {0};
    int *state = mz_pool_alloc(&pool, graph->n, sizeof *state);
    if (state && is_sparse && !incumbent->weights)
        take_by_degree(graph, incumbent->run, state, &pool);
    else if (state)
        take_by_merit(graph, incumbent->weights, state, &pool);
    const mz_code code = pool.failed
                             ? mz_out_of_memory(error)
                             : mz_incumbent_offer(incumbent, state, list_maximal(graph, state),
                                                  MZ_RANK_FIRST, "greedy", error);
    mz_pool_free(&pool);
    return code;
}

mz_code mz_complete_independent_set(const mz_sparse_problem *problem, mz_error *error) {
    mz_incumbent *incumbent = problem->incumbent;
    int *state = calloc((size_t)problem->conflicts.n + 1, sizeof *state);
    if (!state)
        return mz_out_of_memory(error);
    for (int k = 0; k < incumbent->size; k++)
        take_if_free(&problem->conflicts, state, incumbent->vertices[k]);
    const int size = list_maximal(&problem->conflicts, state);
    const mz_code code =
        size > incumbent->size
            ? mz_incumbent_offer(incumbent, state, size, MZ_RANK_FIRST, incumbent->found_by, error)
            : MZ_OK;
    free(state);
    return code;
}
