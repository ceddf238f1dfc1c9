/* The passes of a descent over its vectors and its matrix. The including file first defines
 *
 *     mz_floats                          its vector of floats, and floats_fma(a, b, c) = a b + c
 *     add_selected(bits, y, sums, rows)  sums[i] += the y[j], j < 32, with bit j set in bits[i]
 *     keep_selected(from, mask, to)      packs those of 32 words whose bit is set, and returns the
 *                                        end; it may write a vector beyond
 *
 * Sums run in SUM_LANES fixed lanes whatever the vector width, so all widths round alike. */
#pragma once

#include "cpu/kernels.h"

#include <string.h>

enum { SUM_LANES = 32 };

/* Kept as a loop, the lanes become vectors; unrolled first, they would not. */
#define FOR_ENTRIES(i, lane, n)                                  \
    for (size_t base = 0; base < (size_t)(n); base += SUM_LANES) \
    _Pragma("GCC unroll 1")                                      \
        _Pragma("GCC ivdep") for (size_t lane = 0, i = base; (lane) < SUM_LANES; (lane)++, (i)++)

MZ_INLINE float total(float lanes[SUM_LANES]) {
    for (int i = 0; i < 16; i++)
        lanes[i] += lanes[i + 16];
    for (int i = 0; i < 8; i++)
        lanes[i] += lanes[i + 8];
    for (int i = 0; i < 4; i++)
        lanes[i] += lanes[i + 4];
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

static void propose(mz_column *column) {
    const float *restrict x = column->x, *restrict gradient = column->gradient;
    float *restrict trial = column->trial, *restrict y = column->y;
    const float step = column->descent.step;
    float s[SUM_LANES] = {0}, squares[SUM_LANES] = {0};
    int32_t largest[SUM_LANES] = {0}; /* floats that are not negative order as their bits do */
    FOR_ENTRIES(i, lane, column->n) {
        trial[i] = x[i] - step * gradient[i];
        const float square = y[i] = trial[i] * trial[i];
        int32_t bits;
        memcpy(&bits, &square, sizeof bits);
        s[lane] += square;
        squares[lane] += square * square;
        largest[lane] = MZ_MAX(largest[lane], bits);
    }
    int32_t top = 0;
    for (int lane = 0; lane < SUM_LANES; lane++)
        top = MZ_MAX(top, largest[lane]);
    column->sums = (mz_trial){.s = total(s), .squares = total(squares)};
    memcpy(&column->sums.largest, &top, sizeof top);
}

MZ_INLINE float fixed_scale(const mz_column *column) {
    return 0x1p30F / MZ_MAX(column->sums.s, 1e-20F);
}

/* In fixed point with sum y = 2^30. Integer sums are exact in any order, so each instruction set
 * may group the bits into table look-ups as suits it. */
static void graph_product(const uint32_t *columns, mz_column *column, int32_t *scratch) {
    const int n = column->n, rows = (int)mz_round_up(n, SUM_LANES);
    const float *restrict y = column->y;
    float *restrict z = column->z;
    int32_t *restrict fixed = scratch, *restrict sums = scratch + rows;
    const float scale = fixed_scale(column), unit = 1 / scale;
    for (int i = 0; i < rows; i++) {
        fixed[i] = (int32_t)(y[i] * scale);
        sums[i] = 0;
    }
    for (int c = 0; 32 * c < n; c++)
        add_selected(columns + mz_column_word(n, 0, c), fixed + (size_t)32 * c, sums, rows);
    for (int i = 0; i < rows; i++)
        z[i] = (float)sums[i] * unit + y[i] / 2;
}

/* One entry of each column of a tile. */
typedef int32_t tile_entry __attribute__((vector_size(4 * MZ_GRAPH_TILE), may_alias));

/* Tabulates the sums of all subsets of each few of the 32 entries of y, so that five look-ups add a
 * word of the matrix to every column. The tables fit the first cache. */
MZ_INLINE void add_selected_to_tile(const uint32_t *bits, const tile_entry *y, tile_entry *sums,
                                    int rows) {
    static const int FIRST_BITS[] = {0, 7, 14, 20, 26, 32};
    tile_entry tables[5][128];
    for (int t = 0; t < 5; t++) {
        tables[t][0] = (tile_entry){0};
        for (int j = FIRST_BITS[t], known = 1; j < FIRST_BITS[t + 1]; j++, known *= 2) {
            const tile_entry added = y[j];
            for (int subset = 0; subset < known; subset++)
                tables[t][known + subset] = tables[t][subset] + added;
        }
    }
    for (int i = 0; i < rows; i++) {
        const uint32_t word = bits[i];
        sums[i] += (tables[0][word & 127] + tables[1][word >> 7 & 127]) +
                   (tables[2][word >> 14 & 63] + tables[3][word >> 20 & 63]) +
                   tables[4][word >> 26];
    }
}

/* The tables pay from a few columns on; but not with AVX-512, whose own look-ups are as wide. */
static void graph_products(const uint32_t *bits, mz_column *const *columns, int count,
                           int32_t *scratch) {
    const int n = columns[0]->n, rows = (int)mz_round_up(n, SUM_LANES);
    if (count < 4 || n < 256 || sizeof(mz_floats) > sizeof(tile_entry)) {
        for (int b = 0; b < count; b++)
            graph_product(bits, columns[b], scratch);
        return;
    }
    tile_entry *fixed = memset(scratch, 0, 2 * rows * sizeof *fixed), *sums = fixed + rows;
    for (int b = 0; b < count; b++) {
        const float scale = fixed_scale(columns[b]), *y = columns[b]->y;
        for (int i = 0; i < rows; i++)
            fixed[i][b] = (int32_t)(y[i] * scale);
    }
    for (int c = 0; 32 * c < n; c++)
        add_selected_to_tile(bits + mz_column_word(n, 0, c), fixed + (size_t)32 * c, sums, rows);
    for (int b = 0; b < count; b++) {
        const float unit = 1 / fixed_scale(columns[b]), *y = columns[b]->y;
        for (int i = 0; i < rows; i++)
            columns[b]->z[i] = (float)sums[i][b] * unit + y[i] / 2;
    }
}

/* A strip of a panel times `count` columns, with all the sums in registers. */
MZ_INLINE void multiply_strip(const float *strip, mz_column *const *columns, int count,
                              size_t offset) {
    enum { WIDTH = sizeof(mz_floats) / sizeof(float) };
    mz_floats sums[MZ_TILE][STRIP_VECTORS] = {0};
    for (int i = 0; i < columns[0]->n; i++, strip += MZ_PANEL)
        for (int v = 0; v < STRIP_VECTORS; v++)
            for (int b = 0; b < count; b++)
                sums[b][v] = floats_fma(
                    columns[b]->y[i], *(const mz_floats *)(strip + (size_t)v * WIDTH), sums[b][v]);
    for (int b = 0; b < count; b++)
        for (int v = 0; v < STRIP_VECTORS; v++)
            *(mz_floats *)(columns[b]->z + offset + (size_t)v * WIDTH) = sums[b][v];
}

static void dense_product(const float *panels, mz_column *const *columns, int count) {
    enum { STRIP = STRIP_VECTORS * sizeof(mz_floats) / sizeof(float) };
    const int n = columns[0]->n;
    for (int j = 0; j < (int)mz_round_up(n, SUM_LANES); j += STRIP) {
        const float *strip = panels + mz_panel_entry(n, 0, j);
        int b = 0;
        for (; b + MZ_TILE <= count; b += MZ_TILE)
            multiply_strip(strip, columns + b, MZ_TILE, j);
        for (; b < count; b++)
            multiply_strip(strip, columns + b, 1, j);
    }
}

static bool step(mz_column *column, mz_descent_rule rule) {
    const float *restrict y = column->y, *restrict z = column->z;
    float *restrict trial = column->trial, *restrict gradient = column->gradient;
    float q[SUM_LANES] = {0};
    FOR_ENTRIES(i, lane, column->n) {
        q[lane] += y[i] * z[i];
    }
    column->sums.q = total(q);
    mz_slope slope;
    const mz_verdict verdict = mz_descent_judge(&column->descent, rule, column->sums, &slope);
    if (verdict != MZ_ACCEPT)
        return verdict == MZ_RETRY;

    const float largest = column->sums.largest;
    float squares[SUM_LANES] = {0}, overlap[SUM_LANES] = {0};
    int alive[SUM_LANES] = {0};
    FOR_ENTRIES(i, lane, column->n) {
        const float fresh = mz_gradient(slope, trial[i], z[i]);
        squares[lane] += fresh * fresh;
        overlap[lane] += fresh * gradient[i];
        alive[lane] += mz_is_alive(trial[i], fresh, largest);
        gradient[i] = fresh;
    }
    column->trial = column->x;
    column->x = trial;
    column->alive = 0;
    for (int lane = 0; lane < SUM_LANES; lane++)
        column->alive += alive[lane];
    return mz_descent_turn(&column->descent, rule, column->sums, slope, total(squares),
                           total(overlap));
}

/* Packing the bits of a word under a mask takes five shifts, by 1, 2, 4, 8 and 16: a bit takes
 * those that add up to the number of gaps below it. */
static void plan_packing(uint32_t mask, uint32_t movers[5]) {
    for (int stage = 0; stage < 5; stage++)
        movers[stage] = 0;
    for (int rank = 0; mask; mask &= mask - 1, rank++) {
        const int bit = __builtin_ctz(mask), gaps = bit - rank;
        for (int stage = 0; stage < 5; stage++)
            movers[stage] |= (uint32_t)(gaps >> stage & 1) << (bit - (gaps & ((1 << stage) - 1)));
    }
}

static void restrict_graph(const uint32_t *from, int n, const uint32_t *kept, int count,
                           uint32_t *to, int32_t *scratch) {
    const int rows = (int)mz_padded_order(count);
    uint32_t *restrict words = (uint32_t *)scratch, *restrict pending = words + rows + 16;
    memset(pending, 0, rows * sizeof *pending);
    for (int c = 0, k = 0; k < count; c++) {
        const int done = k / 32, filled = k % 32;
        const uint32_t mask = kept[c];
        if (!mask)
            continue;
        uint32_t movers[5], *end = words;
        plan_packing(mask, movers);
        k += __builtin_popcount(mask);
        for (int i = 0; i < n; i += 32)
            end = keep_selected(from + mz_column_word(n, i, c), kept[i / 32], end);
        memset(words + count, 0, (rows - count) * sizeof *words);
        for (int i = 0; i < rows; i++) {
            uint32_t word = words[i] & mask;
            for (int stage = 0; stage < 5; stage++)
                word = (word & ~movers[stage]) | (word & movers[stage]) >> (1 << stage);
            pending[i] |= word << filled;
            words[i] = word >> 1 >> (31 - filled); /* what spills into the next word */
        }
        if (k / 32 > done) {
            memcpy(to + mz_column_word(count, 0, done), pending, rows * sizeof *pending);
            memcpy(pending, words, rows * sizeof *pending);
        }
    }
    if (count % 32)
        memcpy(to + mz_column_word(count, 0, count / 32), pending, rows * sizeof *pending);
}
