/* Random graphs, and the graphs of binary codes. */
#include "problem/graph_builder.h"
#include "problem/recipe.h"

#include <math.h>

enum { MAX_CODE_WORDS = 65536 };

/* Jumps from edge to edge by geometric gaps, so the cost is linear in the edges (Batagelj and
 * Brandes, "Efficient generation of large random networks"). */
static void add_random_edges(mz_graph_builder *builder, double p, mz_random *random) {
    if (p == 0)
        return;
    const double log_miss = log1p(-p);
    int64_t u = 1, v = -1;
    while (!builder->failed) {
        const double gap = p == 1 ? 0 : log1p(-mz_random_real(random)) / log_miss;
        v += 1 + (int64_t)fmin(gap, 1e18);
        for (; v >= u && u < builder->n; u++)
            v -= u;
        if (u >= builder->n)
            return;
        mz_builder_add(builder, (int)u, (int)v);
    }
}

/* Selection sampling: each k-subset is equally likely. */
static void plant_clique(mz_graph_builder *builder, int k, int *members, mz_random *random) {
    for (int v = 0, chosen = 0; chosen < k; v++) {
        if (mz_random_below(random, builder->n - v) >= k - chosen)
            continue;
        for (int i = 0; i < chosen; i++)
            mz_builder_add(builder, members[i], v);
        members[chosen++] = v;
    }
}

/* Lists the words of `bits` bits with `weight` ones, or all if that is 0. -1 if too many. */
static int list_words(int bits, int weight, uint64_t *words) {
    int count = 0;
    for (uint64_t word = (UINT64_C(1) << weight) - 1; !(word >> bits);) {
        if (count == MAX_CODE_WORDS)
            return -1;
        words[count++] = word;
        if (weight == 0) {
            word++;
            continue;
        }
        /* The next word of the same weight: carry the lowest run, and move its rest to the end. */
        const uint64_t carried = word + (word & -word);
        word = carried | (word ^ carried) >> 2 >> __builtin_ctzll(word);
    }
    return count;
}

static mz_code add_code(mz_graph_builder *builder, int bits, int weight, int distance,
                        mz_pool *pool, mz_error *error) {
    uint64_t *words;
    if (!MZ_ALLOC(pool, words, MAX_CODE_WORDS))
        return mz_out_of_memory(error);
    builder->n = list_words(bits, weight, words);
    if (builder->n < 0)
        return mz_fail(error, MZ_ERROR_USAGE, "that code has over %d words", MAX_CODE_WORDS);
    for (int u = 0; u < builder->n; u++)
        for (int v = 0; v < u; v++)
            if (__builtin_popcountll(words[u] ^ words[v]) >= distance)
                mz_builder_add(builder, u, v);
    return MZ_OK;
}

static mz_code add_edges(mz_recipe *recipe, mz_graph_builder *builder, mz_pool *pool,
                         mz_error *error) {
    const double *given = recipe->parameters;
    switch (recipe->family) {
    case MZ_FAMILY_HAMMING:
        return add_code(builder, (int)given[0], 0, (int)given[1], pool, error);
    case MZ_FAMILY_JOHNSON:
        if (given[1] > given[0])
            return mz_fail(error, MZ_ERROR_USAGE, "johnson: WEIGHT cannot exceed BITS");
        return add_code(builder, (int)given[0], (int)given[1], (int)given[2], pool, error);
    case MZ_FAMILY_GNP:
    case MZ_FAMILY_PLANTED: {
        int *members;
        if (given[2] > given[0])
            return mz_fail(error, MZ_ERROR_USAGE, "planted: K cannot exceed N");
        if (!MZ_ALLOC(pool, members, (size_t)given[2]))
            return mz_out_of_memory(error);
        builder->n = (int)given[0];
        add_random_edges(builder, given[1], &recipe->random);
        plant_clique(builder, (int)given[2], members, &recipe->random);
        return MZ_OK;
    }
    default:
        return mz_fail(error, MZ_ERROR_USAGE, "that family is not one of graphs");
    }
}

mz_code mz_recipe_graph(mz_recipe *recipe, mz_graph **graph, mz_error *error) {
    mz_graph_builder builder = {.graph.labels.first = 1};
    mz_pool pool = {0};
    mz_code code = add_edges(recipe, &builder, &pool, error);
    if (code == MZ_OK)
        code = mz_builder_finish(&builder, graph, error);
    mz_builder_free(&builder);
    mz_pool_free(&pool);
    return code;
}
