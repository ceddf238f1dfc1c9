/* The order of the roots, their neighbourhoods, and the threads. */
#include "clique/list/tree.h"

#include "base/threads.h"
#include "problem/conflicts.h"
#include "problem/sparse.h"

#include <stdlib.h>
#include <string.h>

/* In integers. A larger batch takes the caller's lock less often. */
enum { BATCH = 1 << 14 };

/* A small graph has too few roots for the threads to end together, so these share each root. */
enum { ROOTS_A_THREAD = 1024, MOST_STRIPES = 16 };

/* With fewer vertices or smaller sets, bitsets reach their first set at once, and go on faster. */
enum { FEWEST_FOR_LISTS = 1024, SMALLEST_SETS_FOR_LISTS = 4 };

typedef struct shared_state {
    mz_lister *lister;
    mz_lists edges; /* between places in the order */
    int *order;
    int stripes, roots_a_turn;
    bool by_lists; /* see sparse.c */
    _Atomic int64_t next_task;
    atomic_bool ended;
} shared_state;

typedef struct root_worker {
    mz_list_worker tree;
    int *member_at; /* by place: one more than its number among the candidates, or 0 */
    int *places;    /* by member */
    int *adjacent;  /* scratch */
    size_t row_room, set_room;
} root_worker;

/* Going through the places in order leaves each list sorted. */
static mz_code order_vertices(shared_state *self, mz_pool *pool, mz_pool *scratch,
                              mz_error *error) {
    const mz_lister *lister = self->lister;
    const int n = lister->graph->n;
    mz_lists given;
    mz_peeling peeling;
    MZ_TRY(mz_lists_of(lister->graph, /*complement=*/false, &given, scratch, error));
    MZ_TRY(mz_peel(&given, lister->run, &peeling, scratch, error));
    size_t *offsets = mz_pool_alloc(pool, (size_t)n + 2, sizeof *offsets);
    int *lists = mz_pool_alloc(pool, given.offsets[n], sizeof *lists);
    if (!MZ_ALLOC(pool, self->order, n) || pool->failed)
        return mz_out_of_memory(error);
    for (int place = 0; place < n; place++) {
        const int v = self->order[place] =
            peeling.order[lister->complement ? n - 1 - place : place];
        peeling.place[v] = place;
        offsets[place + 2] = offsets[place + 1] + mz_list_degree(&given, v);
    }
    for (int place = 0; place < n; place++)
        MZ_FOR_NEIGHBOURS(u, &given, self->order[place]) {
            lists[offsets[peeling.place[*u] + 1]++] = place;
        }
    self->edges = (mz_lists){n, offsets, lists};
    return MZ_OK;
}

/* Those that can stand in a clique with the root, from the last place down. */
static void list_members(const shared_state *shared, root_worker *self, int root) {
    const mz_lists *edges = &shared->edges;
    const int *first = edges->lists + edges->offsets[root],
              *at = edges->lists + edges->offsets[root + 1];
    int count = 0, later = 0;
    while (!shared->lister->complement && at > first)
        self->places[count++] = *--at;
    for (int place = edges->n - 1; shared->lister->complement && place >= 0; place--)
        if (at > first && at[-1] == place)
            at--;
        else if (place != root)
            self->places[count++] = place;
    while (later < count && self->places[later] > root)
        later++;
    self->tree.candidates = later;
    self->tree.members = count;
    self->tree.words = mz_words_for(later);
}

/* Each edge is met at its earlier end, among the last of that one's list. Earlier members without a
 * neighbour among the candidates can extend nothing, and are dropped. */
static void fill_rows(const shared_state *shared, root_worker *self, int root) {
    const mz_lists *edges = &shared->edges;
    mz_list_worker *tree = &self->tree;
    const size_t words = tree->words;
    const bool complement = shared->lister->complement;
    int kept = 0;
    for (int k = 0; k < tree->candidates; k++)
        self->member_at[self->places[k]] = k + 1;
    for (int k = 0; k < tree->members; k++) {
        const int place = self->places[k], after = MZ_MAX(place, root);
        const int *first = edges->lists + edges->offsets[place],
                  *end = edges->lists + edges->offsets[place + 1], *at = end;
        uint64_t *row = tree->rows + kept * words;
        int found = 0;
        for (; at > first && at[-1] > after; at--) {
            const int other = self->member_at[at[-1]] - 1;
            self->adjacent[found] = other;
            found += other >= 0;
        }
        for (size_t w = 0; w < words; w++)
            row[w] = 0;
        for (int e = 0; e < found; e++)
            mz_set_bit(row, self->adjacent[e]);
        for (int e = 0; e < found && k < tree->candidates; e++)
            mz_set_bit(tree->rows + self->adjacent[e] * words, k);
        tree->work += end - at + (int64_t)words;
        tree->vertices[kept] = shared->order[place];
        kept += found || complement || k < tree->candidates;
    }
    tree->members = kept;
    for (int k = 0; k < kept && complement; k++)
        for (size_t w = 0; w < words; w++)
            tree->rows[k * words + w] ^=
                mz_full_word(tree->candidates, w) & ~((uint64_t)(w == (size_t)k / 64) << k % 64);
    for (int k = 0; k < tree->candidates; k++)
        self->member_at[self->places[k]] = 0;
}

