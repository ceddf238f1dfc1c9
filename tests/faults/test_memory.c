/* Fails each allocation of a small run in turn. The sanitizer build finds what then leaks. */
#include "faults/allocator.h"
#include "support/scenarios.h"

/* Some allocations only buy speed, so a run may do without one. Then its answer must stand. */
static void fail_in_turn(const scenario *run) {
    mz_options *options = options_from("threads=1 %s", run->settings);
    const char *path = temporary_file(run->text, strlen(run->text));
    mz_result *result = NULL;
    OK(read_and_solve, run, path, options, &result);
    const double truth = mz_result_value(result);
    const int n = result ? result->n : -1;
    long turn = 0, refusals = 0;
    for (bool struck = true; struck; turn++) {
        mz_error error = {0};
        mz_result_free(result);
        result = NULL;
        fail_allocation_after(turn);
        const mz_code code = read_and_solve(run, path, options, &result, &error);
        mz_string_free(result ? mz_result_json(result) : NULL);
        mz_string_free(result ? mz_result_text(result) : NULL);
        struck = allocation_has_failed();
        refusals += code != MZ_OK;
        if (code == MZ_OK)
            assert_true(result && result->n == n && fabs(result->value - truth) < 1e-6);
        else if (code != MZ_ERROR_MEMORY || error.code != code)
            fail_msg("allocation %ld of '%s' gave code %d: %s", turn, run->settings, code,
                     error.message);
    }
    assert_true(refusals > 3);
    mz_result_free(result);
    mz_options_free(options);
}

TEST(every_reader_and_solver_survives_each_failed_allocation) {
    for (const scenario *run = SCENARIOS; run->text; run++)
        fail_in_turn(run);
}

RUN_TESTS(CASE(every_reader_and_solver_survives_each_failed_allocation))
