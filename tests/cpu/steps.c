/* Prints a digest of the steps that each set of kernels takes, and fails if one differs from the
 * portable set's. It needs no library, so it can be built for another processor and emulated. */
#include "base/bits.h"
#include "base/options.h"
#include "cpu/kernels.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct trial {
    const mz_kernels *kernels;
    uint64_t random, digest;
    mz_pool pool;
} trial;

static void *zeros(trial *self, size_t count, size_t size) {
    void *memory = mz_pool_alloc(&self->pool, count, size);
    if (!memory)
        abort();
    return memory;
}

static void note(trial *self, const void *bytes, size_t length) {
    for (size_t k = 0; k < length; k++)
        self->digest = (self->digest ^ ((const unsigned char *)bytes)[k]) * UINT64_C(0x100000001b3);
}

static int below(trial *self, int bound) {
    return (int)(mz_split_mix(&self->random) % (uint64_t)bound);
}

/* One pair in `rarity` conflicts, but none within a run of `width` vertices. */
static mz_conflicts random_conflicts(trial *self, int n, size_t words, int rarity, int width) {
    uint64_t *rows = zeros(self, (n + 2) * words, sizeof *rows);
    for (int u = 0; u < n; u++)
        for (int v = 0; v < u / width * width; v++)
            if (!below(self, rarity)) {
                mz_set_bit(rows + u * words, v);
                mz_set_bit(rows + v * words, u);
            }
    mz_fill_bits(rows + (n + 1) * words, words, n);
    return (mz_conflicts){.rows = rows, .words = words, .n = n, .most = n};
}

static int64_t *random_weights(trial *self, int n) {
    int64_t *weights = zeros(self, n, sizeof *weights);
    for (int v = 0; v < n; v++)
        weights[v] = 1 + below(self, 9);
    return weights;
}

static void walks(trial *self, int n) {
    mz_conflicts graph = random_conflicts(self, n, mz_padded_words(n), n % 2 ? 3 : 60, 1);
    for (int style = 0; style < 2 * MZ_STYLES; style++) {
        mz_core_walk pair[2];
        for (int k = 0; k < 2; k++)
            pair[k] =
                (mz_core_walk){mz_walker_begin((mz_style)((style + k) % MZ_STYLES), 1, 2, 0, 0),
                               .sets = zeros(self, MZ_WALKER_SETS * graph.words, sizeof(uint64_t))};
        void *memory = zeros(self, MZ_WALK_MEMORY_ROWS * graph.words, sizeof(uint64_t));
        graph.weights = style < MZ_STYLES ? NULL : random_weights(self, n);
        for (int move = 100; move <= 2000; move += 100) {
            self->kernels->walk_pair(&graph, memory, pair, (mz_walk_limits){move, 50, INT64_MAX});
            self->kernels->walk(&graph, memory, pair, move, INT64_MAX);
            for (int k = 0; k < 2; k++)
                note(self, pair[k].sets, 2 * graph.words * sizeof(uint64_t));
        }
    }
}

static void covers(trial *self, int n) {
    const int words = mz_cover_words(n);
    mz_cover cover = {.words = words,
                      .stride = words,
                      .conflicts = random_conflicts(self, n, words, 6, 1).rows,
                      .scratch = zeros(self, (size_t)MZ_COVER_ROWS * words, sizeof(uint64_t)),
                      .members = zeros(self, n, sizeof(int)),
                      .residues = zeros(self, n, sizeof(int64_t))};
    const int64_t *weights = random_weights(self, n);
    uint64_t *left = zeros(self, words, sizeof *left);
    for (int k = 0; k < 300; k++) {
        cover.weights = k % 3 == 1 ? weights : NULL;
        cover.keeps_largest = k % 3 == 2;
        for (int w = 0; w < words; w++)
            left[w] = mz_split_mix(&self->random) & mz_full_word(n, w);
        self->kernels->cover(&cover, left, below(self, 1 + n / 6) * (cover.weights ? 6 : 1));
        note(self, left, words * sizeof *left);
    }
}

static void advance(trial *self, const mz_specialist_task *task) {
    mz_specialist *walker = zeros(self, mz_specialist_bytes(task), 1);
    for (int k = 0; k < 20; k++) {
        self->kernels->advance_specialist(task, walker, 200);
        note(self, walker, sizeof *walker + task->graph.words * sizeof(uint64_t));
    }
}

