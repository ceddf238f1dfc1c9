/* The body of a set of kernels. Beside the vector that walk_step.h asks for, the including file
 * defines MZ_KERNEL_SET, MZ_KERNEL_NAME and the primitives that these headers list. */
#include "cpu/branch_kernels.h"
#include "cpu/descent_kernels.h"
#include "cpu/face_kernels.h"
#include "cpu/factor_kernels.h"

#include <string.h>

MZ_INLINE mz_lanes lanes_load(const uint64_t *words, int i) {
    mz_lanes vector;
    memcpy(&vector, words + (size_t)i * MZ_LANE_WORDS, sizeof vector);
    return vector;
}

MZ_INLINE void lanes_store(uint64_t *words, int i, mz_lanes vector) {
    memcpy(words + (size_t)i * MZ_LANE_WORDS, &vector, sizeof vector);
}

MZ_INLINE uint64_t lanes_word(const mz_lanes *set, int vectors, int w) {
    (void)vectors;
    uint64_t word;
    memcpy(&word, (const char *)set + (size_t)w * sizeof word, sizeof word);
    return word;
}

/* On the whole vector, since a narrow store would stall the wide load that follows it. */
MZ_INLINE void lanes_flip(mz_lanes *set, int vectors, int v, bool on) {
    (void)vectors;
    const unsigned w = (unsigned)v / 64;
    set[w / MZ_LANE_WORDS] ^= lanes_one(w % MZ_LANE_WORDS, (uint64_t)on << (unsigned)v % 64);
}

MZ_INLINE int lowest_bit(uint64_t word) {
    return __builtin_ctzll(word);
}

MZ_INLINE int wheel_get(const mz_wheel *wheel, unsigned slot) {
    return wheel->slots[slot];
}

MZ_INLINE void wheel_put(mz_wheel *wheel, unsigned slot, int v) {
    wheel->slots[slot] = v;
}

#include "backend/walk_step.h"

/* The fewer the planes the faster the move, so a walk takes on more only as its clique grows. */
static void walk(const mz_conflicts *graph, void *memory, mz_walker *walker, mz_wheel *wheel,
                 uint64_t *sets, int last_move, int64_t goal) {
    const int vectors = (graph->n + 64 * MZ_LANE_WORDS - 1) / (64 * MZ_LANE_WORDS);
#define WALK_WITH(planes)                                     \
    if (walker->moves < last_move && walker->best < goal &&   \
        mz_planes_suffice(planes, graph->most, walker->size)) \
    mz_walk(*graph, vectors, planes, memory, walker, wheel, sets, last_move, goal)
    WALK_WITH(5);
    WALK_WITH(7);
    WALK_WITH(10);
    WALK_WITH(MZ_MAX_PLANES);
}

const mz_kernels MZ_KERNEL_SET = {
    .name = MZ_KERNEL_NAME,
    .propose = propose,
    .graph_product = graph_product,
    .dense_product = dense_product,
    .step = step,
    .restrict_graph = restrict_graph,
    .walk = walk,
    .extend_face = extend_face,
    .select_candidates = select_candidates,
    .gather_candidates = gather_candidates,
    .branch = branch,
    .factor_begin = mz_factor_begin,
    .factor_prepare = mz_factor_prepare,
    .factor_project = mz_factor_project,
};
