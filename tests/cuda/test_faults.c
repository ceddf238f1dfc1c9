/* Devices that fail or lie. Only the emulator can be told to. */
#include "cuda/harness.h"
#include "problem/result.h"
#include "support/cliques.h"

#include <dlfcn.h>
#include <limits.h>

static const char *const BRIEF_RUN = "device=cuda:0 method=quotient starts=2 batch=1 walk-moves=70";

/* The run must fail, leave nothing on the device, and keep a clique that holds. */
static mz_error failed_run(const mz_graph *graph, const char *settings) {
    mz_options *options = gpu_options("%s", settings);
    mz_error error;
    mz_result *result;
    assert_int_equal(mz_clique(graph, options, &result, &error), MZ_ERROR_DEVICE);
    wait_for_abandoned_gpus();
    assert_int_equal(emulator->live_objects, 0);
    if (result) {
        assert_int_equal(result->status, MZ_STATUS_ERROR);
        assert_true(result->size > 1);
        for (int i = 0; i < result->size; i++)
            for (int j = 0; j < i; j++)
                assert_true(mz_graph_adjacent(graph, result->vertices[i], result->vertices[j]));
    } else { /* only if there was no GPU to begin with */
        assert_contains(error.message, "cuda");
        assert_true(emulator->calls <= 1);
    }
    mz_result_free(result);
    mz_options_free(options);
    return error;
}

TEST(each_call_fails_in_turn) {
    mz_graph *graph = generated_graph(1, "gnp 40 0.6");
    emulator->calls = 0;
    mz_result_free(solved_clique(graph, gpu_options("%s", BRIEF_RUN)));
    const long calls = emulator->calls;
    assert_true(calls > 60);
    for (long call = 1; call <= calls; call++) {
        emulator->calls = 0;
        emulator->fail_at = call;
        assert_contains(failed_run(graph, BRIEF_RUN).message, " while ");
    }
    mz_graph_free(graph);
}

TEST(garbage_is_caught) {
    enum { REPORT_BYTES = 32 };
    mz_graph *graph = generated_graph(1, "gnp 40 0.6");
    mz_result_free(solved_clique(graph, gpu_options("%s", BRIEF_RUN)));
    const long downloads = emulator->downloads;
    for (long download = 1; download <= downloads; download++) {
        emulator->downloads = 0;
        emulator->garble_at = download;
        assert_contains(failed_run(graph, BRIEF_RUN).message, "gave a wrong answer");
    }
    emulator->garble_at = 1;
    emulator->garble_from_byte = REPORT_BYTES; /* which spares the first walker */
    assert_contains(failed_run(graph, "device=cuda:0 starts=2 batch=1 method=walk").message,
                    "gave a wrong answer");
    mz_graph_free(graph);
}

TEST(the_batch_follows_the_free_memory) {
    mz_pool pool = {0};
    const mz_task task = random_graph_task(1000, 0.5, 1, &pool);
    const mz_engine_settings settings = {0};
    mz_engine *engine;
    emulator->memory = (size_t)8 << 20;
    OK(open_on_gpu, &task, &settings, &engine);
    assert_in_range(engine->batch, 8, 24);
    engine->close(engine);
    REFUSED(MZ_ERROR_DEVICE, "lower --batch", open_on_gpu, &task,
            &(mz_engine_settings){.batch = 99}, &engine);
    emulator->memory = (size_t)5 << 20;
    REFUSED(MZ_ERROR_DEVICE, "MiB of GPU memory", open_on_gpu, &task, &settings, &engine);
    mz_pool_free(&pool);
}

TEST(a_gpu_that_was_asked_for_fails_with_cause_and_remedy) {
    enum { OLD_DRIVER = 35, MISMATCH = 803 };
    mz_graph *graph = generated_graph(1, "gnp 40 0.6");
    assert_contains(failed_run(graph, "device=cuda:2").message, "there is no cuda:2");
    emulator->probe_failure = MISMATCH;
    emulator->calls = 0;
    assert_contains(failed_run(graph, BRIEF_RUN).message, "reboot");
    emulator->probe_failure = OLD_DRIVER;
    emulator->calls = 0;
    assert_contains(failed_run(graph, BRIEF_RUN).message, "update the NVIDIA driver");
    emulator->devices = 0;
    emulator->calls = 0;
    assert_contains(failed_run(graph, BRIEF_RUN).message, "--gpus all");
    mz_graph_free(graph);
}

