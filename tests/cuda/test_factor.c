/* The factorization runs in double precision on both devices, and differs only in the order of
 * sums. */
#include "cpu/cpu.h"
#include "cuda/harness.h"
#include "factor/exclusions.h"
#include "measure/measure.h"
#include "support/cliques.h"
#include "support/programs.h"

enum { STARTS = 3 };

static const double *last_factor(mz_engine_opener *open, const mz_task *task, mz_request request,
                                 uint64_t *start, mz_pool *pool) {
    const size_t entries = (size_t)task->n * task->factor->k;
    double *factor = mz_pool_alloc(pool, entries, sizeof *factor);
    mz_engine *engine;
    OK(open, task, &(mz_engine_settings){.batch = STARTS + 1}, &engine);
    OK(engine->submit, engine, &request);
    for (mz_progress progress = {0}; !progress.idle;) {
        OK(engine->advance, engine, &progress);
        if (progress.count && progress.outcomes->factor) {
            memcpy(factor, progress.outcomes->factor, entries * sizeof *factor);
            *start = progress.outcomes->start;
        }
    }
    engine->close(engine);
    return factor;
}

static void assert_devices_agree(const mz_task *task, mz_pool *pool) {
    uint64_t winner = 0, same;
    const double *gpu = last_factor(open_on_gpu, task, (mz_request){7, 4, STARTS}, &winner, pool);
    const double *cpu = last_factor(mz_cpu_open, task, (mz_request){7, winner, 1}, &same, pool);
    double sum = 0;
    assert_in_range(winner, 4, 4 + STARTS - 1);
    for (int e = 0; e < task->n * task->factor->k; e++) {
        assert_near(gpu[e], cpu[e], 1e-7);
        sum += cpu[e];
    }
    assert_true(sum > 0.1);
}

TEST(inner_iterations_agree_with_the_cpu_for_each_kind_of_constraint) {
    static const int SHAPES[][3] = {{5, 1, 1}, {35, 1, 3}, {35, 7, 5}, {65, 3, 33}};
    mz_blas blas;
    OK(mz_blas_open, &blas, 1, 1, NULL);
    for (size_t i = 0; i < MZ_COUNT(SHAPES); i++) {
        mz_pool pool = {0};
        mz_task task;
        OK(mz_sample_program, SHAPES[i][0], SHAPES[i][1], SHAPES[i][2], &(mz_options){.seed = 1},
           &blas, &task, &pool);
        assert_devices_agree(&task, &pool);
        mz_factor_task varied = *task.factor;
        task.factor = &varied;
        varied.plan = (mz_factor_plan){false, 0.9, 2, 2, 1, .identity = varied.k > 5};
        assert_devices_agree(&task, &pool);

        mz_cp_program *sparse = assignment_program(6);
        OK(mz_factor_task_of, sparse, -1, &varied, &pool);
        assert_int_equal(varied.constraints.kind, MZ_SPARSE);
        varied.k = SHAPES[i][2];
        varied.plan = (mz_factor_plan){.adaptive = true, .outer = 1, .inner = 3};
        varied.blas = &blas;
        task.n = varied.n;
        assert_devices_agree(&task, &pool);
        mz_cp_free(sparse);
        mz_pool_free(&pool);
    }
    mz_blas_close(&blas);
}

TEST(exclusions_agree_with_the_cpu_and_give_the_stability_number) {
    mz_graph *graph = generated_graph(2, "gnp 14 0.4");
    mz_cp_program *program = stable_set_program(graph);
    mz_pool pool = {0};
    mz_factor_task factor;
    mz_blas blas;
    OK(mz_blas_open, &blas, 1, 1, NULL);
    OK(mz_factor_task_with_exclusions, program, -1, &factor, &pool);
    factor.k = 3;
    factor.plan = (mz_factor_plan){.adaptive = true, .outer = 2, .inner = 3, .restoring = 2};
    factor.blas = &blas;
    assert_devices_agree(&(mz_task){.n = factor.n, .factor = &factor}, &pool);
    mz_blas_close(&blas);

    mz_options *options = gpu_options("device=cuda:0 starts=4 outer=2 inner=25 columns=4");
    mz_result *result;
    OK(mz_cp, program, options, &result);
    assert_near(result->value, (double)brute_force_clique(graph, true, NULL), 1e-3);
    mz_result_free(result);
    mz_options_free(options);
    mz_pool_free(&pool);
    mz_cp_free(program);
    mz_graph_free(graph);
}

