#include "clique/bound/matching.h"

/* The most pairs on a path. */
enum { DEEPEST = 3 };

typedef struct matching {
    const mz_lists *graph;
    int *mates;        /* of those that are matched */
    uint64_t *matched; /* these two fit the cache, where the mates do not */
    uint64_t *on_path;
} matching;

static void match(matching *self, int u, int v) {
    self->mates[u] = v;
    self->mates[v] = u;
    mz_set_bit(self->matched, u);
    mz_set_bit(self->matched, v);
}

static bool match_with_free(matching *self, int v) {
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        if (!mz_bit(self->matched, *u) && !mz_bit(self->on_path, *u)) {
            match(self, *u, v);
            return true;
        }
    }
    return false;
}

/* Finds v a new mate, whose old one then needs another. Each vertex is on one path at most, which
 * keeps the paths simple and the time linear. */
static bool rematch(matching *self, int v, int depth) {
    mz_set_bit(self->on_path, v);
    if (match_with_free(self, v))
        return true;
    MZ_FOR_NEIGHBOURS(u, self->graph, v) {
        if (depth == DEEPEST || mz_bit(self->on_path, *u))
            continue;
        mz_set_bit(self->on_path, *u);
        if (rematch(self, self->mates[*u], depth + 1)) {
            match(self, *u, v);
            return true;
        }
    }
    return false;
}

mz_code mz_matching_bound(const mz_lists *conflicts, mz_run *run, int64_t *bound, mz_error *error) {
    mz_pool pool = {0};
    matching self = {conflicts};
    MZ_ALLOC_RAW(&pool, self.mates, conflicts->n);
    MZ_ALLOC(&pool, self.matched, mz_words_for(conflicts->n));
    MZ_ALLOC(&pool, self.on_path, mz_words_for(conflicts->n));
    const mz_code code = pool.failed ? mz_out_of_memory(error) : MZ_OK;
    *bound = conflicts->n;
    for (int v = 0; v < conflicts->n && code == MZ_OK; v++)
        *bound -= !mz_bit(self.matched, v) && match_with_free(&self, v);
    for (int v = 0; v < conflicts->n && code == MZ_OK && !mz_run_over_at(run, v); v++)
        *bound -= !mz_bit(self.matched, v) && rematch(&self, v, 0);
    mz_pool_free(&pool);
    return code;
}
