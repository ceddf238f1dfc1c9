#include "support/engines.h"

#include "measure/samples.h"

mz_task random_graph_task(int n, double density, int seed, mz_pool *pool) {
    mz_task task;
    OK(mz_sample_graph, n, density, &(mz_options){.seed = seed}, &task, pool);
    return task;
}

mz_task random_matrix_task(int n, double lift, int seed, mz_pool *pool) {
    mz_task task;
    OK(mz_sample_matrix, n, lift, &(mz_options){.seed = seed}, &task, pool);
    return task;
}

double task_entry(const mz_task *task, int i, int j) {
    if (task->panels)
        return task->panels[mz_panel_entry(task->n, i, j)];
    return i == j ? 0.5 : mz_bit(mz_conflict_row(&task->graph, i), j);
}

double task_value(const mz_task *task, const float *y, double *stationarity) {
    double sum = 0, value = 0, *z = calloc(task->n, sizeof *z);
    for (int i = 0; i < task->n; i++)
        sum += y[i];
    for (int i = 0; i < task->n; i++) {
        for (int j = 0; j < task->n; j++)
            z[i] += task_entry(task, i, j) * y[j] / sum;
        value += z[i] * y[i] / sum;
    }
    *stationarity = 0;
    for (int i = 0; i < task->n; i++)
        *stationarity = fmax(*stationarity, fabs(z[i] - value) * y[i] / sum);
    free(z);
    return value;
}

static void assert_clique(const mz_conflicts *graph, const uint64_t *clique) {
    const size_t words = mz_words_for(graph->n);
    for (int v = 0; (v = mz_next_bit(clique, words, v)) >= 0; v++) {
        assert_true(v < graph->n);
        for (size_t w = 0; w < words; w++)
            assert_int_equal(clique[w] & mz_conflict_row(graph, v)[w], 0);
    }
}

outcome fill_order(mz_engine *engine, const mz_task *task, mz_order order) {
    outcome best = {.start = UINT64_MAX};
    int finished = 0;
    engine->submit(engine, &order);
    for (mz_harvest harvest = {0}; !harvest.filled;) {
        OK(engine->advance, engine, 0, &harvest);
        finished += harvest.finished;
        best.moves += harvest.moves;
        best.evaluations += harvest.evaluations;
        best.descents += harvest.descents;
        if (harvest.point && harvest.start < best.start) {
            best.start = harvest.start;
            memcpy(best.point, harvest.point,
                   MZ_MIN(task->n * sizeof *best.point, sizeof best.point));
        }
        if (harvest.clique && (harvest.value > best.value ||
                               (harvest.value == best.value && harvest.start < best.start))) {
            assert_clique(&task->graph, harvest.clique);
            best.value = harvest.value;
            best.start = harvest.start;
            memcpy(best.clique, harvest.clique, mz_words_for(task->n) * sizeof *best.clique);
        }
    }
    assert_int_equal(finished, order.count);
    return best;
}
