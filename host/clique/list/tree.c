#include "clique/list/tree.h"

#include <string.h>

enum { WORK_BETWEEN_POLLS = 1 << 20 };

/* Among fewer candidates, a colouring costs more than it saves. */
enum { FEWEST_TO_COLOUR = 4 };

void mz_list_flush(mz_list_worker *self) {
    if (self->batch_count &&
        !self->lister->take(self->lister, self->batch, self->batch_length, self->batch_count))
        *self->ended = true;
    self->batch_length = self->batch_count = 0;
}

void mz_list_poll(mz_list_worker *self) {
    if (self->work < self->next_poll)
        return;
    const mz_lister *lister = self->lister;
    self->next_poll = self->work + WORK_BETWEEN_POLLS;
    mz_list_flush(self);
    if (mz_run_over(lister->run) || (lister->most_work && self->work > lister->most_work))
        *self->ended = true;
}

/* The neighbours of v among the first `count` of the clique, which are marked if it has lists. */
static int count_adjacent(const mz_list_worker *self, int v, int count) {
    const mz_graph *graph = self->lister->graph;
    int adjacent = 0;
    if (graph->rows)
        for (int k = 0; k < count; k++)
            adjacent += mz_bit(mz_graph_row(graph, v), self->clique[k]);
    else if (graph->offsets[v + 1] - graph->offsets[v] > 32 * (size_t)count)
        for (int k = 0; k < count; k++)
            adjacent += mz_graph_adjacent(graph, self->clique[k], v);
    else
        for (size_t k = graph->offsets[v]; k < graph->offsets[v + 1]; k++)
            adjacent += self->in_clique[graph->lists[k]];
    return adjacent;
}

/* Checks against the graph itself the vertices that the last clique did not have. */
static void verify(mz_list_worker *self, int size) {
    const bool marks = !self->lister->graph->rows;
    for (int k = marks ? 0 : self->verified; k < size; k++) {
        if (k >= self->verified)
            self->refuted |=
                count_adjacent(self, self->clique[k], k) != (self->lister->complement ? 0 : k);
        self->in_clique[self->clique[k]] = marks;
    }
    for (int k = 0; k < size && marks; k++)
        self->in_clique[self->clique[k]] = false;
    self->verified = size;
}

void mz_list_emit(mz_list_worker *self, int size, int64_t value) {
    const mz_lister *lister = self->lister;
    if (size < lister->least_size || value < lister->least_value)
        return;
    verify(self, size);
    self->work += size;
    if (self->refuted) {
        *self->ended = true;
        return;
    }
    if (self->batch_length + size >= self->batch_room)
        mz_list_flush(self);
    int *entry = self->batch + self->batch_length;
    *entry = size;
    memcpy(entry + 1, self->clique, size * sizeof *entry);
    if (!lister->unsorted)
        mz_sort_vertices(entry + 1, size);
    self->batch_length += size + 1;
    self->batch_count++;
    if (lister->eager)
        mz_list_flush(self);
}

MZ_INLINE int count_common(const uint64_t *a, const uint64_t *b, size_t words) {
    int count = 0;
    for (size_t w = 0; w < words; w++)
        count += __builtin_popcountll(a[w] & b[w]);
    return count;
}

/* Takes out of `left` colour classes that together add less than `need`. Each better clique then
 * has one of the vertices that are left. `open` is scratch. */
MZ_INLINE void cover_by_colours(mz_list_worker *self, uint64_t *left, uint64_t *open, int64_t need,
                                const int64_t *weights, size_t words) {
    while (weights || need > 1) {
        int64_t heaviest = 0;
        bool any = false;
        memcpy(open, left, words * sizeof *open);
        for (size_t w = 0; w < words; w++)
            while (open[w]) {
                const int u = (int)(64 * w) + __builtin_ctzll(open[w]);
                const int64_t weight = mz_weight_of(weights, self->vertices[u]);
                open[w] &= open[w] - 1;
                if (weight >= need)
                    continue;
                for (size_t later = w; later < words; later++)
                    open[later] &= ~self->rows[u * words + later];
                mz_clear_bit(left, u);
                heaviest = MZ_MAX(heaviest, weight);
                any = true;
            }
        if (!any)
            return;
        need -= heaviest;
    }
}

/* The member's neighbours among the candidates are in the high half, so a maximum needs no branch.
 */
MZ_INLINE int64_t pivot_key(const mz_list_worker *self, const uint64_t *candidates, int member,
                            size_t words) {
    return (int64_t)count_common(candidates, self->rows + member * words, words) << 32 | member;
}

/* Each maximal clique has a candidate that is not adjacent to the pivot, so the pivot is the member
 * with most neighbours among them. False if there is nothing to branch on. */
