/* Each set of kernels against plain loops, and against the portable set. */
#include "cpu/cpu.h"
#include "cpu/descents.h"
#include "support/engines.h"

static const int ORDERS[] = {1, 2, 63, 64, 65, 256, 257, 511, 513};

#define FOR_KERNELS(isa)                                           \
    for (int isa = MZ_ISA_PORTABLE; (isa) <= MZ_ISA_NEON; (isa)++) \
        if (mz_kernels_for(isa))

static outcome run(const mz_task *task, int isa, int batch, mz_request request) {
    mz_engine *engine;
    OK(mz_cpu_open, task, (&(mz_engine_settings){.kernel = isa, .batch = batch}), &engine);
    const outcome best = run_request(engine, task, request);
    engine->close(engine);
    return best;
}

static void check_product(const mz_task *task, int isa, mz_pool *pool) {
    enum { BATCH = MZ_TILE + 1 };
    const mz_kernels *kernels = mz_kernels_for(isa);
    mz_descents descents;
    mz_descents_init(&descents, task, kernels, BATCH, pool);
    for (int b = 0; b < BATCH; b++) {
        mz_descents_add(&descents, 1, b);
        kernels->propose(descents.round[b] = &descents.slots[b].column);
    }
    if (task->panels)
        kernels->dense_product(task->panels, descents.round, BATCH);
    else
        kernels->graph_products(task->columns, descents.round, BATCH, descents.scratch);
    for (int b = 0; b < BATCH; b++) {
        assert_near(descents.round[b]->sums.s, 1, 1e-5);
        for (int i = 0; i < task->n; i++) {
            double z = 0;
            for (int j = 0; j < task->n; j++)
                z += task_entry(task, i, j) * descents.round[b]->y[j];
            assert_near(descents.round[b]->z[i], z, 2e-6);
        }
    }
}

TEST(products_match_plain_loops) {
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        mz_pool pool = {0};
        const mz_task graph = random_graph_task(ORDERS[k], 0.5, 1, &pool);
        const mz_task matrix = random_matrix_task(ORDERS[k], 0, 1, &pool);
        FOR_KERNELS(isa) {
            check_product(&graph, isa, &pool);
            check_product(&matrix, isa, &pool);
        }
        mz_pool_free(&pool);
    }
}

static void check_restriction(const mz_task *task, int isa, int stride, mz_pool *pool) {
    const int n = task->n;
    const size_t length = mz_padded_order(n), size = mz_column_word(n, 0, (n + 31) / 32);
    int *kept = mz_pool_alloc(pool, length, sizeof *kept), count = 0;
    uint32_t *bits = mz_pool_alloc(pool, length, sizeof *bits);
    uint32_t *columns = mz_pool_alloc(pool, size, sizeof *columns);
    for (int v = 0; v < n; v++)
        if (v * v % 7 % stride == 0 && v / 64 != 2) {
            kept[count++] = v;
            bits[v / 32] |= 1U << v % 32;
        }
    memcpy(columns, task->columns, size * sizeof *columns);
    mz_kernels_for(isa)->restrict_graph(columns, n, bits, count, columns,
                                        mz_pool_alloc(pool, 3 * length, sizeof(int32_t)));
    for (int i = 0; i < (int)mz_padded_order(count); i++)
        for (int j = 0; j < (int)mz_round_up(count, 32); j++)
            assert_int_equal(columns[mz_column_word(count, i, j / 32)] >> j % 32 & 1,
                             i < count && j < count && task_entry(task, kept[i], kept[j]) == 1);
}

TEST(restriction_in_place_keeps_the_chosen_submatrix) {
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        mz_pool pool = {0};
        const mz_task task = random_graph_task(ORDERS[k], 0.5, 2, &pool);
        FOR_KERNELS(isa) {
            for (int stride = 1; stride <= 3; stride++)
                check_restriction(&task, isa, stride, &pool);
        }
        mz_pool_free(&pool);
    }
}

static void assert_kernels_agree(const mz_task *task, mz_request request) {
    const outcome portable = run(task, MZ_ISA_PORTABLE, 1, request);
    assert_int_equal(portable.value, mz_count_bits(portable.clique, MZ_COUNT(portable.clique)));
    assert_true(portable.value > 0);
    FOR_KERNELS(isa) {
        const outcome other = run(task, isa, 3, request);
        assert_memory_equal(&other, &portable, sizeof other);
    }
}

TEST(graph_descents_give_the_same_bits_in_every_kernel_and_batch) {
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        mz_pool pool = {0};
        const mz_task task = random_graph_task(ORDERS[k], 0.7, 3, &pool);
        for (mz_form form = MZ_QUOTIENT; form < MZ_NO_DESCENT; form++)
            assert_kernels_agree(&task, (mz_request){1, 0, 5, form, 1, 0, INT64_MAX});
        mz_pool_free(&pool);
    }
}

typedef struct trace {
    mz_walker walker;
    mz_wheel wheel;
    uint64_t sets[MZ_WALKER_SETS * 136];
} trace;

