/* Whole runs, through the public functions. */
#include "base/threads.h"
#include "cuda/harness.h"
#include "problem/result.h"
#include "support/cliques.h"
#include "support/simplex.h"

TEST(a_run_on_the_gpu_alone_finds_the_optimum) {
    static const char *const METHODS[] = {"quotient", "quartic", "penalty", "walk"};
    for (int seed = 0; seed < 4; seed++) {
        mz_graph *graph = generated_graph(seed, "gnp 61 0.6");
        mz_result *result = solved_clique(
            graph, gpu_options("device=cuda:0 starts=11 batch=2 walk-moves=200 method=%s %s",
                               METHODS[seed], seed % 2 ? "complement" : ""));
        assert_int_equal(result->exact_value, brute_force_clique(graph, seed % 2, NULL));
        assert_string_equal(result->device, "cuda:0");
        assert_int_equal(result->starts, 11);
        mz_result_free(result);
        mz_graph_free(graph);
    }
}

TEST(weighted_walks_and_shared_launches_match_the_cpu) {
    static const char *const SETTINGS[] = {"", "weighted", "complement"};
    static const int ORDERS[] = {70, 0, 33, 1024, 1, 200, 1025};
    static int64_t weights[1025];
    mz_graph *graphs[MZ_COUNT(ORDERS)];
    for (size_t v = 0; v < MZ_COUNT(weights); v++)
        weights[v] = (int64_t)(v * v % 97 + 1);
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        graphs[k] = generated_graph((int)k, "gnp %d 0.6", ORDERS[k]);
        OK(mz_graph_set_weights, graphs[k], weights, NULL);
    }
    for (size_t s = 0; s < MZ_COUNT(SETTINGS); s++) {
        mz_result *results[MZ_COUNT(ORDERS)];
        mz_options *options =
            gpu_options("device=cuda method=walk starts=5 walk-moves=90 batch=2 %s", SETTINGS[s]);
        OK(mz_cliques, (const mz_graph *const *)graphs, MZ_COUNT(ORDERS), options, results);
        for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
            mz_result *cpu = solved_clique(
                graphs[k], options_from("method=walk starts=5 walk-moves=90 %s", SETTINGS[s]));
            assert_int_equal(results[k]->exact_value, cpu->exact_value);
            assert_memory_equal(results[k]->vertices, cpu->vertices, cpu->size * sizeof(int));
            if (ORDERS[k])
                assert_contains(results[k]->device, "cuda:");
            mz_result_free(cpu);
            mz_result_free(results[k]);
        }
        mz_options_free(options);
    }
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++)
        mz_graph_free(graphs[k]);
}

TEST(walks_give_one_answer_on_the_cpu_and_on_any_number_of_gpus) {
    static const char *const DEVICES[] = {"cuda:0", "cuda"};
    static const char *const SETTINGS = "method=walk starts=40 walk-moves=60 batch=2 target=33";
    mz_graph *graph = generated_graph(1, "gnp 150 0.9");
    mz_result *cpu = solved_clique(graph, options_from("device=cpu %s", SETTINGS));
    for (size_t i = 0; i < MZ_COUNT(DEVICES); i++) {
        mz_result *gpu = solved_clique(graph, gpu_options("device=%s %s", DEVICES[i], SETTINGS));
        assert_int_equal(gpu->size, cpu->size);
        assert_memory_equal(gpu->vertices, cpu->vertices, cpu->size * sizeof(int));
        assert_int_equal(gpu->starts, cpu->starts);
        assert_contains(gpu->device,
                        i ? "cuda:" : "cuda:0"); /* either may reach the target first */
        assert_true(!emulator || emulator->handles_made == (i ? 1 + 2 : 1));
        mz_result_free(gpu);
    }
    mz_result_free(cpu);
    mz_graph_free(graph);
}

/* On a busy machine, the GPU may bring nothing within the first limits. */
TEST(the_cores_work_beside_the_gpu_until_the_time_limit) {
    mz_graph *graph = generated_graph(1, "gnp 300 0.9");
    bool both_worked = false;
    for (int tenths = 3; tenths < 300 && !both_worked; tenths *= 2) {
        mz_result *result =
            solved_clique(graph, gpu_options("device=cuda:0 batch=2 time-limit=%g", tenths / 10.0));
        assert_int_equal(result->status, MZ_STATUS_TIME_LIMIT);
        both_worked = strcmp(result->device, "cpu+cuda:0") == 0;
        mz_result_free(result);
    }
    assert_true(both_worked);
    mz_graph_free(graph);
}

