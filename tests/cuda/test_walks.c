/* Walks are integer-only, so the GPU must end on the CPU's very clique after as many moves. */
#include "cpu/kernels.h"
#include "cuda/harness.h"
#include "measure/measure.h"

static const uint64_t SEED = 0x100000002, FAR_START = 0x300000004;

static void assert_same_as_cpu(const mz_task *task, mz_request request) {
    const outcome gpu = on_gpu(task, 8, request), cpu = on_cpu(task, request);
    assert_int_equal(gpu.value, cpu.value);
    assert_int_equal(gpu.start, cpu.start);
    assert_int_equal(gpu.moves, cpu.moves);
    assert_int_equal(gpu.checksum, cpu.checksum);
    assert_memory_equal(gpu.clique, cpu.clique, sizeof cpu.clique);
}

/* The goal is the best that the CPU finds, so the walk ends on the very move that reaches it. */
static void assert_same_walk(const mz_task *task, mz_style style, int moves) {
    mz_request request = {SEED, FAR_START, 1, MZ_NO_DESCENT, 1U << style, moves, INT64_MAX};
    request.goal = on_cpu(task, request).value;
    assert_same_as_cpu(task, request);
}

TEST(each_style_takes_the_steps_of_the_cpu_in_each_kernel) {
    static const int ORDERS[] = {1,   2,    63,   65,   128,  129,  256, 257,
                                 513, 2047, 2049, 4000, 4097, 6145, 8193};
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        mz_pool pool = {0};
        const int n = ORDERS[k];
        const mz_task task = random_graph_task(n, n < 4000 ? 0.9 : n == 4000 ? 0.6 : 0.1, 1, &pool);
        const mz_request all = {SEED, 5, 5, MZ_NO_DESCENT, (1 << MZ_STYLES) - 1, 300, INT64_MAX};
        assert_same_as_cpu(&task, all);
        for (mz_style style = 0; style < MZ_STYLES && n == 513; style++)
            assert_same_walk(&task, style, 6000);
        mz_pool_free(&pool);
    }
}

TEST(a_walk_that_outgrows_its_planes_goes_on_with_more) {
    for (int n = 700; n < 2200; n += 1400) {
        mz_pool pool = {0};
        mz_graph *graph = generated_graph(1, "planted %d 0.01 %d", n, n / 3);
        mz_conflicts conflicts;
        mz_task task;
        OK(mz_conflicts_of, graph, true, &conflicts, &pool);
        OK(mz_task_for_graph, &task, conflicts, &pool);
        const mz_request request = {1, 0, 2, MZ_NO_DESCENT, 3, 1200, INT64_MAX};
        assert_true(conflicts.most > 128 && on_cpu(&task, request).value > 128);
        assert_same_as_cpu(&task, request);
        mz_graph_free(graph);
        mz_pool_free(&pool);
    }
}

/* After one evaluation the point is the start, and both devices order its coordinates alike. */
TEST(rounding_follows_the_rule_of_the_cpu) {
    static const int ORDERS[] = {1, 33, 64, 300, 2050};
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        mz_pool pool = {0};
        const mz_task task = random_graph_task(ORDERS[k], 0.8, 2, &pool);
        assert_same_as_cpu(&task, (mz_request){SEED, 0, 7, MZ_QUOTIENT, 1, 0, INT64_MAX, 1});
        assert_same_as_cpu(&task, (mz_request){SEED, 7, 3, MZ_QUOTIENT, 2, 100, INT64_MAX, 1});
        mz_pool_free(&pool);
    }
}

/* Teams of one to seventeen lanes share warps, with weights and without, and there are more of them
 * than one launch holds. */
TEST(walkers_on_many_graphs_share_launches_and_take_the_steps_of_the_cpu) {
    static const int ORDERS[] = {100, 700, 256, 4200, 33, 300, 1100};
    static outcome together[MZ_COUNT(ORDERS)];
    static int64_t weights[4200];
    mz_pool pool = {0};
    mz_task tasks[MZ_COUNT(ORDERS)];
    mz_request requests[MZ_COUNT(ORDERS)];
    for (size_t v = 0; v < MZ_COUNT(weights); v++)
        weights[v] = (int64_t)(v * v % 97 + 1) << 33;
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        tasks[k] = random_graph_task(ORDERS[k], ORDERS[k] < 2000 ? 0.8 : 0.2, (int)k, &pool);
        tasks[k].graph.weights = k % 2 ? weights : NULL;
        requests[k] = (mz_request){SEED,
                                   k,
                                   ORDERS[k] < 2000 ? 21 : 3,
                                   MZ_NO_DESCENT,
                                   (1 << MZ_STYLES) - 1,
                                   150 + 20 * (int)k,
                                   INT64_MAX,
                                   .task = tasks + k};
    }
    mz_engine *engine;
    OK(open_on_gpu, NULL, &(mz_engine_settings){0}, &engine);
    run_requests(engine, requests, MZ_COUNT(ORDERS), together);
    engine->close(engine);
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        const outcome cpu = on_cpu(tasks + k, requests[k]);
        assert_int_equal(together[k].checksum, cpu.checksum);
        assert_memory_equal(together[k].clique, cpu.clique, sizeof cpu.clique);
    }
    mz_pool_free(&pool);
}

TEST(specialists_take_the_steps_of_the_cpu) {
    for (mz_specialty kind = MZ_CLASS_WALK; kind <= MZ_PUSH_WALK; kind++) {
        mz_pool pool = {0};
        mz_task task;
        mz_specialist_task special;
        mz_engine *engine;
        bool same = false;
        OK(mz_sample_specialty, kind, &(mz_options){.seed = SEED}, &task, &special, &pool);
        OK(open_on_gpu, &task, &(mz_engine_settings){0}, &engine);
        OK(mz_compare_specialists, engine, &special, &same, &pool);
        assert_true(same);
        engine->close(engine);
        mz_pool_free(&pool);
    }
}

/* The graphs are more than the pinned memory holds, so that it is used again while copies wait. */
TEST(large_graphs_arrive_whole) {
    mz_pool pool = {0};
    mz_task tasks[3];
    mz_request requests[3];
    outcome together[3];
    for (int k = 0; k < 3; k++) {
        tasks[k] = random_graph_task(4000 + k, 0.5, k, &pool);
        requests[k] = (mz_request){SEED, 0, 1, MZ_NO_DESCENT, 1, 40, INT64_MAX, .task = tasks + k};
    }
    mz_engine *engine;
    OK(open_on_gpu, NULL, &(mz_engine_settings){0}, &engine);
    run_requests(engine, requests, 3, together);
    engine->close(engine);
    for (int k = 0; k < 3; k++)
        assert_int_equal(together[k].checksum, on_cpu(tasks + k, requests[k]).checksum);
    mz_pool_free(&pool);
}

RUN_GPU_TESTS(GPU_CASE(each_style_takes_the_steps_of_the_cpu_in_each_kernel),
              GPU_CASE(a_walk_that_outgrows_its_planes_goes_on_with_more),
              GPU_CASE(walkers_on_many_graphs_share_launches_and_take_the_steps_of_the_cpu),
              GPU_CASE(large_graphs_arrive_whole), GPU_CASE(specialists_take_the_steps_of_the_cpu),
              GPU_CASE(rounding_follows_the_rule_of_the_cpu))
