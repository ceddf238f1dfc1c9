/* A problem in the form that devices take. It is made once, and shared by all of them. */
#pragma once

#include "backend/walker.h"
#include "backend/weighted_form.h"
#include "base/error.h"
#include "base/pool.h"

enum { MZ_PANEL = 64 };

typedef struct mz_task {
    int n;
    mz_conflicts graph; /* null rows: a matrix alone, whose descents end in points */

    /* Descents minimise y'Qy. A graph's Q is its weighted form, or else its conflict matrix plus
     * I/2. A GPU makes that from the rows, and a core needs one of the two layouts. */
    mz_weighted_form weighted_form;
    const uint32_t *columns; /* the conflict matrix; see mz_column_word */
    const float *panels;     /* Q with entries in [0, 1]; see mz_panel_entry */

    /* If this is set, starts are factorizations, and only n of the above counts. */
    const struct mz_factor_task *factor;
} mz_task;

/* Descents pad their vectors with zeros to this length. */
static inline size_t mz_padded_order(int n) {
    return mz_round_up((size_t)n, MZ_PANEL);
}

/* Where the bits 32c to 32c + 31 of row i lie, for a matrix of order n. */
static inline size_t mz_column_word(int n, int i, int c) {
    return (size_t)c * mz_padded_order(n) + (size_t)i;
}

/* Where entry (i, j) lies: the matrix is cut into panels of 64 columns, each stored by rows. */
static inline size_t mz_panel_entry(int n, int i, int j) {
    return ((size_t)(j / MZ_PANEL) * (size_t)n + (size_t)i) * MZ_PANEL + (size_t)(j % MZ_PANEL);
}

/* The task of a graph for a GPU, or for walks alone. */
mz_task mz_task_without_layouts(mz_conflicts graph);

static inline bool mz_has_weighted_form(const mz_task *task) {
    return task->weighted_form.scale > 0;
}

/* The task of a graph for any device. Its layouts come from `pool`. */
mz_code mz_task_for_graph(mz_task *task, mz_conflicts graph, mz_pool *pool, mz_error *error);

/* Gives the task a symmetric matrix, shifted and scaled, which moves none of its minimisers. */
mz_code mz_task_set_matrix(mz_task *task, int n, const double *q, mz_pool *pool, mz_error *error);