TEST(whole_runs_find_the_optimum) {
    mz_graph *graph = generated_graph(1, "planted 33 0.4 9");
    mz_result *result =
        solved_clique(graph, gpu_options("device=cuda:0 method=factor starts=2 outer=2 inner=10"));
    assert_int_equal(result->size, brute_force_clique(graph, false, NULL));
    assert_string_equal(result->found_by, "factor");
    mz_result_free(result);
    mz_graph_free(graph);

    mz_matrix *matrix = random_matrix(INTEGER, 9, 3);
    result =
        solved_stqp(matrix, gpu_options("device=cuda:0 method=factor starts=2 outer=2 inner=10"));
    assert_near(result->value, brute_force_stqp(matrix, 1), 1e-12);
    mz_result_free(result);
    mz_options *options = gpu_options("device=cuda:0 no-polish starts=4 outer=2");
    OK(mz_boxqp, matrix, options, &result);
    assert_near(result->value, brute_force_box(matrix), 1e-4);
    assert_string_equal(result->device, "cuda:0");
    mz_result_free(result);
    mz_options_free(options);
    mz_matrix_free(matrix);
}

TEST(a_failure_or_garbage_at_any_point_ends_cleanly) {
    if (!emulator)
        skip();
    mz_cp_program *program = assignment_program(2);
    mz_options *options = gpu_options("device=cuda:0 starts=1 outer=1 inner=1 columns=2");
    mz_result *result;
    OK(mz_cp, program, options, &result);
    mz_result_free(result);
    for (long call = emulator->calls; call >= 0; call--) {
        emulator->calls = emulator->downloads = 0;
        emulator->fail_at = call;
        emulator->garble_at = call == 0;
        REFUSED(MZ_ERROR_DEVICE, call ? " while " : "wrong answer", mz_cp, program, options,
                &result);
        assert_int_equal(emulator->live_objects, 0);
        mz_result_free(result);
    }
    mz_options_free(options);
    mz_cp_free(program);
}

/* Here the Cholesky factorization and the solves take most of an iteration. */
TEST(many_constraints_do_not_keep_the_host_waiting) {
    if (!emulator)
        skip();
    mz_pool pool = {0};
    mz_task task;
    uint64_t winner;
    OK(mz_sample_program, 15, 100, 2, &(mz_options){.seed = 1}, NULL, &task, &pool);
    mz_factor_task longer = *task.factor;
    longer.plan.inner = 16;
    task.factor = &longer;
    emulator->watchdog = 0.1;
    assert_non_null(last_factor(open_on_gpu, &task, (mz_request){1, 0, 1}, &winner, &pool));
    mz_pool_free(&pool);
}

TEST(a_long_cholesky_factorization_is_cut_into_launches) {
    if (strstr(module_path, "ptx")) /* too slow to execute */
        skip();
    mz_blas blas;
    mz_pool pool = {0};
    mz_task task;
    mz_engine *engine;
    int advances = 0;
    OK(mz_blas_open, &blas, 1, 1, NULL);
    OK(mz_sample_program, 40, 350, 25, &(mz_options){.seed = 1}, &blas, &task, &pool);
    mz_factor_task brief = *task.factor;
    brief.plan.inner = 1;
    task.factor = &brief;
    OK(open_on_gpu, &task, &(mz_engine_settings){.batch = 1}, &engine);
    OK(engine->submit, engine, &((mz_request){7, 0, 1}));
    mz_progress progress = {0};
    for (; !progress.evaluations; advances++)
        OK(engine->advance, engine, &progress);
    assert_true(advances > 1);
    engine->close(engine);
    assert_devices_agree(&task, &pool);
    mz_pool_free(&pool);
    mz_blas_close(&blas);
}

RUN_GPU_TESTS(GPU_CASE(a_long_cholesky_factorization_is_cut_into_launches),
              GPU_CASE(inner_iterations_agree_with_the_cpu_for_each_kind_of_constraint),
              GPU_CASE(many_constraints_do_not_keep_the_host_waiting),
              GPU_CASE(exclusions_agree_with_the_cpu_and_give_the_stability_number),
              GPU_CASE(whole_runs_find_the_optimum),
              GPU_CASE(a_failure_or_garbage_at_any_point_ends_cleanly))
