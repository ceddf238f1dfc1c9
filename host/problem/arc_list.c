#include "problem/arc_list.h"

#include <stdlib.h>
#include <string.h>

void mz_arcs_mark(const mz_arc_list *self, mz_graph *graph) {
    const int *head = self->heads;
    for (size_t r = 0; r < self->run_count; r++) {
        uint64_t *row = graph->rows + self->runs[r].tail * graph->words;
        for (const int *end = head + self->runs[r].length; head < end; head++)
            mz_set_bit(row, *head);
    }
}

/* A counting sort, unless the tails came in order. `offsets` holds n + 2 zeros. */
static bool group_by_tails(mz_arc_list *self, int n, size_t *offsets) {
    bool in_order = true;
    for (size_t r = 0; r < self->run_count; r++) {
        offsets[self->runs[r].tail + 2] += self->runs[r].length;
        in_order = in_order && (r == 0 || self->runs[r - 1].tail <= self->runs[r].tail);
    }
    for (int v = 0; v < n; v++)
        offsets[v + 2] += offsets[v + 1];
    int *grouped = in_order ? self->heads : malloc(self->count * sizeof *grouped);
    if (!grouped && !in_order)
        return false;
    const int *head = self->heads;
    for (size_t r = 0; r < self->run_count; r++) {
        const struct mz_arc_run run = self->runs[r];
        for (unsigned k = 0; k < run.length && !in_order; k++)
            grouped[offsets[run.tail + 1] + k] = head[k];
        offsets[run.tail + 1] += run.length;
        head += run.length;
    }
    if (!in_order)
        free(self->heads);
    self->heads = grouped;
    free(self->runs);
    self->runs = NULL;
    return true;
}

static void sort_and_drop_repeats(int n, size_t *offsets, int *lists) {
    size_t kept = 0, begin = 0;
    for (int v = 0; v < n; v++) {
        const size_t end = offsets[v + 1];
        int last = -1;
        if (end > begin)
            mz_sort_vertices(lists + begin, end - begin);
        for (size_t k = begin; k < end; k++) {
            const int head = lists[k];
            lists[kept] = head;
            kept += head != last;
            last = head;
        }
        offsets[v + 1] = kept;
        begin = end;
    }
}

/* Going up through the vertices, each must be the next in the lists of its higher neighbours. */
static bool is_symmetric(int n, const size_t *offsets, const int *lists, size_t *next) {
    memcpy(next, offsets, n * sizeof *next);
    for (int v = 0; v < n; v++) {
        if (next[v] > offsets[v + 1])
            return false;
        for (size_t k = next[v]; k < offsets[v + 1]; k++) {
            const int u = lists[k];
            if (u < v || next[u] == offsets[n] || lists[next[u]] != v)
                return false;
            next[u]++;
        }
    }
    return true;
}

/* Moves each list back, so that the reverses of the arcs into its vertex fit in front of it. */
static void make_room_for_reverses(int n, size_t *offsets, int *lists, int *own_counts) {
    const size_t arcs = offsets[n];
    for (size_t k = 0; k < arcs; k++)
        own_counts[lists[k]]++; /* for now, the counts of reverses */
    size_t end = 2 * arcs;
    for (int v = n - 1; v >= 0; v--) {
        const size_t own = offsets[v + 1] - offsets[v];
        memmove(lists + end - own, lists + offsets[v], own * sizeof *lists);
        offsets[v + 1] = end;
        end -= own + own_counts[v];
        own_counts[v] = (int)own;
    }
}

/* The union of two sorted lists that lie side by side. Returns its length. */
static size_t unite(const int *first, const int *second, const int *end, int *united) {
    const int *const middle = second;
    size_t count = 0;
    while (first < middle || second < end) {
        const int a = first < middle ? *first : INT32_MAX;
        const int b = second < end ? *second : INT32_MAX;
        united[count++] = MZ_MIN(a, b);
        first += a <= b;
        second += b <= a;
    }
    return count;
}

/* `lists` has room for twice its arcs, and `scratch` holds 2n zeros. */
static void add_reverses(int n, size_t *offsets, int *lists, size_t *next, int *scratch) {
    int *own_counts = scratch, *united = scratch + n;
    make_room_for_reverses(n, offsets, lists, own_counts);
    memcpy(next, offsets, n * sizeof *next);
    for (int v = 0; v < n; v++)
        for (size_t k = offsets[v + 1] - own_counts[v]; k < offsets[v + 1]; k++)
            lists[next[lists[k]]++] = v;
    size_t begin = 0;
    for (int v = 0; v < n; v++) {
        const size_t end = offsets[v + 1];
        const size_t degree = unite(lists + begin, lists + next[v], lists + end, united);
        memcpy(lists + offsets[v], united, degree * sizeof *lists);
        offsets[v + 1] = offsets[v] + degree;
        begin = end;
    }
}

static bool resize(mz_arc_list *self, size_t arcs) {
    int *heads = realloc(self->heads, (arcs + 1) * sizeof *heads);
    if (heads)
        self->heads = heads;
    return heads;
}

static bool make_symmetric(mz_arc_list *self, int n, size_t *offsets, mz_pool *pool) {
    size_t *next = mz_pool_alloc_raw(pool, n, sizeof *next);
    if (!next)
        return false;
    if (is_symmetric(n, offsets, self->heads, next))
        return true;
    int *scratch = mz_pool_alloc(pool, 2 * (size_t)n, sizeof *scratch);
    if (!scratch || !resize(self, 2 * offsets[n]))
        return false;
    add_reverses(n, offsets, self->heads, next, scratch);
    return true;
}

int *mz_arcs_take_lists(mz_arc_list *self, int n, size_t *offsets) {
    mz_pool scratch = {0};
    int *lists = NULL;
    if (group_by_tails(self, n, offsets)) {
        sort_and_drop_repeats(n, offsets, self->heads);
        if (make_symmetric(self, n, offsets, &scratch) && resize(self, offsets[n])) {
            lists = self->heads;
            self->heads = NULL;
        }
    }
    mz_pool_free(&scratch);
    mz_arcs_free(self);
    return lists;
}

void mz_arcs_free(mz_arc_list *self) {
    free(self->heads);
    free(self->runs);
    *self = (mz_arc_list){0};
}
