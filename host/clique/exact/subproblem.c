#include "clique/exact/subproblem.h"

#include "clique/bound/colouring.h"
#include "cpu/cover.h"

#include <stdlib.h>
#include <string.h>

void mz_subproblem_init(mz_subproblem *self, int room, mz_pool *pool) {
    MZ_ALLOC_RAW(pool, self->rows, mz_round_up(room, 64) * mz_cover_words(room));
    MZ_ALLOC_RAW(pool, self->weights, room);
    MZ_ALLOC_RAW(pool, self->names, room);
}

void mz_renumbering_init(mz_renumbering *self, int room, int n, mz_pool *pool) {
    MZ_ALLOC(pool, self->places, n);
    MZ_ALLOC(pool, self->mask, mz_words_for(n));
    MZ_ALLOC(pool, self->from_lists, room * mz_words_for(room));
    MZ_ALLOC(pool, self->later_conflicts, room * mz_words_for(room));
    MZ_ALLOC(pool, self->keys, room);
    MZ_ALLOC(pool, self->order, room);
}

/* The candidates' conflicts: the row of candidate i is that of vertex `vertices[i]`. */
typedef struct candidate_rows {
    const uint64_t *rows;
    size_t stride, words;
    const int *vertices; /* null: i itself */
} candidate_rows;

static const uint64_t *row_of(const candidate_rows *from, int i) {
    return from->rows + (from->vertices ? from->vertices[i] : i) * from->stride;
}

static candidate_rows rows_in_matrix(mz_renumbering *self, const mz_conflicts *matrix,
                                     const int *candidates, int count) {
    const size_t words = mz_words_for(matrix->n);
    memset(self->mask, 0, words * sizeof *self->mask);
    for (int i = 0; i < count; i++)
        mz_set_bit(self->mask, candidates[i]);
    return (candidate_rows){matrix->rows, matrix->words, words, candidates};
}

static candidate_rows rows_from_lists(mz_renumbering *self, const mz_lists *later,
                                      const int *candidates, int count) {
    const size_t words = mz_words_for(count);
    uint64_t *rows = self->from_lists;
    mz_fill_bits(self->mask, words, count);
    for (int i = 0; i < count; i++) {
        mz_fill_bits(rows + i * words, words, count);
        mz_clear_bit(rows + i * words, i);
    }
    for (int i = 0; i < count; i++)
        MZ_FOR_NEIGHBOURS(u, later, candidates[i]) {
            if (!self->places[*u])
                continue;
            mz_clear_bit(rows + i * words, self->places[*u] - 1);
            mz_clear_bit(rows + (self->places[*u] - 1) * words, i);
        }
    return (candidate_rows){rows, words, words, NULL};
}

#define FOR_CONFLICTS_LEFT(j, self, from, i)                                                \
    for (size_t w = 0; w < (from)->words; w++)                                              \
        for (uint64_t word = row_of(from, i)[w] & (self)->mask[w], j;                       \
             word && ((j) = 64 * w + __builtin_ctzll(word),                                 \
                     (j) = (from)->vertices ? (uint64_t)(self)->places[j] - 1 : (j), true); \
             word &= word - 1)

/* A candidate's key is the weight of its conflicts among those that are left. */
static void set_keys(mz_renumbering *self, const candidate_rows *from, const int64_t *weights,
                     int count) {
    for (int i = 0; i < count; i++) {
        int64_t key = 0;
        if (weights)
            FOR_CONFLICTS_LEFT(j, self, from, i) {
                key += weights[j];
            }
        else
            for (size_t w = 0; w < from->words; w++)
                key += __builtin_popcountll(row_of(from, i)[w] & self->mask[w]);
        self->keys[i] = key;
    }
}

/* Numbers the candidates from the back, each time taking the one whose neighbours weigh least. At
 * first, that may show it to be in no clique of more than `gap`. Returns how many are kept. */
static int number_candidates(mz_renumbering *self, const candidate_rows *from,
                             const int64_t *weights, int count, int64_t gap, bool keeps_order) {
    const size_t words = mz_words_for(count);
    int *order = self->order, kept = 0;
    int64_t *keys = self->keys, total = 0;
    set_keys(self, from, weights, count);
    for (int i = 0; i < count; i++)
        total += mz_weight_of(weights, order[i] = i);
    memset(self->later_conflicts, 0, count * words * sizeof *self->later_conflicts);
    for (int number = count - 1; number >= 0; number--) {
        int at = number;
        for (int64_t k = 0, most = keys[order[at]]; k < number && !keeps_order; k++)
            if (keys[order[k]] > most)
                most = keys[order[at = (int)k]];
        const int i = order[at];
        const int64_t weight = mz_weight_of(weights, i);
        order[at] = order[number];
        order[number] = i;
        if (!kept && total - keys[i] > gap)
            kept = number + 1;
        total -= weight;
        mz_clear_bit(self->mask, from->vertices ? from->vertices[i] : i);
        const uint64_t bit = (uint64_t)(kept > 0) << number % 64;
        uint64_t *column = self->later_conflicts + number / 64;
        FOR_CONFLICTS_LEFT(j, self, from, i) {
            keys[j] -= weight;
            column[j * words] |= bit;
        }
    }
    return kept;
}