typedef struct watch {
    char notes[NOTES_SIZE];
    atomic_bool noted;
} watch;

static void on_event(const mz_event *event, void *data) {
    watch *self = data;
    collect_notes(event, self->notes);
    self->noted = self->notes[0];
}

static bool once_noted(void *data) {
    return ((watch *)data)->noted;
}

TEST(auto_falls_back_to_the_cpu_and_says_why) {
    mz_graph *graph = generated_graph(1, "gnp 400 0.9");
    watch seen = {0};
    mz_options *options = gpu_options("time-limit=60 threads=1");
    mz_options_listen(options, on_event, &seen);
    mz_options_stop_when(options, once_noted, &seen);
    emulator->memory = 1000;
    mz_result *result = solved_clique(graph, options);
    assert_contains(seen.notes, "running on the CPU: cuda:");
    assert_contains(seen.notes, "cudaErrorMemoryAllocation");
    assert_string_equal(result->device, "cpu");
    mz_result_free(result);
    mz_graph_free(graph);
}

static atomic_bool is_opening, run_has_ended;

static bool after_the_run(void) {
    is_opening = true;
    return run_has_ended;
}

static bool once_opening(__attribute__((unused)) void *data) {
    return is_opening;
}

/* If a run waited for the GPU, this would never end. */
TEST(a_run_that_ends_first_neither_waits_for_a_gpu_nor_names_it) {
    mz_graph *graph = generated_graph(1, "gnp 400 0.9");
    emulator->cublas_may_begin = after_the_run;
    for (int in_bulk = 0; in_bulk < 2; in_bulk++) {
        mz_options *options = gpu_options("time-limit=60 threads=1");
        mz_result *result;
        is_opening = run_has_ended = false;
        mz_options_stop_when(options, once_opening, NULL);
        if (in_bulk)
            OK(mz_cliques, (const mz_graph *const *)&graph, 1, options, &result);
        else
            OK(mz_clique, graph, options, &result);
        run_has_ended = true;
        assert_string_equal(result->device, "cpu");
        mz_result_free(result);
        mz_options_free(options);
        wait_for_abandoned_gpus();
    }
    mz_graph_free(graph);
}

static void count_failure(const mz_check *check, void *failures) {
    *(int *)failures += !check->passed;
}

TEST(the_selftest_fails_on_a_gpu_that_lies) {
    mz_options *options = gpu_options("device=cuda:0");
    int failures = 0;
    emulator->garble_at = 1;
    emulator->garble_from_byte = 0;
    REFUSED(MZ_ERROR_DEVICE, "checks failed", mz_selftest, options, count_failure, &failures);
    assert_true(failures >= 10);
    mz_options_free(options);
}

/* The module that nvcc made lies beside this one, and knows how many kernels there are. */
TEST(the_selftest_launches_every_kernel) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*sptx.so", (int)(strlen(module_path) - strlen("emulated.so")),
             module_path);
    void *compiled = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!compiled)
        skip();
    size_t (*count_kernels)(void);
    *(void **)&count_kernels = dlsym(compiled, "count_compiled_kernels");
    mz_options *options = gpu_options("device=cuda:0");
    int failures = 0;
    OK(mz_selftest, options, count_failure, &failures);
    assert_int_equal(emulator->kernels_launched, count_kernels());
    mz_options_free(options);
}

RUN_GPU_TESTS(GPU_CASE(the_selftest_launches_every_kernel),
              GPU_CASE(a_run_that_ends_first_neither_waits_for_a_gpu_nor_names_it),
              GPU_CASE(each_call_fails_in_turn), GPU_CASE(garbage_is_caught),
              GPU_CASE(the_batch_follows_the_free_memory),
              GPU_CASE(a_gpu_that_was_asked_for_fails_with_cause_and_remedy),
              GPU_CASE(auto_falls_back_to_the_cpu_and_says_why),
              GPU_CASE(the_selftest_fails_on_a_gpu_that_lies))
