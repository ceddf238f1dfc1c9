#include "backend/task.h"

#include <math.h>

/* Above this, descents ignore the weights and leave them to the walks. */
enum { LARGEST_WEIGHTED_FORM = 4096 };

/* The most that the heaviest vertex may outweigh another in that form. */
static const float WEIGHT_RATIO = 100;

/* The quartic form needs a positive diagonal: at least this share of the largest entry. */
static const float LEAST_DIAGONAL = 1.0F / 64;

/* No inverse weight is above 1, so no entry is above 2. */
mz_task mz_task_without_layouts(mz_conflicts graph) {
    mz_task task = {.n = graph.n, .graph = graph};
    if (!graph.weights || graph.n > LARGEST_WEIGHTED_FORM)
        return task;
    int64_t least = INT64_MAX, most = 1;
    for (int v = 0; v < graph.n; v++) {
        least = MZ_MIN(least, graph.weights[v]);
        most = MZ_MAX(most, graph.weights[v]);
    }
    mz_weighted_form *form = &task.weighted_form;
    form->lightest = fmaxf((float)least, (float)most / WEIGHT_RATIO);
    form->shift = fmaxf(0, 2 * LEAST_DIAGONAL - mz_inverse_weight(*form, most));
    form->scale = 1 / (2 + form->shift);
    return task;
}

static mz_code lay_out_weighted_form(mz_task *task, mz_pool *pool, mz_error *error) {
    const mz_conflicts *graph = &task->graph;
    const int n = graph->n;
    float *panels, *inverse;
    MZ_ALLOC(pool, panels, mz_padded_order(n) * n);
    MZ_ALLOC(pool, inverse, n);
    if (pool->failed)
        return mz_out_of_memory(error);
    for (int v = 0; v < n; v++)
        inverse[v] = mz_inverse_weight(task->weighted_form, graph->weights[v]);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            panels[mz_panel_entry(n, i, j)] =
                mz_weighted_entry(task->weighted_form, inverse[i], inverse[j], i == j,
                                  mz_bit(mz_conflict_row(graph, i), j));
    task->panels = panels;
    return MZ_OK;
}

mz_code mz_task_for_graph(mz_task *task, mz_conflicts graph, mz_pool *pool, mz_error *error) {
    const int n = graph.n, column_words = (n + 31) / 32;
    uint32_t *columns;
    if (!MZ_ALLOC(pool, columns, mz_column_word(n, 0, column_words)))
        return mz_out_of_memory(error);
    for (int first = 0; first < n; first += 16)
        for (int c = 0; c < column_words; c++)
            for (int i = first; i < MZ_MIN(first + 16, n); i++)
                columns[mz_column_word(n, i, c)] =
                    (uint32_t)(graph.rows[i * graph.words + c / 2] >> c % 2 * 32);
    *task = mz_task_without_layouts(graph);
    task->columns = columns;
    return mz_has_weighted_form(task) ? lay_out_weighted_form(task, pool, error) : MZ_OK;
}

mz_code mz_task_set_matrix(mz_task *task, int n, const double *q, mz_pool *pool, mz_error *error) {
    float *panels;
    if (!MZ_ALLOC(pool, panels, mz_padded_order(n) * n))
        return mz_out_of_memory(error);
    double least = INFINITY, most = -INFINITY, least_diagonal = INFINITY;
    for (size_t k = 0; k < (size_t)n * n; k++) {
        least = MZ_MIN(least, q[k] / 4);
        most = MZ_MAX(most, q[k] / 4);
    }
    for (int i = 0; i < n; i++)
        least_diagonal = MZ_MIN(least_diagonal, q[(size_t)i * n + i] / 4);
    /* Quarters keep the differences finite. */
    const double shift = fmin(least, least_diagonal - (most - least) * LEAST_DIAGONAL);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            panels[mz_panel_entry(n, i, j)] =
                most > shift ? (float)((q[(size_t)i * n + j] / 4 - shift) / (most - shift)) : 1;
    task->n = n;
    task->panels = panels;
    return MZ_OK;
}