static trace walk(const mz_task *task, int isa, mz_style style, int moves_a_call, mz_pool *pool) {
    enum { MOVES = 4500 };
    trace end = {0};
    mz_core_walk walk = {mz_walker_begin(style, 1, 2, 0, 0), .sets = end.sets};
    void *memory = mz_pool_alloc(pool, MZ_WALK_MEMORY_ROWS * task->graph.words, sizeof(uint64_t));
    while (walk.walker.moves < MOVES)
        mz_kernels_for(isa)->walk(&task->graph, memory, &walk,
                                  MZ_MIN(MOVES, walk.walker.moves + moves_a_call), INT64_MAX);
    end.walker = walk.walker;
    end.wheel = walk.wheel;
    for (int set = 0; set < MZ_WALKER_SETS; set++) /* the padding depends on the width */
        for (size_t w = 0; w < task->graph.words; w++)
            end.sets[set * task->graph.words + w] &= mz_full_word(task->n, w);
    return end;
}

static void assert_same_steps(int n, double density) {
    mz_pool pool = {0};
    const mz_task task = random_graph_task(n, density, 4, &pool);
    for (mz_style style = 0; style < MZ_STYLES; style++) {
        const trace portable = walk(&task, MZ_ISA_PORTABLE, style, INT32_MAX / 2, &pool);
        FOR_KERNELS(isa) {
            const trace other = walk(&task, isa, style, 777, &pool);
            assert_int_equal(other.walker.best, portable.walker.best);
            assert_int_equal(other.walker.waiting, portable.walker.waiting);
            assert_memory_equal(other.sets, portable.sets, sizeof other.sets);
            assert_memory_equal(&other.wheel, &portable.wheel, sizeof other.wheel);
        }
        assert_kernels_agree(&task,
                             (mz_request){1, 0, 1, MZ_NO_DESCENT, 1U << style, 900, INT64_MAX});
    }
    mz_pool_free(&pool);
}

TEST(walks_take_the_same_steps_in_every_kernel_however_they_are_cut) {
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        assert_same_steps(ORDERS[k], 0.5);
        assert_same_steps(ORDERS[k], 0.99);
    }
    assert_same_steps(8300, 0.02); /* a bit of the summary stands for three words */
}

/* The cliques at density 0.99 outgrow the planes of a pair. */
TEST(a_walk_ends_the_same_alone_and_in_a_pair) {
    enum { STARTS = 5 };
    for (size_t k = 0; k < 2 * MZ_COUNT(ORDERS); k++) {
        mz_pool pool = {0};
        const mz_task task = random_graph_task(ORDERS[k / 2], k % 2 ? 0.99 : 0.6, 5, &pool);
        FOR_KERNELS(isa) {
            mz_engine *engine;
            OK(mz_cpu_open, &task, &(mz_engine_settings){.kernel = isa}, &engine);
            mz_request request = {1, 0, STARTS, MZ_NO_DESCENT, 15, 900, INT64_MAX};
            const outcome together = run_request(engine, &task, request);
            uint64_t checksum = 0;
            for (request.count = 1; request.first < STARTS; request.first++)
                checksum += run_request(engine, &task, request).checksum;
            assert_int_equal(together.checksum, checksum);
            assert_int_equal(together.moves, STARTS * request.moves);
            engine->close(engine);
        }
        mz_pool_free(&pool);
    }
}

/* A star of conflicts around one vertex, whose count reaches n - 1. */
TEST(counts_never_wrap_as_the_clique_outgrows_the_planes) {
    enum { N = 1100 };
    int ends[2 * N] = {0};
    for (int v = 0; v < N; v++)
        ends[2 * v + 1] = v;
    mz_pool pool = {0};
    mz_graph *star;
    mz_conflicts conflicts;
    mz_task task;
    OK(mz_graph_from_edges, N, N, ends, &star);
    OK(mz_conflicts_of, star, true, &conflicts, &pool);
    OK(mz_task_for_graph, &task, conflicts, &pool);
    FOR_KERNELS(isa) {
        const mz_request request = {1, 0, 1, MZ_NO_DESCENT, 1, 3 * N, INT64_MAX};
        assert_int_equal(run(&task, isa, 1, request).value, N - 1);
    }
    mz_graph_free(star);
    mz_pool_free(&pool);
}

TEST(matrix_descents_end_at_stationary_points_whatever_the_batch) {
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        mz_pool pool = {0};
        const mz_task task = random_matrix_task(ORDERS[k], 0.5, 5, &pool);
        for (mz_form form = MZ_QUOTIENT; form < MZ_NO_DESCENT; form++)
            FOR_KERNELS(isa) {
                const mz_request request = {1, 0, 5, form, 0, 0, 0};
                const outcome alone = run(&task, isa, 1, request),
                              batched = run(&task, isa, 4, request);
                assert_memory_equal(&alone, &batched, sizeof alone);
                double stationarity;
                const double value = task_value(&task, alone.point, &stationarity);
                assert_near(stationarity / value, 0, 1e-3);
            }
        mz_pool_free(&pool);
    }
}

RUN_TESTS(CASE(products_match_plain_loops), CASE(restriction_in_place_keeps_the_chosen_submatrix),
          CASE(graph_descents_give_the_same_bits_in_every_kernel_and_batch),
          CASE(walks_take_the_same_steps_in_every_kernel_however_they_are_cut),
          CASE(a_walk_ends_the_same_alone_and_in_a_pair),
          CASE(counts_never_wrap_as_the_clique_outgrows_the_planes),
          CASE(matrix_descents_end_at_stationary_points_whatever_the_batch))
