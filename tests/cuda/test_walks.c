/* Walks are integer-only, so the GPU must end on the CPU's very clique after as many moves. */
#include "cuda/harness.h"

static const uint64_t SEED = 0x100000002, FAR_START = 0x300000004;

static void assert_same_as_cpu(const mz_task *task, mz_order order) {
    const outcome gpu = on_gpu(task, 8, order), cpu = on_cpu(task, order);
    assert_int_equal(gpu.value, cpu.value);
    assert_int_equal(gpu.start, cpu.start);
    assert_int_equal(gpu.moves, cpu.moves);
    assert_memory_equal(gpu.clique, cpu.clique, sizeof cpu.clique);
}

/* The goal is the best that the CPU finds, so the walk ends on the very move that reaches it. */
static void assert_same_walk(const mz_task *task, mz_style style, int moves) {
    mz_order order = {SEED, FAR_START, 1, MZ_NO_DESCENT, 1U << style, moves, INT64_MAX};
    order.goal = on_cpu(task, order).value;
    assert_same_as_cpu(task, order);
}

TEST(each_style_takes_the_steps_of_the_cpu_in_each_kernel) {
    static const int ORDERS[] = {1, 2, 63, 65, 513, 2047, 2049, 4000, 4097, 6145, 8193};
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        mz_pool pool = {0};
        const int n = ORDERS[k];
        const mz_task task = random_graph_task(n, n < 4000 ? 0.9 : n == 4000 ? 0.6 : 0.1, 1, &pool);
        const mz_order all = {SEED, 5, 5, MZ_NO_DESCENT, (1 << MZ_STYLES) - 1, 300, INT64_MAX};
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
        const mz_order order = {1, 0, 2, MZ_NO_DESCENT, 3, 1200, INT64_MAX};
        assert_true(conflicts.most > 128 && on_cpu(&task, order).value > 128);
        assert_same_as_cpu(&task, order);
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
        assert_same_as_cpu(&task, (mz_order){SEED, 0, 7, MZ_QUOTIENT, 1, 0, INT64_MAX, 1});
        assert_same_as_cpu(&task, (mz_order){SEED, 7, 3, MZ_QUOTIENT, 2, 100, INT64_MAX, 1});
        mz_pool_free(&pool);
    }
}

RUN_GPU_TESTS(GPU_CASE(each_style_takes_the_steps_of_the_cpu_in_each_kernel),
              GPU_CASE(a_walk_that_outgrows_its_planes_goes_on_with_more),
              GPU_CASE(rounding_follows_the_rule_of_the_cpu))
