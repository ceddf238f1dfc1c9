#include "base/random.h"
#include "cuda/harness.h"
#include "measure/measure.h"

/* Distances in the 1-norm between points of the simplex, after STEPS evaluations. */
enum { STEPS = 4 };
static const double SINGLE_TOLERANCE = 1e-4, HALF_TOLERANCE = 5e-3;

static double dot(const double *a, const double *b, int n) {
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

/* A descent with every vector, product and sum in double precision. Returns y. */
static const double *reference_descent(const mz_task *task, mz_request request, mz_pool *pool) {
    const int n = task->n;
    double *x = mz_pool_alloc(pool, (size_t)6 * n, sizeof *x), *g = x + n, *trial = g + n;
    double *y = trial + n, *z = y + n, *fresh = z + n;
    mz_random random = mz_random_stream(request.seed, request.first);
    for (int i = 0; i < n; i++)
        x[i] = ((mz_random_word(&random) >> 8) + 1) / 16777216.0;
    const double norm = sqrt(dot(x, x, n));
    for (int i = 0; i < n; i++)
        x[i] /= norm;
    const mz_descent_rule rule = {request.form, !task->panels, 1e-4F, request.evaluations};
    mz_descent descent = {0};
    for (mz_verdict verdict = MZ_RETRY; verdict != MZ_GIVE_UP;) {
        double largest = 0;
        for (int i = 0; i < n; i++) {
            trial[i] = x[i] - descent.step * g[i];
            y[i] = trial[i] * trial[i];
            largest = fmax(largest, y[i]);
            z[i] = 0;
        }
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                z[i] += task_entry(task, i, j) * y[j];
        const mz_trial sums = {(float)dot(trial, trial, n), (float)dot(y, z, n),
                               (float)dot(y, y, n), (float)largest};
        mz_slope slope;
        if ((verdict = mz_descent_judge(&descent, rule, sums, &slope)) != MZ_ACCEPT)
            continue;
        for (int i = 0; i < n; i++)
            fresh[i] = trial[i] * (slope.a * z[i] + slope.b);
        if (!mz_descent_turn(&descent, rule, sums, slope, (float)dot(fresh, fresh, n),
                             (float)dot(fresh, g, n)))
            verdict = MZ_GIVE_UP;
        memcpy(x, trial, n * sizeof *x);
        memcpy(g, fresh, n * sizeof *g);
    }
    for (int i = 0; i < n; i++)
        y[i] = x[i] * x[i];
    return y;
}

static double distance_to_reference(const mz_task *task, mz_request request, mz_pool *pool) {
    const double *truth = reference_descent(task, request, pool);
    const outcome gpu = on_gpu(task, 1, request);
    double truth_sum = 0, gpu_sum = 0, apart = 0;
    for (int i = 0; i < task->n; i++) {
        truth_sum += truth[i];
        gpu_sum += gpu.point[i];
    }
    for (int i = 0; i < task->n; i++)
        apart += fabs(truth[i] / truth_sum - gpu.point[i] / gpu_sum);
    return apart;
}

TEST(starts_come_from_the_streams_of_the_host) {
    mz_pool pool = {0};
    const mz_task task = random_matrix_task(259, 0, 1, &pool);
    const mz_request request = {0x100000002, 0x300000004, 1, MZ_QUOTIENT, .evaluations = 1};
    assert_near(distance_to_reference(&task, request, &pool), 0, 2e-7);
    mz_pool_free(&pool);
}

TEST(steps_agree_with_double_precision) {
    static const int ORDERS[] = {1, 3, 63, 65, 257, 1023, 2049, 4000};
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        mz_pool pool = {0};
        const int n = ORDERS[k];
        const mz_task graph = random_graph_task(n, 0.6, 1, &pool);
        const mz_task matrix = n < 4000 ? random_matrix_task(n, 0.5, 1, &pool) : graph;
        for (mz_form form = MZ_QUOTIENT; form < (n < 2000 ? MZ_NO_DESCENT : MZ_QUARTIC); form++) {
            const mz_request request = {1, k, 1, form, .evaluations = STEPS};
            assert_near(distance_to_reference(&graph, request, &pool), 0, HALF_TOLERANCE);
            if (matrix.panels)
                assert_near(distance_to_reference(&matrix, request, &pool), 0, SINGLE_TOLERANCE);
        }
        mz_pool_free(&pool);
    }
}

