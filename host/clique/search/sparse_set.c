#include "clique/search/sparse_set.h"

#include "base/random.h"

#include <string.h>

void mz_sparse_set_init(mz_sparse_set *set, const mz_sparse_problem *problem, uint64_t stream,
                        mz_pool *pool) {
    const size_t n = problem->conflicts.n;
    mz_random philox = mz_random_stream(problem->incumbent->run->options->seed, stream);
    *set = (mz_sparse_set){.problem = problem, .random = mz_random_wide(&philox)};
    MZ_ALLOC(pool, set->arranged, n);
    MZ_ALLOC(pool, set->place, n);
    MZ_ALLOC(pool, set->in_best, n);
    MZ_ALLOC(pool, set->changed, n);
    MZ_ALLOC(pool, set->changes, n + 1);
    MZ_ALLOC(pool, set->scratch, n + 1);
    for (int v = 0; v < (int)n && !pool->failed; v++)
        set->arranged[v] = set->place[v] = v;
}

void mz_set_keep_if_best(mz_sparse_set *set) {
    if (set->value <= set->best_value)
        return;
    set->best_value = set->value;
    while (set->change_count) {
        const int v = set->changes[--set->change_count];
        set->in_best[v] = mz_set_has(set, v);
        set->changed[v] = false;
    }
}

mz_code mz_set_offer_best(mz_sparse_set *set, int64_t rank, const char *found_by, mz_error *error) {
    mz_incumbent *incumbent = set->problem->incumbent;
    if (!mz_incumbent_wants(incumbent, set->best_value, rank))
        return MZ_OK;
    int size = 0;
    for (int v = 0; v < set->problem->conflicts.n; v++) {
        set->scratch[size] = v;
        size += set->in_best[v];
    }
    return mz_incumbent_offer(incumbent, set->scratch, size, rank, found_by, error);
}

int mz_set_read_incumbent(mz_sparse_set *set) {
    mz_incumbent *incumbent = set->problem->incumbent;
    pthread_mutex_lock(&incumbent->lock);
    const int size = incumbent->size;
    memcpy(set->scratch, incumbent->vertices, size * sizeof *set->scratch);
    pthread_mutex_unlock(&incumbent->lock);
    return size;
}

enum { DROPPED = -1, TAKEN = -2 };

/* A bucket queue: each bucket is a stack, and an entry whose degree is out of date is passed over.
 */
typedef struct degree_queue {
    int *degree; /* or one of the two above */
    size_t *top;
    struct entry {
        size_t below;
        int vertex;
    } * entries;
    size_t used;
    int least;
} degree_queue;

static void enqueue(degree_queue *queue, int v) {
    const int degree = queue->degree[v];
    queue->entries[++queue->used] = (struct entry){queue->top[degree], v};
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

static void take_by_degree(const mz_lists *graph, mz_run *run, degree_queue *queue) {
    for (int v = 0; v < graph->n; v++) {
        queue->degree[v] = mz_list_degree(graph, v);
        enqueue(queue, v);
    }
    for (int64_t step = 0; queue->least < graph->n && !mz_run_over_at(run, step); step++) {
        const struct entry next = queue->entries[queue->top[queue->least]];
        if (!queue->top[queue->least]) {
            queue->least++;
            continue;
        }
        queue->top[queue->least] = next.below;
        if (queue->degree[next.vertex] == queue->least)
            take(graph, queue, next.vertex);
    }
}

/* If the run ends first, the vertices that are left are taken in their order. */
static int take_greedily(const mz_lists *graph, mz_run *run, degree_queue *queue, int *chosen) {
    int size = 0;
    take_by_degree(graph, run, queue);
    for (int v = 0; v < graph->n; v++) {
        if (queue->degree[v] >= 0)
            MZ_FOR_NEIGHBOURS(u, graph, v) {
                queue->degree[*u] = DROPPED;
            }
        if (queue->degree[v] != DROPPED)
            chosen[size++] = v;
    }
    return size;
}

mz_code mz_greedy_independent_set(const mz_sparse_problem *problem, mz_error *error) {
    const mz_lists *graph = &problem->conflicts;
    mz_pool pool = {0};
    degree_queue queue = {0};
    int *chosen = mz_pool_alloc(&pool, graph->n, sizeof *chosen);
    MZ_ALLOC(&pool, queue.degree, graph->n);
    MZ_ALLOC(&pool, queue.top, graph->n);
    MZ_ALLOC(&pool, queue.entries, graph->n + graph->offsets[graph->n] / 2 + 1);
    const mz_code code =
        pool.failed
            ? mz_out_of_memory(error)
            : mz_incumbent_offer(problem->incumbent, chosen,
                                 take_greedily(graph, problem->incumbent->run, &queue, chosen),
                                 MZ_RANK_FIRST, "greedy", error);
    mz_pool_free(&pool);
    return code;
}
