#include "clique/packing/neighbourhood.h"

#include <string.h>

/* A list this many times as long as the neighbourhood is searched, and not read. */
enum { LONG_LIST = 16 };

/* A vertex that conflicts with all but one in so many of a clique may lead to a larger one. */
enum { NEARLY_ALL = 4 };

void mz_neighbourhood_init(mz_neighbourhood *self, const mz_lists *graph, mz_pool *pool) {
    const size_t room = MZ_MIN(mz_most_degree(graph), MZ_LARGEST_NEIGHBOURHOOD) + 1;
    const size_t words = mz_words_for(room);
    *self = (mz_neighbourhood){graph};
    MZ_ALLOC_RAW(pool, self->rows, 64 * words * words);
    uint64_t **const sets[] = {&self->wanted, &self->clique, &self->trial, &self->fitting,
                               &self->kept};
    for (size_t k = 0; k < MZ_COUNT(sets); k++)
        MZ_ALLOC(pool, *sets[k], words);
    MZ_ALLOC(pool, self->vertices, room);
    MZ_ALLOC(pool, self->numbers, room);
    MZ_ALLOC(pool, self->places, graph->n);
}

static uint64_t *row_of(const mz_neighbourhood *self, int i) {
    return self->rows + i * self->words;
}

static void list_common_conflicts(mz_neighbourhood *self, int u, int v) {
    const mz_lists *graph = self->graph;
    const int *a = graph->lists + graph->offsets[u], *a_end = a + mz_list_degree(graph, u);
    const int *b = graph->lists + graph->offsets[v], *b_end = b + mz_list_degree(graph, v);
    int count = 0;
    while (a < a_end && b < b_end && count < MZ_LARGEST_NEIGHBOURHOOD) {
        const int first = *a, second = *b;
        self->vertices[count] = first;
        count += first == second;
        a += first <= second;
        b += second <= first;
    }
    self->count = count;
    self->work += mz_list_degree(graph, u) + mz_list_degree(graph, v);
}

/* Lists the places before i of the vertices that conflict with it, and counts them. */
static int list_earlier_conflicts(mz_neighbourhood *self, int i, int *restrict met) {
    const int v = self->vertices[i], degree = mz_list_degree(self->graph, v);
    const int *list = self->graph->lists + self->graph->offsets[v];
    int count = 0;
    self->work += MZ_MIN(degree, LONG_LIST * self->count) / 2;
    if (degree > LONG_LIST * self->count) {
        for (int j = 0; j < i; j++) {
            met[count] = j;
            count += mz_list_holds(list, degree, self->vertices[j]);
        }
        return count;
    }
    const int *places = self->places;
    for (const int *u = list; u < list + degree && *u < v; u++) {
        const int place = places[*u];
        met[count] = place - 1;
        count += place > 0;
    }
    return count;
}

/* The places ascend, so each word is finished before the next. */
static void set_bits(uint64_t *row, const int *places, int count) {
    uint64_t word = 0;
    unsigned last = 0;
    for (int k = 0; k < count; k++) {
        const unsigned place = places[k];
        word = (word & -(uint64_t)(place / 64 == last)) | UINT64_C(1) << place % 64;
        last = place / 64;
        row[last] = word;
    }
}

void mz_neighbourhood_load(mz_neighbourhood *self, int u, int v) {
    list_common_conflicts(self, u, v);
    self->words = mz_words_for(self->count);
    memset(self->rows, 0, 64 * self->words * self->words * sizeof *self->rows);
    memset(self->wanted, 0, self->words * sizeof *self->wanted);
    for (int i = 0; i < self->count; i++)
        self->places[self->vertices[i]] = i + 1;
    for (int i = 0; i < self->count; i++) {
        mz_fetch_ahead(self->graph, self->vertices, i, self->count);
        set_bits(row_of(self, i), self->numbers, list_earlier_conflicts(self, i, self->numbers));
    }
    for (int i = 0; i < self->count; i++)
        self->places[self->vertices[i]] = 0;
    mz_symmetrise_bits(self->rows, self->count, self->words, /*is_upper=*/false);
}

/* The other members of the set that i does not conflict with. */
static int count_misses(mz_neighbourhood *self, int i, const uint64_t *set) {
    const uint64_t *row = row_of(self, i);
    int count = 0;
    for (size_t w = 0; w < self->words; w++)
        count += __builtin_popcountll(set[w] & ~row[w]);
    self->work += (int64_t)self->words;
    return count - mz_bit(set, i);
}

/* Drops the members that miss the most others, several at a time, until none misses any. */
static void peel_to_clique(mz_neighbourhood *self, uint64_t *set) {
    int *misses = self->numbers;
    for (;;) {
        int most = 0;
        MZ_FOR_BITS(i, set, self->words) {
            misses[i] = count_misses(self, i, set);
            most = MZ_MAX(most, misses[i]);
        }
        if (!most)
            return;
        const int too_many = most - most / 5;
        MZ_FOR_BITS(i, set, self->words) {
            if (misses[i] >= too_many && count_misses(self, i, set))
                mz_clear_bit(set, i);
        }
    }
}

static void keep_conflicts(const mz_neighbourhood *self, int i, uint64_t *set) {
    for (size_t w = 0; w < self->words; w++)
        set[w] &= row_of(self, i)[w];
}

static void make_maximal(mz_neighbourhood *self, uint64_t *clique) {
    uint64_t *fitting = self->fitting;
    mz_fill_bits(fitting, self->words, self->count);
    MZ_FOR_BITS(i, clique, self->words) {
        keep_conflicts(self, i, fitting);
    }
    for (int pass = 0; pass < 2; pass++)
        MZ_FOR_BITS(i, fitting, self->words) {
            if (pass || mz_bit(self->wanted, i)) {
                mz_set_bit(clique, i);
                keep_conflicts(self, i, fitting);
            }
        }
}

/* From `trial` to a clique in `kept`, whose size it returns. Peeling tends to keep a few outsiders
 * with many conflicts, each of which shuts out some true members. Among the vertices that nearly
 * fit, those outsiders miss the most. */
static int refine(mz_neighbourhood *self) {
    for (int size = -1;;) {
        peel_to_clique(self, self->trial);
        make_maximal(self, self->trial);
        const int trial_size = mz_count_bits(self->trial, self->words);
        if (trial_size <= size)
            return size;
        size = trial_size;
        memcpy(self->kept, self->trial, self->words * sizeof *self->kept);
        for (int i = 0; i < self->count; i++)
            if (count_misses(self, i, self->kept) <= size / NEARLY_ALL)
                mz_set_bit(self->trial, i);
    }
}

/* It begins once with the wanted vertices, and once with all. */
void mz_find_large_clique(mz_neighbourhood *self) {
    const size_t bytes = self->words * sizeof *self->clique;
    memcpy(self->trial, self->wanted, bytes);
    const int size = refine(self);
    memcpy(self->clique, self->kept, bytes);
    mz_fill_bits(self->trial, self->words, self->count);
    if (size < self->count && refine(self) > size)
        memcpy(self->clique, self->kept, bytes);
}
