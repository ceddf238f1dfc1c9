#include "backend/task.h"

#include <math.h>
#include <stdlib.h>

/* Above this, descents ignore the weights and leave them to the walks. */
enum { LARGEST_WEIGHTED_FORM = 4096 };

/* Bomze, Pelillo and Stix ("Approximating the maximum weight clique using replicator dynamics"):
 * 1/w_i on the diagonal and 1/w_i + 1/w_j on each conflict make the strict local minima the maximal
 * cliques, each of value 1/weight. Very light vertices are rounded up, to spare single precision.
 */
static mz_code set_weighted_form(mz_task *task, mz_pool *pool, mz_error *error) {
    const mz_conflicts *graph = &task->graph;
    const size_t n = graph->n;
    double *q = calloc((n + 1) * (n + 1), sizeof *q), heaviest = 1;
    if (!q)
        return mz_out_of_memory(error);
    double *inverse = q + n * n;
    for (size_t v = 0; v < n; v++)
        heaviest = fmax(heaviest, (double)graph->weights[v]);
    for (size_t v = 0; v < n; v++)
        inverse[v] = 1 / fmax((double)graph->weights[v], heaviest / 100);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            q[i * n + j] =
                i == j ? inverse[i]
                       : mz_bit(graph->rows + i * graph->words, j) * (inverse[i] + inverse[j]);
    const mz_code code = mz_task_set_matrix(task, graph->n, q, pool, error);
    free(q);
    return code;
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
    *task = (mz_task){.n = n, .graph = graph, .columns = columns};
    return graph.weights && n <= LARGEST_WEIGHTED_FORM ? set_weighted_form(task, pool, error)
                                                       : MZ_OK;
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
    /* The quartic form needs a positive diagonal. Quarters keep the differences finite. */
    const double shift = fmin(least, least_diagonal - (most - least) / 64);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            panels[mz_panel_entry(n, i, j)] =
                most > shift ? (float)((q[(size_t)i * n + j] / 4 - shift) / (most - shift)) : 1;
    task->n = n;
    task->panels = panels;
    return MZ_OK;
}