static void class_walks(trial *self, int n) {
    const int width = n % 2 ? 32 : 64, classes = 2 + n / 16;
    const size_t words = mz_padded_words((size_t)classes * width + 1);
    uint64_t *members = zeros(self, classes, sizeof *members);
    for (int k = 0; k < classes; k++)
        members[k] = mz_full_word(1 + below(self, width), 0) << k * width % 64;
    advance(self, &(mz_specialist_task){MZ_CLASS_WALK,
                                        random_conflicts(self, classes * width, words, 4, width),
                                        classes, width, members});
}

static void push_walks(trial *self, int n) {
    mz_conflicts graph = random_conflicts(self, n, mz_padded_words(n), 9, 1);
    int32_t *scaled = zeros(self, n, sizeof *scaled);
    graph.weights = random_weights(self, n);
    for (int v = 0; v < n; v++)
        scaled[v] = (int32_t)graph.weights[v] << 8;
    advance(self, &(mz_specialist_task){MZ_PUSH_WALK, graph, .scaled = scaled});
}

/* The matrix holds powers of two, so that a fused product rounds like any other. */
static void descents(trial *self, int n) {
    const size_t length = mz_padded_order(n);
    float *vectors = zeros(self, 5 * length, sizeof *vectors),
          *panels = zeros(self, length * n, sizeof *panels);
    uint32_t *bits = zeros(self, length * length / 32, sizeof *bits);
    mz_column column = {.n = n,
                        .x = vectors,
                        .gradient = vectors + length,
                        .trial = vectors + 2 * length,
                        .y = vectors + 3 * length,
                        .z = vectors + 4 * length};
    for (int i = 0; i < n; i++) {
        column.x[i] = (float)(1 + below(self, 1000)) / 777;
        for (int j = 0; j < n; j++) {
            panels[mz_panel_entry(n, i, j)] = (float)below(self, 3) / 2;
            bits[mz_column_word(n, i, j / 32)] |= (uint32_t)below(self, 2) << j % 32;
        }
    }
    self->kernels->propose(&column);
    self->kernels->graph_product(bits, &column, zeros(self, 3 * length, sizeof(int32_t)));
    note(self, column.z, n * sizeof *column.z);
    self->kernels->dense_product(panels, &(mz_column *){&column}, 1);
    note(self, column.z, n * sizeof *column.z);
}

static void faces(trial *self, int n) {
    const int count = (int)mz_round_up(n, 16);
    double *numbers = zeros(self, (size_t)2 * count, sizeof *numbers);
    int *positions = zeros(self, count + 16, sizeof *positions);
    for (int k = 0; k < 2 * count; k++)
        numbers[k] = below(self, 7);
    const int found =
        self->kernels->select_candidates(numbers, numbers + count, count, 2, 4, positions);
    note(self, positions, found * sizeof *positions);
}

static void offers(trial *self, int n) {
    int losses[MZ_OFFERS_AT_ONCE], places[MZ_OFFERS_AT_ONCE];
    float noise[MZ_OFFERS_AT_ONCE];
    for (int k = 0; k < MZ_OFFERS_AT_ONCE; k++) {
        losses[k] = below(self, 2 * n) - n / 2;
        noise[k] = (float)(below(self, 9) - 4);
    }
    const int count = self->kernels->list_offers(losses, noise, 50, places);
    note(self, places, count * sizeof *places);
}

int main(void) {
    static void (*const PARTS[])(trial *, int) = {walks,    covers, class_walks, push_walks,
                                                  descents, faces,  offers};
    static const int ORDERS[] = {3, 64, 129, 250, 257, 500, 700};
    int compared = 0, differing = 0;
    for (size_t part = 0; part < MZ_COUNT(PARTS); part++) {
        uint64_t portable = 0;
        for (int isa = MZ_ISA_PORTABLE; isa <= MZ_ISA_NEON; isa++) {
            trial self = {.kernels = mz_kernels_for(isa)};
            if (!self.kernels)
                continue;
            for (size_t k = 0; k < MZ_COUNT(ORDERS); k++)
                PARTS[part](&self, ORDERS[k]);
            mz_pool_free(&self.pool);
            printf("part %zu %-8s %016" PRIx64 "\n", part, self.kernels->name, self.digest);
            portable = isa == MZ_ISA_PORTABLE ? self.digest : portable;
            compared += isa != MZ_ISA_PORTABLE;
            differing += self.digest != portable;
        }
    }
    enum { SKIPPED = 77 };
    return differing ? 1 : compared ? 0 : SKIPPED;
}
