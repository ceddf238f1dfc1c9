#include "io/graph/column_evidence.h"

#include "io/graph/labels.h"
#include "io/text/cells.h"
#include "io/text/real.h"

#include <math.h>
#include <stdlib.h>

/* Tables that were joined count their rows anew, so only the first rows are asked to count. */
enum { COUNTED_ROWS = 64 };

static uint64_t mix(uint64_t key, uint64_t more) {
    uint64_t state = key ^ more;
    return mz_split_mix(&state);
}

/* Never 0. "3" and "3.0" are one label. */
static uint64_t key_of(mz_span cell) {
    int64_t number;
    if (mz_label_is_integer(cell, &number))
        return mix(0, (uint64_t)number) | 1;
    uint64_t key = UINT64_MAX;
    for (const char *at = cell.at; at < cell.end; at++)
        key = mix(key, (unsigned char)*at);
    return key | 1;
}

static int ascending(const void *a, const void *b) {
    const uint64_t first = *(const uint64_t *)a;
    const uint64_t second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

/* Sorts the keys, drops the repeats, and counts the rest. */
static int make_set(uint64_t *keys, int count) {
    int distinct = 0;
    qsort(keys, count, sizeof *keys, ascending);
    for (int k = 0; k < count; k++)
        if (!distinct || keys[k] != keys[distinct - 1])
            keys[distinct++] = keys[k];
    return distinct;
}

static mz_cell_kind kind_of_cell(mz_span cell) {
    int64_t number;
    mz_real real;
    if (mz_field_integer(cell, &number))
        return MZ_INTEGERS;
    if (!mz_span_length(cell) || mz_marks_a_gap(cell))
        return MZ_NO_CELLS;
    if (!mz_field_real(cell, &real))
        return MZ_WORDS_AND_NAMES;
    return real.value == floor(real.value) ? MZ_INTEGERS : MZ_FRACTIONS;
}

bool mz_counts_rows(const mz_grid *grid, int column) {
    int64_t first;
    int64_t number;
    if (!grid->rows || !mz_field_integer(mz_grid_cell(grid, 0, column), &first))
        return false;
    if (first != 0 && first != 1)
        return false;
    for (int row = 1; row < MZ_MIN(grid->rows, COUNTED_ROWS); row++)
        if (!mz_field_integer(mz_grid_cell(grid, row, column), &number) || number != first + row)
            return false;
    return true;
}

static void study_column(const mz_grid *grid, int index, mz_column *column) {
    int kinds[MZ_WORDS_AND_NAMES + 1] = {0};
    for (int row = 0; row < grid->rows; row++) {
        const mz_span cell = mz_grid_cell(grid, row, index);
        kinds[kind_of_cell(cell)]++;
        if (!mz_span_length(cell))
            continue;
        column->keys[row] = key_of(cell);
        column->set[column->filled++] = column->keys[row];
    }
    if (kinds[MZ_WORDS_AND_NAMES] > kinds[MZ_INTEGERS] + kinds[MZ_FRACTIONS])
        column->kind = MZ_WORDS_AND_NAMES;
    else if (kinds[MZ_FRACTIONS])
        column->kind = MZ_FRACTIONS;
    else if (kinds[MZ_INTEGERS])
        column->kind = MZ_INTEGERS;
    column->distinct = make_set(column->set, column->filled);
    column->counts_rows = mz_counts_rows(grid, index);
}

void mz_gather_evidence(mz_evidence *self, const mz_grid *grid, mz_pool *pool) {
    *self = (mz_evidence){.grid = grid};
    MZ_ALLOC(pool, self->scratch, grid->rows);
    MZ_ALLOC(pool, self->columns, grid->width);
    for (int k = 0; k < grid->width && !pool->failed; k++) {
        mz_column *column = self->columns + k;
        MZ_ALLOC(pool, column->keys, grid->rows);
        MZ_ALLOC(pool, column->set, grid->rows);
        if (!pool->failed)
            study_column(grid, k, column);
    }
}

static bool holds(const mz_column *column, uint64_t key) {
    return bsearch(&key, column->set, column->distinct, sizeof key, ascending);
}

mz_reading mz_try_reading(const mz_evidence *self, int first, int second) {
    const mz_column *from = self->columns + first;
    const mz_column *to = self->columns + second;
    mz_reading reading = {.ends = {first, second}};
    int edges = 0;
    for (int k = 0; k < from->distinct; k++)
        reading.shared += holds(to, from->set[k]);
    reading.vertices = from->distinct + to->distinct - reading.shared;
    for (int row = 0; row < self->grid->rows; row++) {
        if (!from->keys[row] || !to->keys[row])
            continue;
        if (from->keys[row] == to->keys[row])
            reading.faults++;
        else
            self->scratch[edges++] = mix(mix(0, from->keys[row]), to->keys[row]);
    }
    reading.faults += edges - make_set(self->scratch, edges);
    return reading;
}

int mz_count_vertices_in(const mz_evidence *self, const mz_reading *reading, int column) {
    const mz_column *other = self->columns + column;
    int count = 0;
    for (int k = 0; k < other->distinct; k++)
        count += holds(self->columns + reading->ends[0], other->set[k]) ||
                 holds(self->columns + reading->ends[1], other->set[k]);
    return count;
}

bool mz_is_numbered_path(const mz_grid *grid) {
    int others = 0;
    for (int row = 0; row < MZ_MIN(grid->rows, COUNTED_ROWS); row++) {
        int64_t from;
        int64_t to;
        others += !mz_field_integer(mz_grid_cell(grid, row, 0), &from) ||
                  !mz_field_integer(mz_grid_cell(grid, row, 1), &to) || from == INT64_MAX ||
                  to != from + 1;
    }
    return grid->rows && others < 2 &&
           !mz_spans_equal(mz_grid_cell(grid, 0, 0), mz_grid_cell(grid, 0, 1));
}
