/* Streams of instances, through the public functions. */
#include "cuda/harness.h"
#include "problem/result.h"
#include "support/cliques.h"
#include "support/simplex.h"

enum { GRAPHS = 12 };

typedef struct bulk_run {
    mz_graph *graphs[GRAPHS];
    mz_result *results[GRAPHS];
    char notes[NOTES_SIZE];
    mz_error error;
} bulk_run;

static bulk_run *random_graphs(int least, int step, double density) {
    bulk_run *run = calloc(1, sizeof *run);
    for (int k = 0; k < GRAPHS; k++)
        run->graphs[k] = generated_graph(k, "gnp %d %g", least + step * k, density);
    return run;
}

static void free_results(bulk_run *run) {
    for (int k = 0; k < GRAPHS; k++) {
        mz_result_free(run->results[k]);
        run->results[k] = NULL;
    }
}

static void free_run(bulk_run *run) {
    free_results(run);
    for (int k = 0; k < GRAPHS; k++)
        mz_graph_free(run->graphs[k]);
    free(run);
}

/* Frees `options`. */
static mz_code solve_all(bulk_run *run, mz_options *options) {
    free_results(run);
    mz_options_listen(options, collect_notes, run->notes);
    const mz_code code = mz_cliques((const mz_graph *const *)run->graphs, GRAPHS, options,
                                    run->results, &run->error);
    mz_options_free(options);
    return code;
}

TEST(every_method_finds_the_optimum_with_one_handle) {
    static const char *const SETTINGS[] = {"method=quotient starts=8 walk-moves=150",
                                           "method=quartic starts=8 walk-moves=150 complement",
                                           "method=walk repeats=12 walk-moves=200 time-limit=60"};
    bulk_run *run = random_graphs(30, 3, 0.5);
    for (size_t s = 0; s < MZ_COUNT(SETTINGS); s++) {
        assert_int_equal(solve_all(run, gpu_options("device=cuda:0 %s", SETTINGS[s])), MZ_OK);
        for (int k = 0; k < GRAPHS; k++) {
            assert_int_equal(run->results[k]->size,
                             brute_force_clique(run->graphs[k], s == 1, NULL));
            if (s < 2) /* with no budget, the cores may be done first */
                assert_string_equal(run->results[k]->device, "cuda:0");
            assert_in_range(run->results[k]->repeats, s == 2 ? 12 : 1, INT32_MAX);
        }
        assert_true(!emulator || emulator->handles_made == (long)s + 1);
    }
    assert_true(!emulator || emulator->batched_products > 0);
    free_run(run);
}

/* Factorizations take the machine in turn. */
TEST(instances_that_run_alone_share_the_handle_too) {
    bulk_run *run = random_graphs(8, 1, 0.5);
    assert_int_equal(
        solve_all(run, gpu_options("device=cuda:0 method=factor starts=1 outer=1 inner=2")), MZ_OK);
    assert_string_equal(run->results[GRAPHS - 1]->device, "cuda:0");
    assert_true(!emulator || emulator->handles_made == 1);
    free_run(run);
}

TEST(without_polish_a_start_is_its_descent) {
    bulk_run *run = random_graphs(40, 2, 0.7);
    assert_int_equal(solve_all(run, gpu_options("device=cuda no-polish starts=3")), MZ_OK);
    for (int k = 0; k < GRAPHS; k++) {
        mz_result *alone =
            solved_clique(run->graphs[k], gpu_options("device=cuda:0 no-polish starts=3"));
        assert_string_equal(run->results[k]->found_by, "quotient");
        assert_int_equal(run->results[k]->nodes, 0);
        if (emulator) /* real cuBLAS rounds differently for another shape */
            assert_memory_equal(run->results[k]->vertices, alone->vertices,
                                alone->size * sizeof(int));
        mz_result_free(alone);
    }
    free_run(run);
}

TEST(repeats_under_a_budget_end_at_the_same_start_on_both_devices) {
    static const char *const SETTINGS = "method=walk starts=200 repeats=3 walk-moves=60";
    bulk_run *run = random_graphs(90, 20, 0.8);
    assert_int_equal(solve_all(run, gpu_options("device=cuda %s", SETTINGS)), MZ_OK);
    for (int k = 0; k < GRAPHS; k++) {
        mz_result *cpu = solved_clique(run->graphs[k], options_from("threads=3 %s", SETTINGS));
        assert_int_equal(run->results[k]->status, cpu->status);
        assert_int_equal(run->results[k]->starts, cpu->starts);
        assert_int_equal(run->results[k]->repeats, cpu->repeats);
        assert_memory_equal(run->results[k]->vertices, cpu->vertices, cpu->size * sizeof(int));
        mz_result_free(cpu);
    }
    free_run(run);
}

TEST(the_cores_prove_what_the_gpu_holds) {
    bulk_run *run = random_graphs(150, 2, 0.65);
    assert_int_equal(solve_all(run, gpu_options("device=cuda:0 time-limit=300")), MZ_OK);
    for (int k = 0; k < GRAPHS; k++) {
        assert_int_equal(run->results[k]->status, MZ_STATUS_OPTIMAL);
        assert_contains(run->results[k]->device, "cpu");
    }
    free_run(run);
}

