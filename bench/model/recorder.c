#include "recorder.h"

#include "base/bits.h"
#include "base/options.h"
#include "base/pool.h"
#include "base/random.h"
#include "cpu/kernels.h"

#include <stdlib.h>
#include <string.h>

void record_walk(mz_conflicts graph, mz_style style, uint64_t start, int moves, record_sink *sink,
                 void *data) {
    const size_t words = mz_padded_words(graph.n);
    mz_pool pool = {0};
    uint64_t *rows, *sets, *scratch;
    MZ_ALLOC(&pool, rows, (graph.n + 2) * words);
    MZ_ALLOC(&pool, sets, MZ_WALKER_SETS * words);
    MZ_ALLOC(&pool, scratch, MZ_WALK_MEMORY_ROWS * words);
    if (pool.failed)
        abort();
    for (int v = 0; v < graph.n + 2; v++)
        memcpy(rows + v * words, mz_conflict_row(&graph, v), mz_words_for(graph.n) * sizeof *rows);
    graph.rows = rows;
    graph.words = words;

    uint32_t random[4];
    mz_philox(1, start, MZ_WALK_BLOCK, 1, random);
    mz_core_walk walk = {mz_walker_begin(style, random[0], random[1], 0, 0), .sets = sets};
    const mz_kernels *kernels = mz_kernels_for(MZ_ISA_AUTO);
    int64_t steps = 0;
    while (walk.walker.moves < moves) {
        const int64_t goal = walk.walker.best + 1;
        steps += kernels->walk(&graph, scratch, &walk, moves, goal);
        if (walk.walker.best >= goal)
            sink(&walk.walker, steps, sets + MZ_SET_BEST * words, data);
    }
    sink(&walk.walker, steps, NULL, data);
    mz_pool_free(&pool);
}
