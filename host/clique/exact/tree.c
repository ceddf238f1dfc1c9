#include "clique/exact/tree.h"

#include <string.h>

/* A few milliseconds, since that search cannot pause. */
enum { MOST_WORK_IN_PLACE = 1 << 22 };

typedef struct mz_node {
    uint64_t *candidates, *branches;
    int64_t value;
    bool bounded;
} node;

mz_tree mz_tree_on(const mz_clique_source *source, int kernel) {
    return (mz_tree){.source = source,
                     .kernels = mz_kernels_for(kernel),
                     .depth = -1,
                     .cover.keeps_largest = source->keeps_order};
}

void mz_tree_free(mz_tree *tree) {
    mz_pool_free(&tree->pool);
}

static bool make_room(mz_tree *self, int fixed, int count) {
    if (self->room && count <= self->room && fixed <= self->fixed_room)
        return true;
    const int n = self->source->matrix.n;
    mz_pool *pool = &self->pool;
    mz_pool_free(pool);
    const int room = MZ_MAX(self->room, MZ_MIN(n + 1, 2 * count + 64));
    const size_t words = mz_cover_words(room);
    self->fixed_room = MZ_MAX(self->fixed_room, 2 * fixed + 16);
    MZ_ALLOC_RAW(pool, self->clique, (size_t)self->fixed_room + room + 1);
    MZ_ALLOC(pool, self->nodes, room + 2);
    MZ_ALLOC(pool, self->sets, 2 * words * (room + 2));
    MZ_ALLOC(pool, self->cover.scratch, MZ_COVER_ROWS * words);
    MZ_ALLOC_RAW(pool, self->cover.members, room);
    MZ_ALLOC_RAW(pool, self->cover.residues, room);
    if (!mz_goes_by_degree(self->source))
        mz_renumbering_init(&self->renumbering, room, n, pool);
    mz_subproblem_init(&self->subproblem, room, pool);
    for (int depth = 0; depth < room + 2 && !pool->failed; depth++) {
        self->nodes[depth].candidates = self->sets + 2 * words * depth;
        self->nodes[depth].branches = self->nodes[depth].candidates + words;
    }
    self->room = pool->failed ? 0 : room;
    return !pool->failed;
}

static void search_in(mz_tree *self, const mz_subproblem *subproblem) {
    self->searched = subproblem;
    self->cover.words = subproblem->words;
    self->cover.stride = subproblem->words;
    self->cover.conflicts = subproblem->rows;
    self->cover.weights = self->source->matrix.weights ? subproblem->weights : NULL;
}

bool mz_tree_load(mz_tree *self, mz_branch branch) {
    const int64_t *weights = self->source->matrix.weights;
    self->depth = -1;
    self->work += 16 + branch.count;
    if (mz_total_weight(weights, branch.vertices, branch.fixed + branch.count) <= self->to_beat)
        return true;
    if (!make_room(self, branch.fixed, branch.count))
        return false;
    self->depth = 0;
    self->fixed = branch.fixed;
    memcpy(self->clique, branch.vertices, branch.fixed * sizeof *self->clique);
    self->nodes->value = mz_total_weight(weights, branch.vertices, branch.fixed);
    self->nodes->bounded = false;
    mz_subproblem *loaded = &self->subproblem;
    mz_subproblem_load(loaded, self->source, branch.vertices + branch.fixed, branch.count,
                       self->to_beat - self->nodes->value, &self->renumbering);
    search_in(self, loaded);
    mz_fill_bits(self->nodes->candidates, loaded->words, loaded->n);
    self->work += 300 + (int64_t)branch.count * (branch.count + 16) / 2;
    return true;
}

MZ_INLINE void bound(mz_tree *self, node *at) {
    const int words = self->cover.words;
    int count = 0;
    for (int w = 0; w < words; w++)
        count += __builtin_popcountll(at->branches[w] = at->candidates[w]);
    self->kernels->cover(&self->cover, at->branches, self->to_beat - at->value);
    self->node_count++;
    const int row_work = words <= MZ_SHORT_ROW ? words : MZ_SHORT_ROW + (words - MZ_SHORT_ROW) / 4;
    self->work += 20 + (int64_t)count * (6 + row_work) * (self->cover.weights ? 3 : 1);
    at->bounded = true;
}

MZ_INLINE int last_branch(const mz_tree *self, const node *at) {
    for (int w = self->cover.words - 1; w >= 0; w--)
        if (at->branches[w])
            return 64 * w + 63 - __builtin_clzll(at->branches[w]);
    return -1;
}

