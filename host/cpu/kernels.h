/* The CPU's inner loops. kernel_set.h is compiled once for each instruction set, and the best set
 * that the processor has is chosen at run time. For graphs all give the same bits. */
#pragma once

#include "backend/backend.h"
#include "backend/factor_state.h"

#include "cpu/cover.h"

enum { MZ_TILE = 4 };       /* starts that share one pass over a dense matrix */
enum { MZ_GRAPH_TILE = 8 }; /* and over a graph's */

enum { MZ_OFFERS_AT_ONCE = 256 };

/* One descent, on the `n` coordinates that it has not yet dropped. */
typedef struct mz_column {
    mz_descent descent;
    mz_trial sums;
    int n;
    int alive; /* coordinates that mz_is_alive passed at the last accepted point */
    float *x, *gradient, *trial, *y, *z;
} mz_column;

/* A coordinate is dead once it is negligible and still shrinking. */
static inline int mz_is_alive(float x, float gradient, float largest_y) {
    return (x * x > 1e-5F * largest_y) | (x * gradient < 0);
}

typedef struct mz_core_walk {
    mz_walker walker;
    mz_wheel wheel;
    uint64_t *sets; /* MZ_WALKER_SETS rows */
} mz_core_walk;

/* The rows of `memory` that a walk or a pair needs. */
enum { MZ_WALK_MEMORY_ROWS = 2 * (MZ_MAX_PLANES + MZ_WALK_SCRATCH_SETS) };

/* A vertex enters a face; see stqp/exact/faces.h. The arrays hold `count` candidates, a multiple
 * of 16.
 */
typedef struct mz_face_step {
    int count, depth;
    const int *vertices;
    const double *entering_row;
    const double *const *rows;
    const double *coefficients;
    double offset, inverse_root, scaled_residual, least_pivot, threshold;
    const double *pivots, *residuals;
    double *new_row, *new_pivots, *new_residuals;
} mz_face_step;

typedef struct mz_face_counts {
    int alive, branching;
} mz_face_counts;

typedef struct mz_kernels {
    const char *name;
    /* Sets the trial point, y, and the sums that need no product. */
    void (*propose)(mz_column *column);
    /* z = (conflicts + I/2) y. `scratch` has room for three padded vectors. */
    void (*graph_product)(const uint32_t *columns, mz_column *column, int32_t *scratch);
    /* The same for up to MZ_GRAPH_TILE columns of one length. `scratch` has room for twice that
     * many padded vectors. */
    void (*graph_products)(const uint32_t *bits, mz_column *const *columns, int count,
                           int32_t *scratch);
    /* z = Qy for `count` columns of one length. */
    void (*dense_product)(const float *panels, mz_column *const *columns, int count);
    /* Judges the trial point and moves to it if it is good. False if the descent is done. */
    bool (*step)(mz_column *column, mz_descent_rule rule);
    /* Keeps the `count` rows and columns in the bit set `kept`. `to` may be `from`. */
    void (*restrict_graph)(const uint32_t *from, int n, const uint32_t *kept, int count,
                           uint32_t *to, int32_t *scratch);
    /* As mz_walk, with as many planes as it takes. */
    int (*walk)(const mz_conflicts *graph, void *memory, mz_core_walk *walk, int last_move,
                int64_t goal);
    /* Two walks take the steps that each would take alone, until either comes to a limit or to a
     * clique of over a hundred. Returns those of one. */
    int (*walk_pair)(const mz_conflicts *graph, void *memory, mz_core_walk *pair,
                     mz_walk_limits limits);
    void (*advance_specialist)(const mz_specialist_task *task, mz_specialist *walker, int moves);
    /* Of MZ_OFFERS_AT_ONCE losses, lists the places of those below the temperature times the noise,
     * and counts them. */
    int (*list_offers)(const int *losses, const float *noise, float temperature, int *places);
    mz_face_counts (*extend_face)(const mz_face_step *step);
    /* Lists the living candidates whose residual is at most the threshold, and counts them. */
    int (*select_candidates)(const double *pivots, const double *residuals, int count,
                             double least_pivot, double threshold, int *positions);
    /* `positions` ascend, and `to` may be `from`. */
    void (*gather_candidates)(const double *from, const int *positions, int count, double *to);
    /* Takes out of `left` a set of vertices that holds no clique of more than `gap`. */
    void (*cover)(const mz_cover *graph, uint64_t *left, int64_t gap);
    /* See backend/factor_step.h. */
    void (*factor_begin)(const mz_factor_task *task, const mz_factor_arrays *at, uint64_t seed,
                         uint64_t start);
    void (*factor_prepare)(const mz_factor_task *task, const mz_factor_arrays *at);
    void (*factor_decompose)(const mz_factor_task *task, const mz_factor_arrays *at, int first,
                             int end);
    void (*factor_project)(const mz_factor_task *task, const mz_factor_arrays *at);
} mz_kernels;

extern const mz_kernels mz_portable_kernels, mz_avx2_kernels, mz_avx512_kernels, mz_neon_kernels;

/* The vector instruction sets of this architecture, as a range of mz_isa. */
#ifdef __aarch64__
#define MZ_FIRST_VECTOR_ISA MZ_ISA_NEON
#define MZ_LAST_VECTOR_ISA MZ_ISA_NEON
#else
#define MZ_FIRST_VECTOR_ISA MZ_ISA_AVX2
#define MZ_LAST_VECTOR_ISA MZ_ISA_AVX512
#endif

/* The kernels for an mz_isa, or null if this processor cannot run them. */
const mz_kernels *mz_kernels_for(int isa);
