#include "clique/exact/root_order.h"

#include "base/ranked.h"

/* With a lesser share of edges, most roots are closed at a glance. Peeling one vertex at a time
 * would then take longer than the proof. */
static const double THIN_DENSITY = 0.4;

/* A round of peeling takes one vertex in so many of those that are left. */
enum { PEELED_A_ROUND = 8 };

enum { ORDER_TO_POLL = 4096 };

/* The vertex whose conflicts weigh most among those left goes first. */
static void peel_singly(const mz_conflicts *matrix, mz_run *run, int *order, mz_pool *scratch) {
    const int n = matrix->n;
    int64_t *keys = mz_pool_alloc(scratch, n, sizeof *keys);
    if (!keys)
        return;
    for (int v = 0; v < n; v++)
        keys[v] = mz_set_weight(matrix, mz_conflict_row(matrix, v));
    for (int i = 0; i < n && !(n > ORDER_TO_POLL && mz_run_over(run)); i++) {
        int at = i;
        for (int k = i + 1; k < n; k++)
            at = keys[order[k]] > keys[order[at]] ? k : at;
        const int v = order[at];
        const int64_t weight = mz_weight_of(matrix->weights, v);
        order[at] = order[i];
        order[i] = v;
        for (size_t w = 0; w < matrix->words; w++)
            for (uint64_t word = mz_conflict_row(matrix, v)[w]; word; word &= word - 1)
                keys[64 * w + __builtin_ctzll(word)] -= weight;
    }
}

static int count_neighbours(const mz_conflicts *matrix, int v, const uint64_t *among) {
    const uint64_t *row = mz_conflict_row(matrix, v);
    int count = 0;
    for (size_t w = 0; w < matrix->words; w++)
        count += __builtin_popcountll(among[w] & ~row[w]);
    return count;
}

static void peel_in_rounds(const mz_conflicts *matrix, mz_run *run, int *order, mz_pool *scratch) {
    const int n = matrix->n;
    mz_ranked *ranked = mz_pool_alloc(scratch, n, sizeof *ranked);
    uint64_t *left = mz_pool_alloc(scratch, matrix->words, sizeof *left);
    if (scratch->failed)
        return;
    mz_fill_bits(left, matrix->words, n);
    for (int first = 0; first < n && !mz_run_over(run);) {
        const int count = n - first, peeled = 1 + count / PEELED_A_ROUND;
        for (int k = 0; k < count; k++) {
            const int v = order[first + k];
            ranked[k] = (mz_ranked){count_neighbours(matrix, v, left), v};
        }
        mz_sort_ranked(ranked, count);
        for (int k = 0; k < count; k++)
            order[first + k] = ranked[k].index;
        for (int k = 0; k < peeled; k++)
            mz_clear_bit(left, ranked[k].index);
        first += peeled;
    }
}

static bool is_thin(const mz_conflicts *matrix) {
    enum { SAMPLED_ROWS = 64 };
    double conflicts = 0;
    for (int64_t k = 0; k < SAMPLED_ROWS; k++) {
        const int v = (int)(k * matrix->n / SAMPLED_ROWS);
        conflicts += mz_count_bits(mz_conflict_row(matrix, v), matrix->words);
    }
    return 1 - conflicts / SAMPLED_ROWS / matrix->n < THIN_DENSITY;
}

int *mz_order_roots(const mz_conflicts *matrix, mz_run *run, mz_pool *pool) {
    int *order = mz_pool_alloc(pool, matrix->n, sizeof *order);
    if (!order)
        return NULL;
    for (int v = 0; v < matrix->n; v++)
        order[v] = v;
    mz_pool scratch = {0};
    (!matrix->weights && is_thin(matrix) ? peel_in_rounds : peel_singly)(matrix, run, order,
                                                                         &scratch);
    const bool failed = scratch.failed;
    mz_pool_free(&scratch);
    return failed ? NULL : order;
}