/* Takes the branch on v out of the node, and makes it the node's child. */
MZ_INLINE void make_child(const mz_tree *self, node *at, int v, node *child) {
    const int words = self->cover.words;
    const uint64_t *row = self->cover.conflicts + (size_t)v * self->cover.stride;
    mz_clear_bit(at->branches, v);
    mz_clear_bit(at->candidates, v);
    for (int w = 0; w < words; w++)
        child->candidates[w] = at->candidates[w] & ~row[w];
    child->value = at->value + mz_weight_of(self->cover.weights, v);
    child->bounded = false;
}

bool mz_tree_search(mz_tree *self, int64_t last_work) {
    while (self->depth >= 0 && self->work < last_work) {
        node *at = self->nodes + self->depth;
        if (!at->bounded) {
            if (at->value > self->to_beat && mz_next_bit(at->candidates, self->cover.words, 0) < 0)
                return true;
            bound(self, at);
        }
        const int v = last_branch(self, at);
        if (v < 0) {
            self->depth--;
        } else {
            make_child(self, at, v, at + 1);
            self->clique[self->fixed + self->depth++] = self->searched->names[v];
        }
    }
    return false;
}

/* Of the colours that all of `whole` has, those among the root's candidates. */
static int count_colours(mz_tree *self, const mz_subproblem *whole) {
    const int words = self->cover.words;
    uint64_t *seen = memset(self->nodes->branches, 0, words * sizeof *seen);
    for (int w = 0; w < words; w++)
        for (uint64_t word = self->nodes->candidates[w]; word; word &= word - 1)
            mz_set_bit(seen, whole->colours[64 * w + __builtin_ctzll(word)]);
    return mz_count_bits(seen, words);
}

bool mz_tree_closes_in_place(mz_tree *self, const mz_subproblem *whole, int v) {
    if (!make_room(self, 1, whole->n))
        return false;
    search_in(self, whole);
    if (whole->words > MZ_SHORT_ROW) /* no candidate lies beyond v */
        self->cover.words = mz_cover_words(MZ_MAX(v, 64 * MZ_SHORT_ROW + 1));
    node *root = self->nodes;
    for (int w = 0; w < self->cover.words; w++)
        root->candidates[w] = mz_full_word(v, w) & ~whole->rows[(size_t)v * whole->words + w];
    const int64_t count = mz_count_bits(root->candidates, self->cover.words);
    self->work += 16 + self->cover.words;
    self->depth = -1;
    if (!self->source->matrix.weights && count < self->to_beat)
        return true;
    self->work += count;
    if (whole->colours && count_colours(self, whole) < self->to_beat)
        return true;
    root->value = whole->weights[v];
    root->bounded = false;
    self->depth = self->fixed = 0;
    mz_tree_search(self, self->work + 1 + MZ_MIN(count * count, MOST_WORK_IN_PLACE));
    const bool closed = self->depth < 0;
    self->depth = -1;
    return closed;
}

bool mz_tree_split(mz_tree *self, mz_branch *branch) {
    for (int depth = 0; depth < self->depth; depth++) {
        node *at = self->nodes + depth, *child = self->nodes + self->depth + 1;
        const int v = last_branch(self, at);
        if (v < 0)
            continue;
        make_child(self, at, v, child);
        branch->fixed = self->fixed + depth + 1;
        memcpy(branch->vertices, self->clique, (branch->fixed - 1) * sizeof *self->clique);
        branch->vertices[branch->fixed - 1] = self->searched->names[v];
        int *candidates = branch->vertices + branch->fixed;
        branch->count = mz_list_bits(child->candidates, self->cover.words, candidates);
        for (int k = 0; k < branch->count; k++)
            candidates[k] = self->searched->names[candidates[k]];
        return true;
    }
    return false;
}

double mz_tree_probe(mz_tree *self, uint64_t *random) {
    const double BEYOND_HOPE = 1e20;
    if (self->depth < 0)
        return 0;

    double work = 0, paths = 1;
    mz_fill_bits(self->nodes->candidates, self->cover.words, self->subproblem.n);
    for (node *at = self->nodes; work < BEYOND_HOPE; at++) {
        const int64_t before = self->work;
        bound(self, at);
        work += paths * (double)(self->work - before);
        int *branches = self->cover.members;
        const int count = mz_list_bits(at->branches, self->cover.words, branches);
        if (!count)
            break;
        const int chosen = (int)(mz_split_mix(random) % count);
        for (int k = chosen + 1; k < count; k++)
            mz_clear_bit(at->candidates, branches[k]);
        make_child(self, at, branches[chosen], at + 1);
        paths *= count;
    }
    return work;
}