/* A wide batch refills its columns and is packed as it drains; one column does neither. */
TEST(a_request_gives_what_its_starts_give_alone) {
    enum { STARTS = 70 };
    mz_pool pool = {0};
    const mz_task task = random_matrix_task(45, 0.5, 2, &pool);
    mz_engine *engine;
    OK(open_on_gpu, &task, &(mz_engine_settings){.batch = 1}, &engine);
    double least = INFINITY, stationarity;
    int64_t evaluations = 0;
    for (int start = 0; start < STARTS; start++) {
        const outcome alone = run_request(engine, &task, (mz_request){1, start, 1, MZ_QUOTIENT});
        least = fmin(least, task_value(&task, alone.point, &stationarity));
        assert_near(stationarity, 0, 1e-4);
        evaluations += alone.evaluations;
    }
    engine->close(engine);
    const outcome together = on_gpu(&task, 40, (mz_request){1, 0, STARTS, MZ_QUOTIENT});
    assert_int_equal(together.descents, STARTS);
    assert_near(task_value(&task, together.point, &stationarity), least, 1e-5);
    /* Real cuBLAS rounds differently for another shape. */
    assert_near((double)together.evaluations, (double)evaluations,
                emulator ? 0 : 0.2 * evaluations);
    mz_pool_free(&pool);
}

TEST(whole_descents_in_half_precision_end_on_cliques) {
    mz_pool pool = {0};
    const mz_task task = random_graph_task(260, 0.7, 3, &pool);
    for (mz_form form = MZ_QUOTIENT; form < MZ_NO_DESCENT; form++) {
        const outcome best = on_gpu(&task, 3, (mz_request){1, 0, 6, form});
        int support[260], size = 0;
        float largest = 0;
        for (int v = 0; v < task.n; v++)
            largest = fmaxf(largest, best.point[v]);
        for (int v = 0; v < task.n; v++)
            if (best.point[v] > largest / 5)
                support[size++] = v;
        for (int i = 0; i < size; i++)
            for (int j = 0; j < i; j++)
                assert_true(task_entry(&task, support[i], support[j]) == 0);
        assert_in_range(size, 14, 20);
        assert_in_range(best.evaluations, 6 * 10, 6 * 200);
    }
    mz_pool_free(&pool);
}

static void assert_same_end(const mz_task *task, const outcome *bulk, const outcome *alone) {
    double stationarity;
    const double value = task_value(task, alone->point, &stationarity);
    assert_near(task_value(task, bulk->point, &stationarity), value, 1e-4 * value);
    if (emulator) { /* real cuBLAS rounds differently for another shape */
        assert_int_equal(bulk->start, alone->start);
        assert_memory_equal(bulk->point, alone->point, task->n * sizeof *bulk->point);
    }
}

/* Graphs, with weights and without, and matrices of two padded orders, with more starts than
 * columns and with fewer. */
TEST(tasks_that_share_products_end_as_they_do_alone) {
    static const int ORDERS[] = {40, 64, 70, 17, 100, 50, 33, 128, 45, 20, 90};
    static outcome together[MZ_COUNT(ORDERS)], alone[MZ_COUNT(ORDERS)];
    mz_pool pool = {0};
    mz_task tasks[MZ_COUNT(ORDERS)];
    mz_request requests[MZ_COUNT(ORDERS)];
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        const mz_graph_sample sample = {ORDERS[k], 0.6, .weighted = k >= 8};
        if (k % 2)
            tasks[k] = random_matrix_task(ORDERS[k], 0.5, (int)k, &pool);
        else
            OK(mz_sample_graph_with, sample, &(mz_options){.seed = (int)k}, tasks + k, &pool);
        requests[k] = (mz_request){1, 100 * k, k == 3 ? 32 : 3 + (int)k,
                                   k % 3 ? MZ_QUOTIENT : MZ_QUARTIC, .task = tasks + k};
        alone[k] = on_gpu(tasks + k, 8, requests[k]);
    }
    for (int repeatable = 0; repeatable < 2; repeatable++) {
        mz_engine *engine;
        OK(open_on_gpu, NULL, (&(mz_engine_settings){.batch = 96, .repeatable = repeatable}),
           &engine);
        run_requests(engine, requests, MZ_COUNT(ORDERS), together);
        engine->close(engine);
        for (size_t k = 0; k < MZ_COUNT(ORDERS); k++)
            assert_same_end(tasks + k, together + k, alone + k);
    }
    assert_true(!emulator || emulator->batched_products > 0);
    mz_pool_free(&pool);
}

RUN_GPU_TESTS(GPU_CASE(starts_come_from_the_streams_of_the_host),
              GPU_CASE(steps_agree_with_double_precision),
              GPU_CASE(a_request_gives_what_its_starts_give_alone),
              GPU_CASE(tasks_that_share_products_end_as_they_do_alone),
              GPU_CASE(whole_descents_in_half_precision_end_on_cliques))
