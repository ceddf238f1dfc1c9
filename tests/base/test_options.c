#include "base/option_table.h"
#include "support/testing.h"

TEST(every_default_passes_its_own_check) {
    mz_options *options = mz_options_create();
    for (const mz_option_row *row = mz_option_rows(); row->name; row++) {
        assert_true(row->help && row->commands);
        if (row->fallback)
            OK(mz_options_set, options, row->name, row->fallback);
        for (const mz_option_row *other = row + 1; other->name; other++)
            assert_string_not_equal(row->name, other->name);
    }
    assert_int_equal(options->seed, 1);
    assert_true(isnan(options->time_limit));
    mz_options_free(options);
}

TEST(bad_values_are_refused_and_change_nothing) {
    static const char *const CASES[][3] = {
        {"threads", "0", "from 1 to 4096"}, {"threads", "2x", "whole number"},
        {"threads", "", "whole number"},    {"seed", "99999999999999999999", "whole number"},
        {"time-limit", "-1", "from 0 up"},  {"time-limit", "nan", "a number"},
        {"target", "inf", "a number"},      {"method", "best", "auto|quotient"},
        {"device", "cuda:", "cuda[:I,J]"},  {"device", "cuda:0,", "cuda[:I,J]"},
        {"sizes", "10,1", "list"},          {"json", "maybe", "true or false"},
        {"colour", "red", "no option"},
    };
    mz_options *options = options_from("threads=3");
    for (size_t i = 0; i < MZ_COUNT(CASES); i++)
        REFUSED(MZ_ERROR_USAGE, CASES[i][2], mz_options_set, options, CASES[i][0], CASES[i][1]);
    assert_int_equal(options->threads, 3);
    assert_string_equal(mz_options_get(options, "threads"), "3");
    assert_null(mz_options_get(options, "seed"));
    mz_options_free(options);
}

TEST(options_belong_to_commands) {
    mz_options *options = options_from("device=cuda:2,0 sizes=5");
    assert_int_equal(options->device.ordinals.count, 2);
    assert_int_equal(options->device.ordinals.items[0], 2);
    OK(mz_options_check, options, "bench");
    REFUSED(MZ_ERROR_USAGE, "--sizes does not apply", mz_options_check, options, "clique");
    mz_options_free(options);
}

RUN_TESTS(CASE(every_default_passes_its_own_check), CASE(bad_values_are_refused_and_change_nothing),
          CASE(options_belong_to_commands))