/* For a source of one word, whose proof is over before peeling would pay: the candidates go by
 * their number of conflicts. To renumber a symmetric matrix is to permute its rows, transpose it,
 * and permute them again. */
static void load_by_degree(mz_subproblem *self, const mz_conflicts *matrix, const int *candidates,
                           int count, int64_t gap) {
    uint8_t conflicts[64];
    uint8_t places[64 + 1] = {0};
    uint64_t block[64] = {0};
    uint64_t mask = 0;
    for (int i = 0; i < count; i++)
        mask |= UINT64_C(1) << candidates[i];
    for (int i = 0; i < count; i++) {
        conflicts[i] =
            (uint8_t)__builtin_popcountll(*mz_conflict_row(matrix, candidates[i]) & mask);
        places[conflicts[i] + 1]++;
    }
    for (int k = 0; k < count; k++)
        places[k + 1] += places[k];
    const int n = places[MZ_MAX(0, count - MZ_MAX(gap, 0))];
    for (int i = 0; i < count; i++)
        self->names[places[conflicts[i]]++] = candidates[i];
    for (int number = 0; number < n; number++)
        block[number] = *mz_conflict_row(matrix, self->names[number]);
    mz_transpose_bits(block, matrix->n);
    for (int number = 0; number < n; number++) {
        self->rows[number] = block[self->names[number]];
        self->weights[number] = 1;
    }
    self->n = n;
    self->words = 1;
}

void mz_subproblem_load(mz_subproblem *self, const mz_clique_source *source, const int *candidates,
                        int count, int64_t gap, mz_renumbering *scratch) {
    const int64_t *weights = source->matrix.weights;
    if (mz_goes_by_degree(source)) {
        load_by_degree(self, &source->matrix, candidates, count, gap);
        return;
    }
    for (int i = 0; i < count; i++) {
        scratch->places[candidates[i]] = i + 1;
        self->weights[i] = mz_weight_of(weights, candidates[i]);
    }
    const candidate_rows from = source->matrix.rows
                                    ? rows_in_matrix(scratch, &source->matrix, candidates, count)
                                    : rows_from_lists(scratch, &source->later, candidates, count);
    const int n = number_candidates(scratch, &from, weights ? self->weights : NULL, count, gap,
                                    source->keeps_order);
    for (int i = 0; i < count; i++)
        scratch->places[candidates[i]] = 0;

    const size_t words = mz_cover_words(n);
    memset(self->rows, 0, mz_round_up(n, 64) * words * sizeof *self->rows);
    for (int number = 0; number < n; number++) {
        const int i = scratch->order[number], v = candidates[i];
        self->names[number] = v;
        self->weights[number] = mz_weight_of(weights, v);
        memcpy(self->rows + number * words, scratch->later_conflicts + i * mz_words_for(count),
               mz_words_for(n) * sizeof *self->rows);
    }
    mz_symmetrise_bits(self->rows, n, words, /*is_upper=*/true);
    self->n = n;
    self->words = (int)words;
}

/* The matrix is symmetric, so the transpose of 64 chosen rows is those columns. */
static void permute_matrix(mz_subproblem *self, const mz_conflicts *matrix, const int *numbers) {
    const int n = self->n;
    for (int first = 0; first < n; first += 64)
        for (int w = 0; 64 * w < n; w++) {
            uint64_t block[64] = {0};
            for (int k = 0; k < MZ_MIN(64, n - first); k++)
                block[k] = mz_conflict_row(matrix, self->names[first + k])[w];
            mz_transpose_bits(block, 64);
            for (int k = 0; k < MZ_MIN(64, n - 64 * w); k++)
                self->rows[(size_t)numbers[64 * w + k] * self->words + first / 64] = block[k];
        }
}

static void copy_lists(mz_subproblem *self, const mz_lists *later, const int *numbers) {
    for (int i = 0; i < self->n; i++) {
        uint64_t *row = self->rows + (size_t)i * self->words;
        mz_fill_bits(row, self->words, i);
        MZ_FOR_NEIGHBOURS(u, later, self->names[i]) {
            mz_clear_bit(row, numbers[*u]);
        }
    }
    mz_symmetrise_bits(self->rows, self->n, self->words, /*is_upper=*/false);
}

bool mz_subproblem_of_order(mz_subproblem *self, const mz_clique_source *source, const int *order,
                            int count, mz_pool *pool) {
    const int n = source->matrix.n;
    mz_subproblem_init(self, count, pool);
    int *numbers = pool->failed ? NULL : malloc(n * sizeof *numbers);
    if (!numbers)
        return false;
    self->n = count;
    self->words = mz_cover_words(count);
    memset(self->rows, 0, mz_round_up(count, 64) * self->words * sizeof *self->rows);
    for (int number = 0; number < count; number++) {
        const int v = order[n - 1 - number];
        self->names[number] = v;
        self->weights[number] = mz_weight_of(source->matrix.weights, v);
        numbers[v] = number;
    }
    if (source->matrix.rows)
        permute_matrix(self, &source->matrix, numbers);
    else
        copy_lists(self, &source->later, numbers);
    free(numbers);
    if (!source->matrix.weights && self->words > MZ_SHORT_ROW)
        self->colours = mz_colour_vertices(&(mz_conflicts){self->rows, self->words, count}, pool);
    return !pool->failed;
}