/* False if memory is short. */
static bool search_root(const shared_state *shared, root_worker *self, int root) {
    mz_list_worker *tree = &self->tree;
    list_members(shared, self, root);
    tree->work += 16;
    if (tree->candidates + 1 < shared->lister->least_size)
        return true;
    if (!MZ_RESERVE(tree->rows, self->row_room, tree->members * tree->words) ||
        !MZ_RESERVE(tree->sets, self->set_room,
                    MZ_LIST_SETS * tree->words * (tree->candidates + 2)))
        return false;
    if (tree->candidates)
        fill_rows(shared, self, root);
    tree->clique[0] = shared->order[root];
    mz_list_below_root(tree);
    return true;
}

/* From the last root, so that a dense core is reached first, and its cliques come early. */
static bool search_roots(shared_state *shared, root_worker *self) {
    const int64_t tasks = (int64_t)shared->edges.n * shared->stripes;
    for (int64_t first; !shared->ended && (first = atomic_fetch_add(&shared->next_task,
                                                                    shared->roots_a_turn)) < tasks;)
        for (int64_t task = first;
             task < MZ_MIN(tasks, first + shared->roots_a_turn) && !shared->ended; task++) {
            self->tree.stripe = (int)(task % shared->stripes);
            if (!search_root(shared, self, shared->edges.n - 1 - (int)(task / shared->stripes)))
                return false;
            mz_list_poll(&self->tree);
        }
    mz_list_flush(&self->tree);
    return true;
}

static mz_code work(void *data, int index, mz_error *error) {
    (void)index;
    shared_state *shared = data;
    const size_t n = shared->edges.n;
    root_worker self = {
        .tree = {.lister = shared->lister, .ended = &shared->ended, .stripes = shared->stripes}};
    mz_list_worker *tree = &self.tree;
    mz_pool pool = {0};
    size_t most = shared->lister->complement ? n : 0; /* members of a neighbourhood */
    for (int place = 0; place < (int)n; place++)
        most = MZ_MAX(most, (size_t)mz_list_degree(&shared->edges, place));
    tree->batch_room = MZ_MAX(BATCH, most + 2);
    MZ_ALLOC(&pool, self.member_at, n);
    MZ_ALLOC(&pool, tree->in_clique, n);
    MZ_ALLOC(&pool, self.places, most);
    MZ_ALLOC(&pool, self.adjacent, most + 1);
    MZ_ALLOC(&pool, tree->vertices, most);
    MZ_ALLOC(&pool, tree->earlier, most);
    MZ_ALLOC(&pool, tree->clique, most + 1);
    MZ_ALLOC(&pool, tree->nodes, most + 1);
    MZ_ALLOC(&pool, tree->batch, tree->batch_room);
    if (shared->by_lists && !pool.failed)
        mz_list_sparse_sets(tree, &shared->edges, shared->order, &pool);
    const bool had_room = !pool.failed && (shared->by_lists || search_roots(shared, &self));
    free(tree->rows);
    free(tree->sets);
    mz_pool_free(&pool);
    if (had_room && !tree->refuted)
        return MZ_OK;
    shared->ended = true;
    return had_room ? mz_fail(error, MZ_ERROR_REFUTED, "a listed set is no clique")
                    : mz_out_of_memory(error);
}

/* Lists have no bound to prune with, so the sets that are wanted must be no better than those of a
 * greedy search. Turan's theorem gives their size. */
static bool is_for_lists(const mz_lister *lister) {
    const mz_graph *graph = lister->graph;
    if (!lister->complement || lister->least_value || lister->eager || graph->n < FEWEST_FOR_LISTS)
        return false;
    const double assured_size = graph->n / (1 + 2.0 * (double)graph->edges / graph->n);
    return assured_size >= (double)MZ_MAX(lister->least_size, SMALLEST_SETS_FOR_LISTS);
}

mz_code mz_list_cliques(mz_lister *lister, bool *complete, mz_error *error) {
    const int n = lister->graph->n;
    *complete = false;
    const bool by_lists = is_for_lists(lister);
    if (lister->complement && n > MZ_MAX_DENSE && !by_lists)
        return mz_fail(error, MZ_ERROR_INPUT,
                       "independent sets are listed on at most %d vertices, not %d", MZ_MAX_DENSE,
                       n);
    const int threads = n < 32 || by_lists ? 1 : lister->threads;
    const int roots_a_thread = n / threads / ROOTS_A_THREAD;
    const bool dense = (double)mz_conflict_count(lister->graph, lister->complement) < 0.75 * n * n;
    shared_state shared = {.lister = lister,
                           .by_lists = by_lists,
                           .stripes = dense && !roots_a_thread ? MZ_MIN(threads, MOST_STRIPES) : 1,
                           .roots_a_turn = MZ_MAX(1, MZ_MIN(roots_a_thread, 64))};
    mz_pool pool = {0}, scratch = {0};
    mz_code code = order_vertices(&shared, &pool, &scratch, error);
    mz_pool_free(&scratch);
    if (code == MZ_OK)
        code = mz_run_threads(threads, work, &shared, error);
    mz_pool_free(&pool);
    *complete = code == MZ_OK && !shared.ended;
    return code;
}