MZ_INLINE bool choose_branches(mz_list_worker *self, int depth, int count, size_t words) {
    const mz_lister *lister = self->lister;
    const mz_list_node *node = self->nodes + depth;
    uint64_t *candidates = self->sets + MZ_LIST_SETS * words * depth,
             *branches = candidates + words, *done = branches + words;
    if (depth + 1 + count < lister->least_size)
        return false;
    self->work += (int64_t)words * (count + node->earlier) + 8;
    int64_t best = -1;
    for (int k = 0; k < node->earlier; k++) {
        const int64_t key = pivot_key(self, candidates, self->earlier[k], words);
        if (key >> 32 == count)
            return false;
        best = MZ_MAX(best, key);
    }
    for (size_t w = 0; w < words; w++)
        for (uint64_t word = candidates[w] | done[w]; word; word &= word - 1) {
            const int64_t key =
                pivot_key(self, candidates, (int)(64 * w) + __builtin_ctzll(word), words);
            best = MZ_MAX(best, key);
        }
    if (best >> 32 == count)
        return false;
    const uint64_t *of_pivot = self->rows + (uint32_t)best * words;
    for (size_t w = 0; w < words; w++)
        branches[w] = candidates[w] & ~of_pivot[w];

    /* All stripes must see the same branches at the root, whatever the least value is by then. */
    const int64_t lacking_value =
                      depth || self->stripes == 1 ? lister->least_value - node->value : 0,
                  lacking_size = lister->least_size - depth - 1;
    if (count < FEWEST_TO_COLOUR || (lacking_value <= 1 && lacking_size <= 1))
        return true;
    uint64_t *left = memcpy(done + words, candidates, words * sizeof *left);
    if (lister->weights && lacking_value > 1)
        cover_by_colours(self, left, left + words, lacking_value, lister->weights, words);
    else
        cover_by_colours(self, left, left + words, MZ_MAX(lacking_size, lacking_value), NULL,
                         words);
    if (count_common(left, left, words) < count - (best >> 32))
        memcpy(branches, left, words * sizeof *left);
    return true;
}

/* Moves those of the first `count` earlier members that are adjacent to v to the front. */
MZ_INLINE int keep_adjacent(mz_list_worker *self, int count, int v, size_t words) {
    int *earlier = self->earlier, kept = 0;
    for (int k = 0; k < count; k++) {
        const int member = earlier[k];
        earlier[k] = earlier[kept];
        earlier[kept] = member;
        kept += mz_bit(self->rows + member * words, v);
    }
    return kept;
}

/* The last branch, which goes from the candidates to those that are done; or -1. */
MZ_INLINE int take_branch(uint64_t *sets, size_t words) {
    for (size_t w = words; w-- > 0;)
        if (sets[words + w]) {
            const int bit = 63 - __builtin_clzll(sets[words + w]);
            for (size_t set = 0; set < MZ_LIST_SETS; set++)
                sets[set * words + w] ^= UINT64_C(1) << bit;
            return (int)(64 * w) + bit;
        }
    return -1;
}

/* Depth first, without recursion: an independent set may have thousands of vertices. */
MZ_INLINE void search(mz_list_worker *self, size_t words) {
    if (!choose_branches(self, 0, self->candidates, words))
        return;
    for (int depth = 0, root_branches = 0;
         depth >= 0 && !atomic_load_explicit(self->ended, memory_order_relaxed);) {
        mz_list_node *node = self->nodes + depth;
        uint64_t *sets = self->sets + MZ_LIST_SETS * words * depth,
                 *next = sets + MZ_LIST_SETS * words, any_done = 0;
        const int v = take_branch(sets, words);
        depth -= v < 0;
        if (v < 0 || (!depth && root_branches++ % self->stripes != self->stripe))
            continue;
        for (size_t w = 0; w < words; w++) {
            next[w] = sets[w] & self->rows[v * words + w];
            any_done |= next[2 * words + w] = sets[2 * words + w] & self->rows[v * words + w];
        }
        const int count = count_common(next, next, words);
        if (!count && any_done)
            continue;
        self->clique[depth + 1] = self->vertices[v];
        self->verified = MZ_MIN(self->verified, depth + 1);
        node[1] =
            (mz_list_node){keep_adjacent(self, node->earlier, v, words),
                           node->value + mz_weight_of(self->lister->weights, self->vertices[v])};
        if (!count && !node[1].earlier)
            mz_list_emit(self, depth + 2, node[1].value);
        if (self->work >= self->next_poll)
            mz_list_poll(self);
        depth += count && choose_branches(self, depth + 1, count, words);
    }
}

void mz_list_below_root(mz_list_worker *self) {
    const int64_t value = mz_weight_of(self->lister->weights, self->clique[0]);
    self->verified = 1;
    if (!self->candidates) {
        if (!self->members && !self->stripe)
            mz_list_emit(self, 1, value);
        return;
    }
    self->nodes[0] = (mz_list_node){self->members - self->candidates, value};
    for (int x = self->candidates; x < self->members; x++)
        self->earlier[x - self->candidates] = x;
    memset(self->sets, 0, MZ_LIST_SETS * self->words * sizeof *self->sets);
    mz_fill_bits(self->sets, self->words, self->candidates);
    if (self->words == 1)
        search(self, 1);
    else if (self->words == 2)
        search(self, 2);
    else if (self->words == 3)
        search(self, 3);
    else
        search(self, self->words);
}
