/* Runs the same cases on the module that the command line names: emulated, or real. */
#pragma once

#include "backend/cuda_module.h"
#include "cuda/emulator/control.h"
#include "support/engines.h"

extern const char *module_path;
extern const mz_cuda_module *module;
extern emulator_control *emulator; /* null on a real GPU */

/* False, with the reason printed, if there is no GPU. */
bool load_module(int argc, char **argv);

/* Ends each case: nothing may be left, and no rule broken. Then resets the emulated machine. */
int check_machine(void **state);

/* An engine on GPU 0, which stays open until the case ends. */
mz_code open_on_gpu(const mz_task *task, const mz_engine_settings *settings, mz_engine **engine,
                    mz_error *error);

outcome on_gpu(const mz_task *task, int batch, mz_request request);
outcome on_cpu(const mz_task *task, mz_request request);

/* As options_from, with the module under test. */
#define gpu_options(format, ...) options_from("cuda-module=%s " format, module_path, ##__VA_ARGS__)

#define GPU_CASE(name) cmocka_unit_test_teardown(name, check_machine)
#define RUN_GPU_TESTS(...)                                                               \
    int main(int argc, char **argv) {                                                    \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                 \
        return load_module(argc, argv) ? cmocka_run_group_tests(tests, NULL, NULL) : 77; \
    }

/* For start-ups that a run did not wait for, until they have closed their GPUs again. */
void wait_for_abandoned_gpus(void);