/* Each walk would take hours. */
TEST(every_launch_answers_the_time_limit_and_a_stop) {
    static const char *const ENDLESS = "device=cuda:0 method=walk starts=64 walk-moves=1000000000";
    bulk_run *run = random_graphs(200, 50, 0.9);
    if (emulator)
        emulator->watchdog = 0.1;
    assert_int_equal(solve_all(run, gpu_options("%s time-limit=0.2", ENDLESS)), MZ_OK);
    for (int k = 0; k < GRAPHS; k++) {
        assert_int_equal(run->results[k]->status, MZ_STATUS_TIME_LIMIT);
        assert_true(run->results[k]->seconds >= 0.2);
    }
    atomic_int polls = 200;
    mz_options *options = gpu_options("%s", ENDLESS);
    mz_options_stop_when(options, count_down, &polls);
    assert_int_equal(solve_all(run, options), MZ_OK);
    for (int k = 0; k < GRAPHS; k++)
        assert_int_equal(run->results[k]->status, MZ_STATUS_INTERRUPTED);
    free_run(run);
}

TEST(a_failure_at_any_call_keeps_the_finished_results_and_leaks_nothing) {
    static const char *const SETTINGS =
        "device=cuda:0 method=walk starts=1 walk-moves=30 threads=1 batch=8";
    if (!emulator)
        skip();
    bulk_run *run = random_graphs(20, 1, 0.6);
    int partial_runs = 0;
    for (emulator->fail_at = 1; solve_all(run, gpu_options("%s", SETTINGS)) != MZ_OK;
         emulator->fail_at++) {
        assert_int_equal(run->error.code, MZ_ERROR_DEVICE);
        assert_true(emulator->calls >= emulator->fail_at); /* or it failed of itself */
        assert_int_equal(emulator->live_objects, 0);
        emulator->calls = 0;
        for (int k = 0; k < GRAPHS; k++)
            assert_true(!run->results[k] || run->results[k]->starts == 1);
        partial_runs += run->results[0] && !run->results[GRAPHS - 1];
    }
    assert_true(emulator->fail_at > 40 && partial_runs > 0);
    free_run(run);
}

TEST(a_gpu_without_pools_gives_the_same_answers) {
    static const char *const SETTINGS = "method=walk starts=4 walk-moves=60";
    if (emulator)
        emulator->lacks_pools = true;
    bulk_run *run = random_graphs(90, 20, 0.8);
    assert_int_equal(solve_all(run, gpu_options("device=cuda:0 %s", SETTINGS)), MZ_OK);
    for (int k = 0; k < GRAPHS; k++) {
        mz_result *cpu = solved_clique(run->graphs[k], options_from("%s", SETTINGS));
        assert_memory_equal(run->results[k]->vertices, cpu->vertices, cpu->size * sizeof(int));
        mz_result_free(cpu);
    }
    free_run(run);
}

/* Each walk would take a GPU longer than the limit. */
TEST(long_walks_stay_on_the_cores) {
    bulk_run *run = random_graphs(300, 1, 0.9);
    assert_int_equal(
        solve_all(run, gpu_options("method=walk walk-moves=1000000 time-limit=0.3 threads=6")),
        MZ_OK);
    for (int k = 0; k < GRAPHS; k++)
        assert_string_equal(run->results[k]->device, "cpu");
    assert_true(!emulator || emulator->calls == 0);
    free_run(run);
}

typedef struct programs {
    mz_matrix *matrices[GRAPHS];
    mz_result *results[GRAPHS];
    int next;
} programs;

static bool next_program(mz_instance *instance, void *data) {
    programs *self = data;
    if (self->next == GRAPHS)
        return false;
    instance->handle = self->results + self->next;
    instance->matrix = self->matrices[self->next++];
    return true;
}

static void keep_result(const mz_instance *instance, mz_result *result, const mz_error *failure,
                        void *data) {
    (void)failure;
    (void)data;
    *(mz_result **)instance->handle = result;
}

TEST(small_programs_share_launches) {
    static const char *const SETTINGS[] = {"method=quotient starts=64", "method=faces"};
    for (size_t s = 0; s < MZ_COUNT(SETTINGS); s++) {
        programs all = {0};
        for (int k = 0; k < GRAPHS; k++)
            all.matrices[k] = random_matrix(UNIFORM, 8 + k % 5, k);
        mz_options *options = gpu_options("device=cuda:0 %s", SETTINGS[s]);
        OK(mz_solve_stream, (&(mz_stream){next_program, NULL, keep_result, &all}), options);
        int on_the_gpu = 0;
        for (int k = 0; k < GRAPHS; k++) {
            assert_near(all.results[k]->value, brute_force_stqp(all.matrices[k], 1), 1e-9);
            assert_true(!s || all.results[k]->status == MZ_STATUS_OPTIMAL);
            on_the_gpu += strcmp(all.results[k]->device, "cuda:0") == 0;
            mz_result_free(all.results[k]);
            mz_matrix_free(all.matrices[k]);
        }
        assert_true(on_the_gpu > GRAPHS / 2);
        mz_options_free(options);
    }
    assert_true(!emulator || (emulator->batched_products > 0 && emulator->handles_made == 2));
}

RUN_GPU_TESTS(GPU_CASE(every_method_finds_the_optimum_with_one_handle),
              GPU_CASE(instances_that_run_alone_share_the_handle_too),
              GPU_CASE(without_polish_a_start_is_its_descent),
              GPU_CASE(repeats_under_a_budget_end_at_the_same_start_on_both_devices),
              GPU_CASE(the_cores_prove_what_the_gpu_holds),
              GPU_CASE(every_launch_answers_the_time_limit_and_a_stop),
              GPU_CASE(a_failure_at_any_call_keeps_the_finished_results_and_leaks_nothing),
              GPU_CASE(a_gpu_without_pools_gives_the_same_answers),
              GPU_CASE(long_walks_stay_on_the_cores), GPU_CASE(small_programs_share_launches))
