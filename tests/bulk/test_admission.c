/* Which jobs a GPU takes, by what it has measured. */
#include "bulk/bulk.h"
#include "support/testing.h"

TEST(a_gpu_takes_no_job_that_would_wait_out_its_time) {
    mz_bulk *bulk = calloc(1, sizeof *bulk);
    mz_engine engine = {0};
    mz_graph *graph = generated_graph(1, "gnp 500 0.5");
    const mz_instance instance = {.graph = graph};
    mz_bulk_gpu *gpu = bulk->gpu;
    bulk->whole_machine = mz_options_or_defaults(NULL);
    bulk->gpu_count = 1;
    *gpu = (mz_bulk_gpu){bulk, &engine, .load = 0.5, .step_seconds = 1e-6};
    gpu->least_step_seconds = gpu->step_seconds;
    assert_true(mz_bulk_gpu_is_in_time(bulk, &instance, 1));

    gpu->longest_wait = 0.5;
    assert_false(mz_bulk_gpu_is_in_time(bulk, &instance, 1));
    assert_true(mz_bulk_gpu_is_in_time(bulk, &instance, 10));

    gpu->longest_wait = 0;
    gpu->step_seconds = 1e-3;
    assert_false(mz_bulk_gpu_is_in_time(bulk, &instance, 1));

    gpu->longest_wait = 0.5;
    gpu->load = 0; /* what it measured when it was busy no longer holds */
    assert_true(mz_bulk_gpu_is_in_time(bulk, &instance, 1));
    mz_graph_free(graph);
    free(bulk);
}

RUN_TESTS(CASE(a_gpu_takes_no_job_that_would_wait_out_its_time))
