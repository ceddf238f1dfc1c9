/* What the cells of a table show about which of its columns could be the two ends of edges. */
#pragma once

#include "base/pool.h"
#include "io/text/field.h"

/* The first rows of a table. A cell that a row lacks is empty. */
typedef struct mz_grid {
    const mz_span *header; /* or null */
    const mz_span *cells;  /* by rows */
    int rows, width;
} mz_grid;

static inline mz_span mz_grid_cell(const mz_grid *grid, int row, int column) {
    return grid->cells[(size_t)row * grid->width + column];
}

typedef enum mz_cell_kind {
    MZ_NO_CELLS,
    MZ_INTEGERS,
    MZ_FRACTIONS,
    MZ_WORDS_AND_NAMES
} mz_cell_kind;

typedef struct mz_column {
    mz_cell_kind kind; /* of most of its cells; but one fraction among numbers is enough */
    int filled, distinct;
    bool counts_rows; /* from 0 or 1 */
    uint64_t *keys;   /* a hash of the cell in each row, or 0 */
    uint64_t *set;    /* the distinct ones, ascending */
} mz_column;

typedef struct mz_evidence {
    const mz_grid *grid;
    mz_column *columns;
    uint64_t *scratch;
} mz_evidence;

/* The graph that two columns would give. */
typedef struct mz_reading {
    int ends[2];
    int vertices;
    int shared; /* the vertices that occur in both columns */
    int faults; /* loops, and rows that repeat another */
} mz_reading;

/* A lack of memory shows in the pool. */
void mz_gather_evidence(mz_evidence *self, const mz_grid *grid, mz_pool *pool);
mz_reading mz_try_reading(const mz_evidence *self, int first, int second);

/* How many distinct values of `column` are vertices in the reading. */
int mz_count_vertices_in(const mz_evidence *self, const mz_reading *reading, int column);

bool mz_counts_rows(const mz_grid *grid, int column);

/* Whether the first two columns are "k, k + 1" in every row but one, as a path or a cycle is. */
bool mz_is_numbered_path(const mz_grid *grid);

static inline bool mz_is_all_distinct(const mz_column *column) {
    return column->distinct == column->filled;
}

static inline bool mz_holds_numbers(const mz_column *column) {
    return column->kind == MZ_INTEGERS || column->kind == MZ_FRACTIONS;
}