TEST(descents_on_a_matrix_end_at_its_optimum) {
    mz_matrix *matrix = random_matrix(UNIFORM, 13, 1);
    mz_result *result =
        solved_stqp(matrix, gpu_options("device=cuda:0 method=quotient starts=30 batch=4"));
    assert_near(result->value, brute_force_stqp(matrix, 1), 1e-12);
    assert_string_equal(result->device, "cuda:0");
    mz_result_free(result);
    mz_matrix_free(matrix);
}

TEST(closing_one_engine_leaves_another_whole) {
    mz_pool pool = {0};
    const mz_task task = random_graph_task(70, 0.5, 1, &pool);
    const mz_request request = {1, 0, 2, MZ_QUOTIENT, 1, 50, INT64_MAX};
    mz_engine *first, *second;
    OK(open_on_gpu, &task, &(mz_engine_settings){.batch = 2}, &first);
    OK(open_on_gpu, &task, &(mz_engine_settings){.batch = 2}, &second);
    const outcome before = run_request(first, &task, request);
    first->close(first);
    const outcome after = run_request(second, &task, request);
    second->close(second);
    assert_memory_equal(&before, &after, sizeof before);
    mz_pool_free(&pool);
}

typedef struct solves {
    const mz_graph *graph;
    int64_t values[4];
} solves;

static mz_code solve_again_and_again(void *shared, int index, mz_error *error) {
    solves *self = shared;
    mz_options *options =
        gpu_options("device=cuda:0 method=quotient starts=2 batch=2 walk-moves=50");
    for (int round = 0; round < 8; round++) {
        mz_result *result;
        MZ_TRY(mz_clique(self->graph, options, &result, error));
        self->values[index] += result->exact_value;
        mz_result_free(result);
    }
    mz_options_free(options);
    return MZ_OK;
}

TEST(solves_in_several_threads_survive_each_others_cublas_destroy) {
    assert_true(!emulator || !emulator->capture_survives_destroy());
    mz_graph *graph = generated_graph(1, "gnp 40 0.6");
    solves all = {graph};
    OK(mz_run_threads, MZ_COUNT(all.values), solve_again_and_again, &all);
    for (size_t k = 0; k < MZ_COUNT(all.values); k++)
        assert_int_equal(all.values[k], 8 * brute_force_clique(graph, false, NULL));
    mz_graph_free(graph);
}

static void ignore_check(const mz_check *check, void *data) {
    (void)check;
    (void)data;
}

static mz_code use_the_second_gpu(void *graph, int index, mz_error *error) {
    (void)index;
    const mz_graph *both[] = {graph, graph};
    mz_result *results[3];
    mz_options *options = gpu_options("device=cuda:1 method=walk starts=2 walk-moves=40 threads=1");
    MZ_TRY(mz_clique(graph, options, results, error));
    MZ_TRY(mz_cliques(both, 2, options, results + 1, error));
    emulator->memory = 0; /* so that each check ends at once */
    mz_selftest(options, ignore_check, NULL, NULL);
    for (int k = 0; k < 3; k++)
        mz_result_free(results[k]);
    mz_options_free(options);
    return emulator->selected_device() < 0 ? MZ_OK
                                           : mz_fail(error, MZ_ERROR_DEVICE, "it has changed");
}

TEST(the_callers_current_device_is_left_alone) {
    if (!emulator)
        skip();
    mz_graph *graph = generated_graph(1, "gnp 40 0.6");
    OK(mz_run_aside, use_the_second_gpu, graph);
    mz_graph_free(graph);
}

static void count_check(const mz_check *check, void *passed) {
    if (!check->passed)
        fail_msg("%s: %s", check->subject, check->detail);
    ++*(int *)passed;
}

TEST(the_selftest_passes) {
    mz_options *options = gpu_options("device=cuda:0");
    int passed = 0;
    OK(mz_selftest, options, count_check, &passed);
    assert_true(passed >= 10);
    mz_options_free(options);
}

RUN_GPU_TESTS(GPU_CASE(a_run_on_the_gpu_alone_finds_the_optimum),
              GPU_CASE(weighted_walks_and_shared_launches_match_the_cpu),
              GPU_CASE(walks_give_one_answer_on_the_cpu_and_on_any_number_of_gpus),
              GPU_CASE(the_cores_work_beside_the_gpu_until_the_time_limit),
              GPU_CASE(descents_on_a_matrix_end_at_its_optimum),
              GPU_CASE(solves_in_several_threads_survive_each_others_cublas_destroy),
              GPU_CASE(the_callers_current_device_is_left_alone),
              GPU_CASE(closing_one_engine_leaves_another_whole), GPU_CASE(the_selftest_passes))
