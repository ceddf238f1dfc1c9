#include "clique/bound/colouring.h"

#include "base/invariant.h"

#include <stdlib.h>
#include <string.h>

/* The sum over greedy classes of their heaviest members. `colours` may be null. */
MZ_INLINE int64_t colour(const mz_conflicts *graph, uint64_t *restrict uncoloured,
                         uint64_t *restrict fitting, size_t words, int *colours) {
    int64_t bound = 0;
    mz_fill_bits(uncoloured, words, graph->n);
    for (size_t first = 0; first < words; first += !uncoloured[first]) {
        int64_t heaviest = 0;
        memcpy(fitting, uncoloured, words * sizeof *fitting);
        for (size_t w = first; w < words; w++)
            while (fitting[w]) {
                const int v = (int)(64 * w) + __builtin_ctzll(fitting[w]);
                const uint64_t *row = mz_conflict_row(graph, v);
                heaviest = MZ_MAX(heaviest, mz_weight_of(graph->weights, v));
                if (colours)
                    colours[v] = (int)bound;
                uncoloured[w] ^= fitting[w] & -fitting[w];
                for (size_t later = w; later < words; later++)
                    fitting[later] &= row[later];
            }
        bound += heaviest;
    }
    return bound;
}

mz_code mz_colouring_bound(const mz_conflicts *graph, int64_t *bound, mz_error *error) {
    const size_t words = mz_words_for(graph->n);
    if (words <= 1) {
        *bound = colour(graph, &(uint64_t){0}, &(uint64_t){0}, 1, NULL);
        return MZ_OK;
    }
    uint64_t *sets = malloc(2 * words * sizeof *sets);
    if (!sets)
        return mz_out_of_memory(error);
    *bound = colour(graph, sets, sets + words, words, NULL);
    free(sets);
    return MZ_OK;
}

int *mz_colour_vertices(const mz_conflicts *graph, mz_pool *pool) {
    MZ_INVARIANT(!graph->weights, "without weights, the bound so far numbers the classes");
    const size_t words = mz_words_for(graph->n);
    uint64_t *sets = mz_pool_alloc(pool, 2 * words, sizeof *sets);
    int *colours = mz_pool_alloc(pool, graph->n, sizeof *colours);
    if (pool->failed)
        return NULL;
    colour(graph, sets, sets + words, words, colours);
    return colours;
}

/* Each vertex joins the largest class that lies wholly among its conflicts. */
mz_code mz_clique_cover_bound(const mz_lists *conflicts, const int64_t *weights, int64_t *bound,
                              int64_t *shares, mz_error *error) {
    struct member {
        int class;             /* named by its first vertex */
        int size, met, met_by; /* of the class that this vertex began */
        int64_t heaviest;
    } *members = calloc((size_t)conflicts->n + 1, sizeof *members);
    if (!members)
        return mz_out_of_memory(error);
    *bound = 0;
    for (int v = 0; v < conflicts->n; v++) {
        struct member *joined = members + v;
        MZ_FOR_NEIGHBOURS(u, conflicts, v) {
            if (*u > v)
                break;
            struct member *class = members + members[*u].class;
            class->met = class->met_by == v ? class->met + 1 : 1;
            class->met_by = v;
            if (class->met == class->size && class->size > joined->size)
                joined = class;
        }
        members[v].class = (int)(joined - members);
        joined->size++;
        const int64_t share = MZ_MAX(0, mz_weight_of(weights, v) - joined->heaviest);
        *bound += share;
        if (shares)
            shares[v] = share;
        joined->heaviest = MZ_MAX(joined->heaviest, mz_weight_of(weights, v));
    }
    free(members);
    return MZ_OK;
}
