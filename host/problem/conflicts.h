/* The conflict matrix of a graph: the pairs that cannot stand in one clique. */
#ifndef MZ_PROBLEM_CONFLICTS_H
#define MZ_PROBLEM_CONFLICTS_H

#include "base/bits.h"
#include "base/error.h"
#include "base/pool.h"

enum { MZ_MAX_DENSE = 65535 }; /* vertices: the matrix then takes 512 MiB */

/* Row v holds the vertices that conflict with v, never v itself. Row n is empty and row n + 1 is
 * full. Rows are padded with zeros to whole vectors. */
typedef struct mz_conflicts {
    const uint64_t *rows;
    size_t words;
    int n;
    int most; /* in any row */
} mz_conflicts;

static inline const uint64_t *mz_conflict_row(const mz_conflicts *conflicts, int v) {
    return conflicts->rows + (size_t)v * conflicts->words;
}

/* With `complement`, the edges themselves are the conflicts. The rows come from `pool`. */
mz_code mz_conflicts_of(const mz_graph *graph, bool complement, mz_conflicts *conflicts,
                        mz_pool *pool, mz_error *error);

#endif
